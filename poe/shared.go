package poe

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/nearby"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/sampler"
	"github.com/bopro-go/bopro/internal/numeric/spill"
)

// shared is the default regressor, whose experts share their hyperparameters. A tree over the distinct points,
// or sites, has overlapping leaves, and each leaf has an expert for each sample of the hyperparameters.
//
// A fit finds the first group of fields. The rest follow from them and the rows, which is all that is saved.
type shared struct {
	options    Options
	samples    []sampler.Sample
	leafSize   int // 0: there is one leaf
	blend      nearby.Blend
	tried      float64 // about the greatest plain variance at which the blend was tried
	meanNoise  float64
	fittedRows int
	given      bool          // the hyperparameters are the caller's
	state      sampler.State // for a warm start; it is not saved

	table   table
	repeats map[int32][]int32 // a site is named by its first row, and these are its later ones
	metric  *kriging.Metric
	tree    *spill.Tree
	leaves  []*leaf
	cache   cache
}

// shape returns the size of a leaf, and the number of samples, for so many sites. Where data are scarce, one
// exact process is affordable and the hyperparameters are uncertain. Where they are plentiful, small experts will do.
func shape(sites int) (leafSize, samples int) {
	n := float64(sites)
	if sites <= 1200 {
		return 0, int(min(max(2e6/(n*n), 1), 12))
	}
	return int(min(max(480*math.Cbrt(3e4/n), 170), 480)), 1
}

func newShared(o Options, t table) *shared {
	return &shared{options: o, table: t.clone(), blend: nearby.Plain, fittedRows: len(t.y)}
}

func fitShared(ctx context.Context, o Options, t table, warm *shared) (*shared, error) {
	s := newShared(o, t)
	if warm != nil {
		s.state = warm.state
	}
	sites, first := s.findSites()
	draw := sampler.Options{Categorical: o.Expert.Categorical, Robust: o.Expert.Robust, Seed: o.Seed, Threads: o.threads()}
	s.leafSize, draw.Samples = shape(len(sites))
	var err error
	if s.samples, s.state, err = sampler.Draw(ctx, draw, kriging.Data{X: t.x, Y: t.y, Known: t.known}, first, len(sites), s.state); err != nil {
		return nil, err
	}
	for k := range 1000 {
		s.meanNoise += s.samples[k%len(s.samples)].NoiseAt(t.row(int(int64(k)*int64(len(t.y))/1000))) / 1000
	}
	s.plant(sites)
	s.calibrate(ctx)
	s.preload(ctx)
	return s, ctx.Err()
}

// conditionShared returns the regressor with the given hyperparameters.
func conditionShared(o Options, h *gp.Hyper, t table) (*shared, error) {
	s, inner := newShared(o, t), kriging.Public(*h).Hyper()
	s.given, s.meanNoise, s.samples = true, h.Noise, make([]sampler.Sample, 1)
	s.samples[0].Set(&inner)
	sites, _ := s.findSites()
	if s.leafSize, _ = shape(len(sites)); o.ExpertSize != 0 {
		s.leafSize = o.ExpertSize
	}
	if err := s.check(len(sites)); err != nil {
		return nil, err
	}
	s.plant(sites)
	s.calibrate(context.Background())
	return s, nil
}

// check says what is wrong with hyperparameters and sizes that no fit chose, for so many sites. The limits are well
// above what a fit chooses, and keep a small file from asking for gigabytes.
func (s *shared) check(sites int) (err error) {
	size := float64(cmp.Or(s.leafSize, sites))
	if s.leafSize != 0 && s.leafSize < 64 || size > 1600 || len(s.samples) > 32 || float64(len(s.samples))*size*size > 2e7 {
		return fmt.Errorf("%d samples for experts of %v points; an expert has 64 to 1,600", len(s.samples), size)
	}
	for _, h := range s.samples {
		err = cmp.Or(err, h.Check(s.table.dim(), len(s.options.Expert.Categorical)), checkSizes("a variance or its inverse", h.Variance, h.Noise, 1/h.Variance, 1/h.Noise))
	}
	return err
}

// findSites returns the sites of the fitted rows, and each row's site. It notes their repeats.
func (s *shared) findSites() (sites []int, first []int32) {
	dim := s.table.dim()
	first, count := dataset.Sites(nil, s.table.x[:s.fittedRows*dim], dim)
	sites = make([]int, 0, count)
	s.repeats = map[int32][]int32{}
	for i, site := range first {
		if int(site) == i {
			sites = append(sites, i)
		} else {
			s.repeats[site] = append(s.repeats[site], int32(i))
		}
	}
	return sites, first
}

