package poe

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/nearby"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

// A fold is an expert that is made without some of its leaf's rows, and then predicts them. Left-out
// residuals would not do, since the neighbours that calibrate each one have seen its value.
type fold struct {
	leaf   int
	rows   []int32 // in increasing order
	trials []nearby.Trial
	noise  []float64 // for each trial, the part of the variance that is not the function's, or known
}

// folds returns those whose making is affordable.
func (s *shared) folds() []fold {
	rng := rand.New(rand.NewPCG(s.options.Seed, 0))
	members, _ := s.tree.Members(0)
	// Each leaf's rows are dealt into parts, and count of those are held out in turn.
	affordable := max(int(4e9/makingCost(cmp.Or(s.leafSize, len(members)))), 4)
	leaves, parts, count := min(len(s.leaves), affordable), 6, 1
	if s.leafSize == 0 {
		parts, count = 8, min(affordable, 8)
	}
	var folds []fold
	for k := range leaves {
		leaf := k * len(s.leaves) / leaves
		members, own := s.tree.Members(leaf)
		var rows []int32
		for _, site := range members[:min(own, maxExpertSites)] {
			rows = append(append(rows, site), s.repeats[site]...)
		}
		rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		for part := range count {
			held := rows[part*len(rows)/parts : (part+1)*len(rows)/parts]
			if held = held[:min(len(held), blockSize)]; len(held) > 0 && len(held) < len(rows) {
				slices.Sort(held)
				folds = append(folds, fold{leaf: leaf, rows: held})
			}
		}
	}
	return folds
}

// try sets the trials of a fold, with one sample of the hyperparameters.
func (s *shared) try(f *fold, sample int) {
	members, _ := s.tree.Members(f.leaf)
	e := s.newExpert(&s.samples[sample], members, func(row int32) bool {
		_, held := slices.BinarySearch(f.rows, row)
		return !held
	})
	var x []float64
	for _, row := range f.rows {
		x = append(x, s.table.row(int(row))...)
	}
	a := new(answer)
	e.ask(a, len(f.rows), x, s.metric.Append(nil, x))
	for i, row := range f.rows {
		t := nearby.Trial{Residual: s.table.y[row] - a.mean[i], Estimates: a.estimates[i]}
		if len(s.table.known) > 0 { // the row's own noise is known, and that of its neighbours is only a guess at it
			t.Residual *= math.Sqrt(t.Estimates[0] / (a.plain[i] + s.table.known[row]))
		}
		f.trials, f.noise = append(f.trials, t), append(f.noise, (a.plain[i]-a.latent[i])/t.Estimates[0])
	}
}

// calibrate sets the blend of the variance's estimates, and the mean noise, unless the options ask for no calibration.
func (s *shared) calibrate(ctx context.Context) {
	if s.options.Calibration != calibrate.Residual {
		return
	}
	folds := s.folds()
	members, _ := s.tree.Members(0)
	parallel.Each(s.options.workers(len(folds), float64(len(folds))*makingCost(len(members))), len(folds), func(k int) {
		if ctx.Err() == nil {
			s.try(&folds[k], k*len(s.samples)/len(folds))
		}
	})
	var trials []nearby.Trial
	var noise []float64
	for _, f := range folds {
		trials, noise = append(trials, f.trials...), append(noise, f.noise...)
	}
	if s.options.Expert.Robust && len(trials) > 0 {
		trials, noise = withoutOutliers(trials, noise)
	}
	if len(trials) == 0 {
		return
	}
	s.blend = nearby.Fit(trials)
	residuals, variances := make([]float64, len(trials)), make([]float64, len(trials))
	for i := range trials {
		residuals[i], variances[i] = trials[i].Residual, s.blend.Variance(&trials[i].Estimates)
	}
	// Heavy tails can leave the likeliest variances too small for 95% intervals.
	scale := max(calibrate.Scale(residuals, variances), 1)
	for k := range s.blend {
		s.blend[k] *= scale
	}
	plain := make([]float64, len(trials))
	for i := range trials {
		plain[i] = trials[i].Estimates[0]
	}
	slices.Sort(plain)
	s.meanNoise, s.tried = 0, floats.Quantile(plain, 0.95)
	for i, v := range variances {
		s.meanNoise += scale * v * noise[i] / float64(len(trials))
	}
}

// withoutOutliers drops the trials whose readings are outliers, and their noise.
func withoutOutliers(trials []nearby.Trial, noise []float64) ([]nearby.Trial, []float64) {
	squares := make([]float64, len(trials))
	for i, t := range trials {
		squares[i] = t.Residual * t.Residual / t.Estimates[0]
	}
	kept, limit := 0, 1.5*outlier.LimitFor(squares) // wide enough to keep a normal distribution's tails
	for i, square := range squares {
		if square <= limit {
			trials[kept], noise[kept] = trials[i], noise[i]
			kept++
		}
	}
	return trials[:kept], noise[:kept]
}
