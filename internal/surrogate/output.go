package surrogate

import (
	"cmp"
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
