package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/kriging"
)

// An output is one expert's model of one goal or constraint.
type output struct {
	kriging.Model
	column int
	fits   int
	idle   bool // there is nothing to learn

	rows      []int        // the results that it learns from
	readings  []float64    // theirs, or what stands in for a failure's
	data      kriging.Data // their inputs, warped readings and own noise
	spread    spread
	warp      Warp
	knee      float64        // as a multiple of the typical size; 0 before the first fit
	inherited *kriging.Hyper // where the first fit starts, if set
	hints     *hints         // related studies, or nil
}

// gather takes this output's readings from the expert's members, and warps them.
func (o *output) gather(e *expert, s *style) {
	h, goal := e.h, o.column < e.h.Goals()
	o.rows, o.readings = o.rows[:0], o.readings[:0]
	for _, i := range e.members {
		if y, ok := e.reading(o.column, i); ok {
			o.rows, o.readings = append(o.rows, i), append(o.readings, y)
		}
	}
	if o.idle = len(o.rows) == 0 || !h.graded(o.column); o.idle {
		return
	}
	zero := 0.0
	if goal {
		zero = slices.Min(o.readings)
	}
	o.spread, o.knee = measure(o.readings, zero), cmp.Or(o.knee, firstKnee)
	o.warp = o.spread.warp(o.knee)
	measured := len(o.rows)
	if goal && s.roughness > 0 {
		o.roughen(e, s)
	}
	o.data.X, o.data.Noise = o.data.X[:0], o.data.Noise[:0]
	if o.hints != nil {
		o.hints.choose(o.rows, o.readings, o.warp)
	}
	for k, i := range o.rows {
		o.data.X = o.hints.appendKnown(e.layout.append(o.data.X, h.X(i)), i)
		if k < measured {
			o.data.Noise = append(o.data.Noise, o.ownNoise(h, i))
		} else {
			o.data.Noise = append(o.data.Noise, e.safety.doubt(i, h.Constants))
		}
	}
	o.setWarp(o.warp)
}

// roughen prepares a goal in a space with coarse axes. A failure gets a poor value there, so that
// the search learns which levels lead to failure as it learns which are slow.
func (o *output) roughen(e *expert, s *style) {
	c, sorted := e.h.Constants, slices.Sorted(slices.Values(o.readings))
	if s.roughness == 1 {
		shift := c.LogShift
		if e.h.literal {
			shift = c.EstimateLogShift
		} else if e.h.Goals() > 1 {
			shift = c.GoalsLogShift
		}
		shift *= cmp.Or(quantile(sorted, c.LogQuantile)-sorted[0], o.spread.typical)
		if o.column < len(e.h.noise) {
			shift += c.LogNoiseShift * e.h.noise[o.column]
		}
		o.warp = o.spread.logWarp(o.readings, shift)
	}
	for _, i := range e.members {
		if s.impute && e.void(i) {
			o.rows, o.readings = append(o.rows, i), append(o.readings, quantile(sorted, c.FailureQuantile))
		}
	}
}

// ownNoise returns the variance of result i's warped reading, as a fraction of the model's.
func (o *output) ownNoise(h *History, i int) float64 {
	stderr := h.standardError(o.column, i)
	if stderr == 0 {
		return 0
	}
	stderr /= o.warp.Stretch(h.columns[o.column][i])
	return min(stderr*stderr/cmp.Or(o.Hyper().Variance, 1), 1e6)
}

// row returns the inputs of reading k.
func (o *output) row(k int) []float64 {
	dim := len(o.data.X) / len(o.rows)
	return o.data.X[k*dim:][:dim]
}

func (o *output) setWarp(w Warp) {
	o.warp, o.data.Y = w, o.data.Y[:0]
	for k, y := range o.readings {
		o.data.Y = append(o.data.Y, w.Apply(y)-o.hints.offset(o.row(k)))
	}
}

// rewarp changes the warp of a fitted model.
func (o *output) rewarp(w Warp) {
	if w != o.warp {
		o.setWarp(w)
		o.SetValues(o.data.Y)
	}
}

// temper gives the readings that the others cannot account for noise of their own, as Student's t
// would, so that a spike neither bends the function nor passes for the usual noise.
func (o *output) temper(ctx context.Context, e *expert, evaluations int) error {
	mean, variance, h, c := make([]float64, o.Len()), make([]float64, o.Len()), o.Hyper(), e.h.Constants
	o.LeaveOneOut(mean, variance)
	for k, i := range o.rows {
		if e.void(i) || e.h.Readings(i) > 1 { // repeats have had their say
			continue
		}
		own, residual := o.ownNoise(e.h, i), o.data.Y[k]-mean[k]
		reach := c.SpikeAbove
		if !e.h.rough {
			reach = c.SmoothSpike
		} else if residual < 0 {
			reach = c.SpikeBelow
		}
		o.data.Noise[k] = own + max(residual*residual/(reach*reach)-variance[k]-h.Noise-own*h.Variance, 0)*c.SpikeNoise/h.Variance
	}
	var start kriging.Hyper
	start.Set(h)
	return o.fit(ctx, &start, evaluations)
}

