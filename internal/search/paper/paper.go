// Package paper holds the 88 published variants of BO-pro-c.
package paper

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/poe"
	"github.com/bopro-go/bopro/sobol"
)

// maxPending is how many of the latest pending points the models take into account.
const maxPending = 64

// searcher is the published search: each round refits the model, scores a fresh Sobol set, and takes
// the best of it.
type searcher struct {
	*history
	variant Variant

	single   gp.Model
	product  poe.Model
	experts  []*gp.Model // of whichever is in use; nil until a fit succeeds
	fitted   int         // results at the last fit
	values   []float64   // standardised
	sequence *sobol.Sequence

	pool                   maximize.Candidates
	screen                 screen
	inputs, mean, variance []float64
}

func newSearcher(v Variant, c search.Config) *searcher {
	p := &searcher{history: newHistory(c), variant: v}
	p.single.Options = gp.Options{Prior: weakPrior, MinNoise: 1e-6, MaxEvaluations: 40, Tolerance: 0.3}
	p.product.Options = poe.Options{
		ExpertSize: v.ExpertSize, Nearest: -1, Partition: v.partition, Weights: v.weights, Calibration: calibrate.None,
		Expert: p.single.Options, Seed: c.Seed, Threads: c.Threads,
	}
	if v.calibrated {
		p.product.Options.Calibration = calibrate.Information
	}
	p.sequence, _ = sobol.New(min(len(p.axes), sobol.MaxDim))
	return p
}

// weakPrior is log-normal on each length scale, with the cube's side as its median. By likelihood
// alone, a small expert gives up on inputs that matter.
func weakPrior(h gp.Hyper, gradient *gp.Hyper) (density float64) {
	for d, l := range h.LengthScales {
		const width = 2
		z := math.Log(l) / width
		density -= z * z / 2
		gradient.LengthScales[d] -= z / width
	}
	return density
}

func (p *searcher) Suggest(ctx context.Context, r search.Request) error {
	design := search.NewDesign(&p.Config, &r, p)
	design.Open(ctx, p.variant.Opening(p.Config))
	rng := design.Rand
	if r.N > 0 && p.valued >= 2 && p.fit(ctx) {
		defer p.believe(r.Pending)()
		for r.N > 0 && ctx.Err() == nil {
			p.draw(rng)
			if p.choose(ctx, &r, rng) == 0 {
				break
			}
		}
	}
	return design.Fill(ctx)
}

// choose offers the pool to r, best first, and returns how many candidates were taken.
func (p *searcher) choose(ctx context.Context, r *search.Request, rng *rand.Rand) (taken int) {
	// MES and TS depend on every candidate's variance.
	if a := p.variant.acquisition; !p.variant.unscreened && (a == lowerBound || a == expectedImprovement) {
		p.screened(ctx, r.N)
		for _, i := range p.pool.Top(r.N) {
			if ctx.Err() == nil && r.Take(p.pool.At(i)) {
				taken++
			}
		}
	}
	if r.N > 0 {
		if p.score(ctx, p.pool.Scores, p.inputs, rng); ctx.Err() == nil {
			taken += p.pool.Offer(r.Take, r.N)
		}
	}
	return taken
}

// standardise sets the values that the model learns, and reports whether they differ. The paper
// has neither failures nor constraints: here such results count as worse than any feasible one.
func (p *searcher) standardise() bool {
	low, high, violation := math.Inf(1), math.Inf(-1), 0.0
	for _, r := range p.results {
		if !r.failed {
			low, high = min(low, r.value), max(high, r.value)
		}
		if r.eligible() {
			violation = max(violation, r.violation)
		}
	}
	p.values = p.values[:0]
	for _, r := range p.results {
		v := (r.value - low) / cmp.Or(high-low, 1)
		if r.failed {
			v = 1.25
		} else if r.eligible() && r.violation > 0 {
			v = 1 + r.violation/violation
		}
		p.values = append(p.values, v)
	}
	mean, stddev := floats.Moments(p.values)
	for i, v := range p.values {
		p.values[i] = (v - mean) / cmp.Or(stddev, 1)
	}
	return stddev > 0
}

