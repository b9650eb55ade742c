package surrogate

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
)

// load is what is known of the load on the machine during a short noisy study with one goal. A load multiplies the
// readings. It may change its level once, at a change point, and it may raise single readings, which are spikes.
// A history divides each reading by its factor, so that no later stage needs to know of either.
type load struct {
	told    []search.Result
	fitted  int       // to so many of them
	factors []float64 // of every result, with those to come; nil if the load is steady
}

const (
	fewestUnderLoad = 10  // readings
	mostUnderLoad   = 128 // results. A longer study has enough readings to outweigh those of a passing load.
)

// Observe records a result.
func (h *History) Observe(r search.Result) {
	switch n := h.Len(); {
	case !h.Noisy || h.Goals() > 1 || n > mostUnderLoad:
	case n == mostUnderLoad:
		h.replay(nil)
		h.load = load{}
	default:
		r.X, r.Offsets, r.Constraints = slices.Clone(r.X), slices.Clone(r.Offsets), slices.Clone(r.Constraints)
		h.load.told = append(h.load.told, r)
	}
	h.observeUnloaded(r)
}

// observeUnloaded records what a result would have been without the load.
func (h *History) observeUnloaded(r search.Result) {
	if h.load.factors != nil {
		r.Value /= h.load.factors[h.Len()]
	}
	h.observe(r)
}

// Steady estimates the load again if the history has grown by about a tenth or, once that is dear, by about a half.
// It reports whether that changed any value.
func (h *History) Steady(ctx context.Context) (changed bool) {
	n, leading := len(h.load.told), 4 // bits of the number of results
	if n >= 48 {
		leading = 2
	}
	if n &^= 1<<max(bits.Len(uint(n))-leading, 0) - 1; n == h.load.fitted {
		return false
	}
	factors := h.loadFactors(ctx, n)
	if ctx.Err() != nil {
		return false
	}
	h.load.fitted = n
	return h.replay(factors)
}

// replay sums up the results afresh with other factors, and reports whether they are other.
func (h *History) replay(factors []float64) bool {
	if slices.Equal(factors, h.load.factors) {
		return false
	}
	l, team := h.load, h.Team
	*h = *NewHistory(h.Config, h.Constants)
	h.Team, h.load, h.load.factors = team, l, factors
	for _, r := range l.told {
		h.observeUnloaded(r)
	}
	return true
}

// loadFactors returns the factors that the first n results suggest, or nil. The readings must have one sign.
func (h *History) loadFactors(ctx context.Context, n int) []float64 {
	const stepPrice = 3 // in log evidence, since the change point was chosen among many
	var results []int
	var logs []float64
	sign := 0.0
	for i, r := range h.load.told[:n] {
		if r.Failed || r.Censored {
			continue
		}
		if sign == 0 {
			sign = math.Copysign(1, r.Value)
		}
		if sign*r.Value <= 0 {
			return nil
		}
		results, logs = append(results, i), append(logs, sign*math.Log(sign*r.Value))
	}
	if len(logs) < max(fewestUnderLoad, len(h.Axes)) {
		return nil
	}
	o := globalOutput{}
	o.encoding = h.newEncoding(0, results, logs)
	x := o.inputs(h, results)
	inputs, change := o.describe(h, x), changePoint(logs)
	steady := fitRobustly(ctx, inputs, x, logs, h.Seed)
	stepped, step := fitStep(ctx, inputs, x, logs, change, h.Seed)
	if steady.evidence > stepped.evidence-stepPrice {
		stepped, step = steady, 0
	}
	levels := make([]float64, mostUnderLoad)
	if before := results[change]; 2*before < n { // the usual level is that of most results
		for i := range before {
			levels[i] = -step
		}
	} else {
		for i := before; i < len(levels); i++ {
			levels[i] = step
		}
	}
	for k, height := range stepped.spikes {
		levels[results[k]] += height
	}
	if floats.Equal(levels, make([]float64, len(levels))) {
		return nil
	}
	for i, level := range levels {
		levels[i] = math.Exp(sign * level)
	}
	return levels
}

// A robustFit is a regression in which outliers count for little.
type robustFit struct {
	*gp.Ensemble
	evidence float64   // less a price for each outlier; -Inf if the fit failed
	spikes   []float64 // how far each outlier stands above what the other rows would allow, or 0
}

// fitStep fits y with a step before row change, and returns its height.
func fitStep(ctx context.Context, inputs []gp.Input, x, y []float64, change int, seed uint64) (f robustFit, height float64) {
	const side = 2 // the step's input is ± this, which makes its prior a few times as wide as the function's
	var rows []float64
	for k := range y {
		rows = append(append(rows, x[k*len(inputs):][:len(inputs)]...), math.Copysign(side, float64(k-change)))
	}
	f = fitRobustly(ctx, append(slices.Clip(inputs), gp.Input{Low: -100, High: 100, Linear: true}), rows, y, seed)
	if f.Ensemble != nil {
		var means [2]float64
		f.Predict(means[:], nil, slices.Concat(x[:len(inputs)], []float64{-side}, x[:len(inputs)], []float64{side}))
		height = means[1] - means[0]
	}
	return f, height
}

// fitRobustly fits y in a few rounds. Each gives more noise to the rows that the last could not predict from the others.
func fitRobustly(ctx context.Context, inputs []gp.Input, x, y []float64, seed uint64) robustFit {
	const members, stepsPerInput, lowLimit, outlierPrice = 2, 8, 16, 2.5
	e := &gp.Ensemble{Options: gp.EnsembleOptions{Inputs: inputs, Members: members, Seed: seed}}
	noise, mean, variance := make([]float64, len(y)), make([]float64, len(y)), make([]float64, len(y))
	// A squared residual that is so many times its variance makes an outlier. The first fit's noise is swollen by them.
	for _, highLimit := range []float64{2, 4, 0} {
		if e.Fit(ctx, x, y, noise) != nil {
			return robustFit{evidence: math.Inf(-1)}
		}
		if e.LeaveOneOut(mean, variance); highLimit == 0 {
			break
		}
		e.Options.Steps = stepsPerInput * (len(inputs) + 4)
		shared := 0.0
		for _, hyper := range e.Hypers() {
			shared += hyper.Noise / members
		}
		for k := range y {
			residual, limit := y[k]-mean[k], highLimit
			if residual < 0 {
				limit = lowLimit
			}
			noise[k] = 2 * max(residual*residual-limit*(variance[k]+shared), 0)
		}
	}
	f := robustFit{e, e.Evidence(), make([]float64, len(y))}
	for k := range y {
		if noise[k] > 0 {
			f.evidence, f.spikes[k] = f.evidence-outlierPrice, max(y[k]-mean[k]-math.Sqrt(variance[k]), 0)
		}
	}
	return f
}

// changePoint returns the place before which y is likeliest to change its level. That is where two medians save the
// most absolute deviation over one, among the values nearby.
func changePoint(y []float64) (at int) {
	const reach = 8
	deviation := func(y []float64) (sum float64) {
		middle := floats.Quantile(slices.Sorted(slices.Values(y)), 0.5)
		for _, v := range y {
			sum += math.Abs(v - middle)
		}
		return sum
	}
	most := math.Inf(-1)
	for t := 2; t < len(y)-1; t++ {
		from, to := max(t-reach, 0), min(t+reach, len(y))
		if saved := deviation(y[from:to]) - deviation(y[from:t]) - deviation(y[t:to]); saved > most {
			at, most = t, saved
		}
	}
	return at
}