// evidence returns the log posterior of the model, in the units of the readings, so that
// different warps, kernels and frames can be compared.
func (o *output) evidence() float64 {
	total, product := o.Evidence(), 1.0
	for _, y := range o.readings { // a logarithm for each would cost more than the rest
		if product *= o.warp.Stretch(y) / o.spread.typical; product > 1e100 || product < 1e-100 {
			total, product = total-math.Log(product), 1
		}
	}
	return total - math.Log(product)
}

// tuneWarp moves the knee to whichever nearby place explains the readings best.
func (o *output) tuneWarp(least float64) {
	best, most, tried := o.knee, o.evidence(), o.knee
	for _, knee := range []float64{o.knee / 2, o.knee * 2, o.knee * 16} {
		if knee = min(max(knee, least), 1000); knee == tried || knee == o.knee {
			continue
		}
		tried = knee
		o.rewarp(o.spread.warp(knee))
		if evidence := o.evidence(); evidence > most {
			best, most = knee, evidence
		}
	}
	o.knee = best
	o.rewarp(o.spread.warp(best))
}

// guess sets what the model expects of its mean and variance. A search gathers good values, so the
// rest of a rough space is probably worse, and more varied, than they are.
func (o *output) guess(s *style) {
	mean, stddev := dataset.Moments(o.data.Y)
	variance := s.PriorVariance
	if o.hints != nil {
		variance = s.RelatedVariance
	} else {
		variance *= stddev * stddev
	}
	weight := s.roughness
	if o.hints != nil {
		weight = 1
	}
	o.Options.Mean = kriging.Guess{At: mean + (s.Pessimism-1)*stddev, Weight: weight * s.MeanWeight}
	o.Options.Variance = kriging.Guess{At: variance, Weight: weight * s.VarianceWeight}
	if stddev == 0 && o.column < s.goals && s.goals > 1 { // a constant goal must not seem to promise anything
		o.Options.Variance = kriging.Guess{At: 1e-12, Weight: 1}
	}
}

// fit fits from start, with at most the given number of likelihood evaluations.
func (o *output) fit(ctx context.Context, start *kriging.Hyper, evaluations int) error {
	o.Options.MaxEvaluations, o.Options.Tolerance = evaluations, 0.05
	if o.hints == nil {
		start.FeatureVariance = 0
	} else if start.FeatureVariance == 0 {
		start.FeatureVariance = 1
	}
	return o.Fit(ctx, start, o.data)
}

// challenge fits a rival model to the same readings, and adopts it if its evidence is higher by
// the margin. The change sets up the rival, and may give it other inputs or another knee.
func (o *output) challenge(ctx context.Context, rival *output, evaluations int, margin float64, change func(start *kriging.Hyper)) bool {
	*rival = output{
		Model: rival.Model, column: o.column, spread: o.spread, knee: o.knee, hints: o.hints,
		rows: append(rival.rows[:0], o.rows...), readings: append(rival.readings[:0], o.readings...),
		data: kriging.Data{X: append(rival.data.X[:0], o.data.X...), Y: rival.data.Y, Noise: append(rival.data.Noise[:0], o.data.Noise...)},
	}
	rival.Options = o.Options
	var start kriging.Hyper
	start.Set(o.Hyper())
	change(&start)
	rival.setWarp(rival.spread.warp(rival.knee))
	if rival.fit(ctx, &start, evaluations) != nil || !(rival.evidence() > o.evidence()+margin) {
		return false
	}
	*o, *rival = *rival, *o
	return true
}

// extend adds result i, at the inputs x, in O(n²). It reports false if the warp no longer suits.
func (o *output) extend(e *expert, i int, x []float64) bool {
	y, ok := e.reading(o.column, i)
	switch {
	case !ok && e.style.impute && e.void(i) && o.column < e.h.Goals():
		return false
	case !ok || !e.h.graded(o.column):
		return true
	case o.idle || math.Abs(y-o.spread.zero)/3 > o.spread.largest && y-o.warp.zero < o.warp.ceiling:
		return false
	case y < o.spread.zero && o.warp.zero != o.spread.zero: // below the logarithm's start
		return false
	}
	x = o.hints.appendKnown(slices.Clip(x), i)
	value, noise := o.warp.Apply(y)-o.hints.offset(x), o.ownNoise(e.h, i)
	if !o.Add(x, value, noise) {
		return false
	}
	o.rows, o.readings = append(o.rows, i), append(o.readings, y)
	o.data = kriging.Data{X: append(o.data.X, x...), Y: append(o.data.Y, value), Noise: append(o.data.Noise, noise)}
	return true
}

// noiseShare returns the part of the warped readings' variance that the model takes for noise.
func (o *output) noiseShare() float64 {
	_, stddev := dataset.Moments(o.data.Y)
	return (o.Hyper().Noise + o.Hyper().Variance*average(o.data.Noise)) / max(stddev*stddev, 1e-300)
}
