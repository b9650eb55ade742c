package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// An Estimator answers questions about a study with a model of its own, so that asking never
// changes what a searcher suggests.
type Estimator struct {
	*History
	global    *Global
	posterior Posterior
}

// NewEstimator returns an estimator that has seen no result.
func NewEstimator(c search.Config, constants *tuning.Constants) *Estimator {
	h := NewHistory(c, constants)
	h.literal = true
	// Questions range over the whole cube, so its experts are small and all kept.
	g := newGlobal(h, globalStyle{tempering: 2}, 256, 256)
	return &Estimator{History: h, global: g}
}

// Predict returns the mean and standard deviation of a goal's noise-free value at x. Where the warp
// skews the distribution, they are its median and half its central 68% interval.
func (e *Estimator) Predict(ctx context.Context, x []float64, goal int) (mean, stddev float64, err error) {
	defer e.Team.Rest()
	p := &e.posterior
	if e.Screen(0); e.valued == 0 || ctx.Err() != nil || !e.global.Consult(ctx, p, x) {
		return 0, 0, cmp.Or(ctx.Err(), search.ErrNoData)
	}
	b := p.PredictGoals(x)[goal]
	mu, variance := b.Mean[0], b.Variance[0]
	if k := slices.Index(b.output.rows, e.At(x)); k >= 0 && e.readings > 0 {
		t := p.experts[0].truthAt(b.output, k)
		mu, variance = t.Mean, t.Variance
	}
	if e.readings > 0 { // the noise is itself an estimate, and a point is read again because it looked good
		variance *= e.Constants.IntervalWidth * e.Constants.IntervalWidth
	}
	w, sd := b.output.warp, math.Sqrt(variance)
	return 2 * w.Invert(mu), w.Invert(mu+sd) - w.Invert(mu-sd), nil // the history halves values
}

// Recommend returns the result whose true value is surest to be low, among those that are surely
// feasible and do not mostly fail, as its position among all the results observed.
func (e *Estimator) Recommend(ctx context.Context) (int, error) {
	defer e.Team.Rest()
	e.Screen(0)
	if e.Best() < 0 || !e.Feasible(e.Best()) {
		return 0, search.ErrNoData
	}
	// The answer lies in one of the leaves with the best readings.
	p, choice, least := &e.posterior, e.Best(), math.Inf(1)
	var scales []float64
	var asked []*node
	safe := map[int]bool{}
	for _, i := range e.Leaders(maxLeaders) {
		leaf := e.global.near(e.X(i), 1)[0]
		if len(asked) == 8 || slices.Contains(asked, leaf) || !e.global.Consult(ctx, p, e.X(i)) {
			continue
		}
		asked = append(asked, leaf)
		truths := e.reliable(p.Truths(e.Constants.FeasibleMargin))
		if len(truths) == 0 {
			truths = e.reliable(p.Truths(0))
		}
		for _, t := range truths {
			safe[t.Result] = true
		}
		if j, bound := e.surest(truths, p.Warp(0)); bound < least {
			choice, least, scales = j, bound, p.Scales(e.X(j))
		}
	}
	if scales == nil || e.Ordered() == 0 || e.readings > 0 && e.noise[0] > 0 {
		return choice, ctx.Err()
	}
	// Without noise, the readings themselves tell close results apart better than any model.
	local := NewLocal(e.global, choice, scales)
	if local.Consult(ctx, p, nil) && !local.Noisy() {
		for _, i := range local.members {
			if safe[i] && e.Better(i, choice) {
				choice = i
			}
		}
	}
	return choice, ctx.Err()
}

func (e *Estimator) reliable(truths []Truth) []Truth {
	return slices.DeleteFunc(truths, func(t Truth) bool { return e.mostlyFails(t.Result) })
}

// surest returns the result with the lowest upper bound on its value, and that bound.
func (e *Estimator) surest(truths []Truth, w Warp) (result int, bound float64) {
	caution := e.Constants.Caution
	if e.readings > 0 {
		caution = e.Constants.RepeatCaution
	}
	bound = math.Inf(1)
	for _, t := range truths {
		if upper := w.Invert(t.Mean + caution*math.Sqrt(t.Variance)); upper < bound {
			result, bound = t.Result, upper
		}
	}
	return result, bound
}
