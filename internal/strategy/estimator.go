package strategy

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// An Estimator answers questions about a study with a model of its own, so that asking never
// changes what a Searcher suggests.
type Estimator struct {
	*history
	atlas     atlas
	committee committee
}

// NewEstimator returns an estimator that has seen no result.
func NewEstimator(c Config) *Estimator {
	e := &Estimator{history: newHistory(c)}
	// Questions range over the whole cube, so its experts are small and all kept.
	e.atlas = atlas{tree: tree{capacity: 256}, h: e.history}
	return e
}

// ErrNoData is returned while there is no result to answer from.
var ErrNoData = errors.New("no usable result yet")

// Predict returns the mean and standard deviation of the noise-free value at x. Where the warp
// skews the distribution, they are its median and half its central 68% interval.
func (e *Estimator) Predict(ctx context.Context, x []float64, goal int) (mean, stddev float64, err error) {
	c := &e.committee
	if e.valued == 0 || ctx.Err() != nil || !e.atlas.consult(ctx, c, e.append(nil, x)) {
		return 0, 0, cmp.Or(ctx.Err(), ErrNoData)
	}
	c.look(x)
	c.predict(objective)
	w, mu, sd := c.experts[0].value().warp, c.mean[0], math.Sqrt(c.variance[0])
	return 2 * w.invert(mu), w.invert(mu+sd) - w.invert(mu-sd), nil // the history halves values
}

// Recommend returns the feasible, unbarred result whose modelled value is surest to be low, as its
// position among all the results observed, from 0.
func (e *Estimator) Recommend(ctx context.Context) (int, error) {
	if e.best < 0 || !e.feasible(e.best) {
		return 0, ErrNoData
	}
	// The answer lies in one of the leaves with the best readings.
	e.atlas.update(e.history)
	leaves := slices.Clone(e.atlas.leaves)
	leaves = slices.DeleteFunc(leaves, func(n *node) bool { return n.best < 0 })
	slices.SortStableFunc(leaves, func(a, b *node) int { return e.compare(a.best, b.best) })
	c, choice, least := &e.committee, e.best, math.Inf(1)
	var scales []float64
	for _, n := range leaves[:min(len(leaves), 8)] {
		if !e.atlas.consult(ctx, c, e.row(n.best)) {
			continue
		}
		i, o := c.lowest(e.best, 4), c.experts[0].value()
		if value := o.warp.invert(c.means(e.results[i].X)[0]); value < least {
			choice, least, scales = i, value, o.Hyper().LengthScales
		}
	}
	if scales == nil {
		return choice, ctx.Err()
	}
	// Without noise, the readings themselves tell close results apart better than any model.
	z := newZoom(&e.atlas)
	z.restart(choice, scales)
	if z.refresh(ctx, nil) == nil && z.usable() && !z.noisy {
		for _, i := range z.members {
			if e.better(i, choice) {
				choice = i
			}
		}
	}
	return choice, ctx.Err()
}