// fit brings the model up to date, and reports whether there is one.
func (p *searcher) fit(ctx context.Context) bool {
	if p.fitted == len(p.results) {
		return true
	}
	if !p.standardise() {
		return false
	}
	var err error
	switch {
	case p.variant.family != global:
		if err = p.product.Refit(ctx, p.features, p.values); err == nil {
			p.experts = p.product.Experts()
		}
	case p.single.Len() > 0:
		err = p.single.FitFrom(ctx, p.single.Hyper(), p.features, p.values)
	default:
		err = p.single.Fit(ctx, p.features, p.values)
	}
	if p.variant.family == global {
		p.experts = []*gp.Model{&p.single}[:min(1, p.single.Len())]
	}
	if err == nil {
		p.fitted = len(p.results)
	} else if ctx.Err() == nil {
		p.FallBack(err, len(p.experts) > 0)
	}
	return len(p.experts) > 0 && ctx.Err() == nil
}

// believe shrinks each expert's variance at the pending points, by telling it its own mean there.
// It returns the function that undoes this.
func (p *searcher) believe(pending [][]float64) (forget func()) {
	var sizes []int
	mean := make([]float64, 1)
	for _, e := range p.experts {
		sizes = append(sizes, e.Len())
		for _, x := range pending[max(0, len(pending)-maxPending):] {
			p.inputs = p.append(p.inputs[:0], x)
			e.Predict(mean, nil, p.inputs)
			_ = e.Add(p.inputs, mean[0]) // fails only where the variance is nil already
		}
	}
	return func() {
		for i, e := range p.experts {
			e.Truncate(sizes[i])
		}
	}
}

// draw makes min(100·d·M, 10,000) candidates. Under rules, samples of the region replace those outside it.
func (p *searcher) draw(rng *rand.Rand) {
	dim := len(p.axes)
	n := min(100*dim*len(p.experts), 10000)
	p.pool.X, p.pool.Scores = panel.Resize(p.pool.X, n*dim), panel.Resize(p.pool.Scores, n)
	p.sequence.Scramble(rng)
	p.sequence.Fill(p.pool.X)
	resample := p.Domain.Ruled()
	for x := range slices.Chunk(p.pool.X, dim) {
		if p.Domain.Snap(x); resample && !p.Domain.Admits(x) {
			resample = p.Domain.Sample(x, rng)
			p.Domain.Snap(x)
		}
	}
	p.inputs = p.append(p.inputs[:0], p.pool.X)
}

type predictor interface {
	Predict(mean, variance, x []float64)
}

// score gives each of the inputs its best score among the models that judge alone.
func (p *searcher) score(ctx context.Context, scores, inputs []float64, rng *rand.Rand) {
	judges := []predictor{&p.product}
	if p.variant.family != product {
		judges = judges[:0]
		for _, e := range p.experts {
			judges = append(judges, e)
		}
	}
	n := len(scores)
	p.mean, p.variance = panel.Resize(p.mean, n), panel.Resize(p.variance, n)
	for i := range scores {
		scores[i] = math.Inf(-1)
	}
	const step = 960 // candidates between looks at the context
	for _, judge := range judges {
		for from := 0; from < n; from += step {
			if ctx.Err() != nil {
				return
			}
			to := min(from+step, n)
			judge.Predict(p.mean[from:to], p.variance[from:to], inputs[from*p.width:to*p.width])
		}
		score := p.acquisition(rng)
		for i, best := range scores {
			scores[i] = max(best, score(p.mean[i], p.variance[i]))
		}
	}
}

// acquisition returns the variant's score, given the predictions in p.
func (p *searcher) acquisition(rng *rand.Rand) func(mean, variance float64) float64 {
	switch p.variant.acquisition {
	case expectedImprovement:
		best := slices.Min(p.values)
		return func(mean, variance float64) float64 { return acq.LogEI(mean, variance, best) }
	case maxValueEntropy:
		minima := make([]float64, 10)
		acq.SampleMinima(minima, p.mean, p.variance, rng)
		return func(mean, variance float64) float64 { return acq.MES(mean, variance, minima) }
	case thompson:
		return func(mean, variance float64) float64 { return -acq.TS(mean, variance, rng) }
	}
	kappa := cmp.Or(p.variant.Kappa, 2)
	return func(mean, variance float64) float64 { return -acq.LCB(mean, variance, kappa) }
}
