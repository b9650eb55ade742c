package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// An output is one expert's model of one goal or constraint.
type output struct {
	process
	column int
	fits   int
	idle   bool // there is nothing to learn

	rows     []int        // the results that it learns from
	readings []float64    // theirs, or what stands in for a failure's
	data     kriging.Data // their inputs, warped readings and own noise
	spread   spread
	warp     Warp
	knee     float64 // as a multiple of the typical size; 0 before the first fit

	// The rest is for the global model.
	context     []int      // see History.context
	hints       *hints     // related studies, or nil
	measured    int        // how many of the first readings a logarithmic warp is made for; 0: it has another
	leastShift  float64    // of that logarithm
	imputes     bool       // void results have stand-in values:
	poor, worst float64    // that of a failure, and of a penalty
	rival       *structure // the one that is behind, or nil
	rivalKnee   float64
}

// standIn returns the value of void result i.
func (o *output) standIn(h *History, i int) float64 {
	if y := h.columns[o.column][i]; y > o.worst {
		return o.worst
	}
	return o.poor
}

// gather takes this output's readings from the expert's members, and reports whether there is
// anything to learn.
func (o *output) gather(e *expert) bool {
	o.rows, o.readings = o.rows[:0], o.readings[:0]
	for _, i := range e.members {
		if y, ok := e.reading(o.column, i); ok {
			o.rows, o.readings = append(o.rows, i), append(o.readings, y)
		}
	}
	if o.idle = len(o.rows) == 0 || !e.h.graded(o.column); o.idle {
		return false
	}
	zero := 0.0
	if o.column < e.h.Goals() {
		zero = slices.Min(o.readings)
	}
	o.spread = measure(o.readings, zero)
	return true
}

// lay sets the data to the warped readings.
func (o *output) lay(e *expert) {
	o.knee = cmp.Or(o.knee, firstKnee)
	o.warp, o.data.X, o.data.Noise = o.ownWarp(), o.data.X[:0], o.data.Noise[:0]
	if o.hints != nil {
		o.hints.choose(o.rows, o.readings, o.warp)
	}
	for _, i := range o.rows {
		o.data.X, o.data.Noise = o.appendRow(o.data.X, e, i), append(o.data.Noise, o.ownNoise(e, i))
	}
	o.setWarp(o.warp)
}

// ownWarp returns the warp that the knee stands for.
func (o *output) ownWarp() Warp {
	if o.measured > 0 {
		return o.spread.logWarp(o.readings[:o.measured], o.knee*o.spread.typical+o.leastShift)
	}
	return o.spread.warp(o.knee)
}

// ownNoise returns the variance of result i's warped reading, as a fraction of the model's.
func (o *output) ownNoise(e *expert, i int) float64 {
	h := e.h
	if e.void(i) {
		return e.safety.doubt(i, h.Constants)
	}
	stderr := h.standardError(o.column, i)
	if stderr == 0 {
		return 0
	}
	stderr /= o.warp.Stretch(h.columns[o.column][i])
	return min(stderr*stderr/cmp.Or(o.Variance(), 1), 1e6)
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

// extend adds result i in O(n²). It reports false if the warp no longer suits.
func (o *output) extend(e *expert, i int) bool {
	y, ok := e.reading(o.column, i)
	if o.imputes && !o.idle && e.void(i) && e.h.counts(i) {
		y, ok = o.standIn(e.h, i), true
	}
	switch {
	case !ok || !e.h.graded(o.column):
		return true
	case o.idle || math.Abs(y-o.spread.zero)/3 > o.spread.largest && y-o.warp.zero < o.warp.ceiling:
		return false
	case e.h.offsets[i] != nil: // its context may be new
		return false
	case y < o.spread.zero && o.warp.zero != o.spread.zero: // below the logarithm's start
		return false
	}
	x := o.appendRow(nil, e, i)
	if _, global := e.style.(globalStyle); global && o.column == 0 && e.h.bounds[i] != nil {
		var mean, variance [1]float64
		o.Predict(mean[:], variance[:], x)
		o.update(e.h, i, mean[0]+o.hints.offset(x), variance[0])
		y = e.h.bounds[i].value
	}
	value, noise := o.warp.Apply(y)-o.hints.offset(x), o.ownNoise(e, i)
	if !o.Add(x, value, noise) {
		return false
	}
	o.rows, o.readings = append(o.rows, i), append(o.readings, y)
	o.data = kriging.Data{X: append(o.data.X, x...), Y: append(o.data.Y, value), Noise: append(o.data.Noise, noise)}
	return true
}

// noiseShare returns the part of the warped readings' variance that the model takes for noise.
func (o *output) noiseShare() float64 {
	_, stddev := floats.Moments(o.data.Y)
	return (o.Noise() + o.Variance()*average(o.data.Noise)) / max(stddev*stddev, 1e-300)
}
