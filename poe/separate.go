package poe

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/partition"
)

// separate is the plain product: each row is in one part, and each part's expert has its own hyperparameters.
type separate struct {
	options   Options
	dim       int
	axes      axes
	parts     []*part
	unit      float64 // the variance of the values
	meanNoise float64
	scale     float64 // of all variances
}

type part struct {
	model      *gp.Model
	prior, own float64   // the model's variance, and its noise
	known      float64   // the mean known noise of its rows
	centre     []float64 // in the axes
}

func (o *Options) expertSize() int { return cmp.Or(o.ExpertSize, 200) }

func fitSeparate(ctx context.Context, o Options, t table, warm *separate) (*separate, error) {
	n := len(t.y)
	_, stddev := floats.Moments(t.y)
	s := &separate{options: o, dim: t.dim(), axes: newAxes(&o, t), unit: cmp.Or(stddev*stddev, 1), scale: 1}
	var err error
	if s.parts, err = s.fitParts(ctx, t, min(n, max(2, n/o.expertSize())), warm); err != nil {
		return nil, err
	}
	for _, p := range s.parts {
		s.meanNoise += p.own * float64(p.model.Len()) / float64(n)
	}
	if o.Calibration == calibrate.Residual {
		s.calibrate(ctx)
	}
	return s, ctx.Err()
}

// fitParts splits rows into so many parts, and fits them in parallel.
func (s *separate) fitParts(ctx context.Context, t table, count int, warm *separate) ([]*part, error) {
	o, n := &s.options, len(t.y)
	groups, err := partition.Split(o.Partition, s.axes.append(nil, t.x), s.axes.dim(), count, rand.New(rand.NewPCG(o.Seed, uint64(n))))
	if err != nil {
		return nil, fmt.Errorf("poe: %w", err)
	}
	parts, errs, size := make([]*part, count), make([]error, count), float64(n/count)
	parallel.Each(o.workers(count, 10*float64(n)*size*(size+300)), count, func(i int) {
		if errs[i] = ctx.Err(); errs[i] != nil {
			return
		}
		own := table{x: dataset.Gather(nil, t.x, s.dim, groups[i]), y: dataset.Gather(nil, t.y, 1, groups[i])}
		if len(t.known) > 0 {
			own.known = dataset.Gather(nil, t.known, 1, groups[i])
		}
		parts[i], errs[i] = s.fitPart(ctx, own, warm)
	})
	return parts, cmp.Or(errs...)
}

func (s *separate) fitPart(ctx context.Context, t table, warm *separate) (*part, error) {
	m := &gp.Model{Options: s.options.Expert}
	var err error
	switch {
	case len(t.known) > 0:
		err = m.FitNoisy(ctx, t.x, t.y, t.known)
	case warm != nil:
		start := warm.nearest(dataset.Centre(nil, warm.axes.append(nil, t.x), warm.axes.dim())).model.Hyper()
		start.ExtraNoise = nil
		err = m.FitFrom(ctx, start, t.x, t.y)
	default:
		err = m.Fit(ctx, t.x, t.y)
	}
	if err == nil && slices.Min(t.y) == slices.Max(t.y) {
		// Equal values have no scale of their own, so they take that of all the data.
		h := m.Hyper()
		h.Noise, h.Variance = h.Noise/h.Variance*s.unit, s.unit
		err = m.Condition(h, t.x, t.y)
	}
	if err != nil {
		return nil, err
	}
	return newPart(m, dataset.Centre(nil, s.axes.append(nil, t.x), s.axes.dim())), nil
}

func newPart(m *gp.Model, centre []float64) *part {
	h := m.Hyper()
	p := &part{model: m, prior: h.Variance, own: h.Noise, centre: centre}
	for _, v := range h.ExtraNoise {
		p.known += max(v, 0) / float64(len(h.ExtraNoise))
	}
	return p
}

// nearest returns the part whose centre is nearest to a point in the axes.
func (s *separate) nearest(point []float64) *part {
	best, least := s.parts[0], math.Inf(1)
	for _, p := range s.parts {
		if d := floats.SquaredDistance(point, p.centre); d < least {
			best, least = p, d
		}
	}
	return best
}

// add gives the row to the nearest expert. One that has grown to twice the size is split, and both halves are fitted.
func (s *separate) add(x []float64, y, noise float64) bool {
	p := s.nearest(s.axes.append(nil, x))
	if s.options.Partition == partition.Random {
		p = slices.MinFunc(s.parts, func(a, b *part) int { return a.model.Len() - b.model.Len() })
	}
	if p.model.Len()/2 < s.options.expertSize() && p.model.AddNoisy(x, y, noise) == nil {
		*p = *newPart(p.model, p.centre)
		return true
	}
	halves, err := s.fitParts(context.Background(), p.table().with(x, y, noise), 2, nil)
	if err != nil {
		return false
	}
	*p, s.parts = *halves[0], append(s.parts, halves[1])
	return true
}

func (s *separate) answering(x []float64) (experts []*gp.Model) {
	for _, q := range s.questions(nil, s.axes.append(nil, x)) {
		experts = append(experts, s.parts[q.expert].model)
	}
	return experts
}

func (p *part) table() table {
	x, y := p.model.Data()
	return table{x, y, p.model.Hyper().ExtraNoise}
}

func (s *separate) data() (all table) {
	for _, p := range s.parts {
		t := p.table()
		if len(t.known) > 0 {
			all.known = append(append(all.known, make([]float64, len(all.y)-len(all.known))...), t.known...)
		}
		all.x, all.y = append(all.x, t.x...), append(all.y, t.y...)
	}
	if len(all.known) > 0 {
		all.known = append(all.known, make([]float64, len(all.y)-len(all.known))...)
	}
	return all
}

func (s *separate) noise() float64 { return s.scale * s.meanNoise }

func (s *separate) models() []*gp.Model {
	models := make([]*gp.Model, len(s.parts))
	for i, p := range s.parts {
		models[i] = p.model
	}
	return models
}

func (s *separate) clone(cloneExpert func(*gp.Model) *gp.Model) regressor {
	c := *s
	c.parts = make([]*part, len(s.parts))
	for i, p := range s.parts {
		own := *p
		own.model, c.parts[i] = cloneExpert(p.model), &own
	}
	return &c
}