// plant makes the metric and the tree.
func (s *shared) plant(sites []int) {
	x := s.table.x[:s.fittedRows*s.table.dim()]
	s.metric = kriging.NewMetric(kriging.Options{Categorical: s.options.Expert.Categorical}, &s.samples[len(s.samples)-1].Hyper, x)
	var points []float64
	if s.leafSize > 0 {
		team := parallel.NewTeam(s.options.threads())
		points = s.metric.Map(x, team)
		team.Rest()
	}
	s.tree = spill.New(points, s.metric.Dim(), sites, s.leafSize, s.options.threads())
	s.renewLeaves(s.fittedRows)
}

// renewLeaves gives the tree's new leaves their state.
func (s *shared) renewLeaves(settled int) {
	for len(s.leaves) < s.tree.Leaves() {
		s.leaves = append(s.leaves, &leaf{settled: settled})
	}
}

func (s *shared) add(x []float64, y, noise float64) bool {
	for d, l := range s.samples[0].LengthScales {
		if !s.given && l >= kriging.Ignored && math.Abs(x[d]-s.table.x[d]) > 1e-290 { // an input has begun to vary
			return false
		}
	}
	s.table = s.table.with(x, y, noise)
	s.place(int32(len(s.table.y) - 1))
	return true
}

// place gives the next row of the table to the leaves that hold its point.
func (s *shared) place(row int32) {
	x := s.table.row(int(row))
	visits := s.tree.Route(nil, s.metric.Append(nil, x))
	own := slices.MaxFunc(visits, func(a, b spill.Visit) int { return cmp.Compare(a.Weight, b.Weight) })
	members, _ := s.tree.Members(own.Leaf)
	at := slices.IndexFunc(members, func(site int32) bool { return slices.Equal(x, s.table.row(int(site))) })
	if at >= 0 {
		s.repeats[members[at]] = append(s.repeats[members[at]], row)
	}
	for _, v := range visits {
		l := s.leaves[v.Leaf]
		full := at < 0 && s.tree.Insert(v.Leaf, row)
		members, _ := s.tree.Members(v.Leaf)
		if full {
			s.tree.Divide(v.Leaf, s.points(members))
			s.renewLeaves(int(row) + 1)
		}
		if l.recent = append(l.recent, row); full || len(l.recent) > 16+len(members)/16 {
			l.settled, l.recent = int(row)+1, nil
			s.cache.drop(l)
		} else if experts := l.experts.Load(); experts != nil {
			for _, e := range *experts {
				s.extend(e, row)
			}
		}
	}
}

// points returns the rows' points in the metric.
func (s *shared) points(rows []int32) []float64 {
	points := make([]float64, 0, len(rows)*s.metric.Dim())
	for _, i := range rows {
		points = s.metric.Append(points, s.table.row(int(i)))
	}
	return points
}

func (s *shared) noise() float64 { return s.meanNoise }
func (s *shared) data() table    { return s.table }

func (s *shared) models() (all []*gp.Model) {
	s.cache.keepAll()
	for i := range s.leaves {
		for _, e := range s.experts(i) {
			all = append(all, e.model)
		}
	}
	return all
}

func (s *shared) answering(x []float64) (all []*gp.Model) {
	for _, v := range s.tree.Route(nil, s.metric.Append(nil, x)) {
		for _, e := range s.experts(v.Leaf) {
			all = append(all, e.model)
		}
	}
	return all
}

func (s *shared) clone(cloneExpert func(*gp.Model) *gp.Model) regressor {
	c := &shared{
		options: s.options, samples: s.samples, leafSize: s.leafSize, blend: s.blend, tried: s.tried, meanNoise: s.meanNoise, fittedRows: s.fittedRows, given: s.given, state: s.state,
		table: s.table.clone(), repeats: maps.Clone(s.repeats), metric: s.metric, tree: s.tree.Clone(),
	}
	for site, rows := range c.repeats {
		c.repeats[site] = slices.Clone(rows)
	}
	for i, l := range s.leaves {
		c.leaves = append(c.leaves, &leaf{settled: l.settled, recent: slices.Clone(l.recent)})
		if experts := l.experts.Load(); experts != nil {
			copies := make([]*expert, len(*experts))
			for k, e := range *experts {
				copies[k] = &expert{cloneExpert(e.model), e.hyper, e.residuals.Clone()}
			}
			c.keep(i, copies)
		}
	}
	return c
}
