package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
)

// A bound is a censored reading of the first goal: the true one is at least as high. The models take it as
// what they expect there without it, given that much: the mean of a truncated normal (Schmee and Hahn, 1979).
// It is held by pointer, so that one output can change it while the others read the map.
type bound struct{ value float64 }

// censor takes the new result i as a bound.
func (h *History) censor(i int) {
	if h.bounds == nil {
		h.bounds, h.bounded = map[int]*bound{}, map[uint64]bool{}
	}
	h.bounds[i], h.bounded[search.Fingerprint(h.X(i))] = &bound{h.Value(i)}, true
}

// update sets the bound of result i from what the model believes there without it, in warped units.
func (o *output) update(h *History, i int, mean, variance float64) {
	const reach, damping = 3, 0.7 // bounds raise each other, and must not run away
	b, least, sd := h.bounds[i], o.warp.Apply(h.Value(i)), math.Sqrt(variance+o.Noise())
	_, slope, _ := acq.LogPIGradient(min((least-mean)/sd, 6), 1, 0) // minus the normal hazard
	expected := min(mean-sd*slope, least+reach)
	if value := o.warp.Invert(damping*expected + (1-damping)*o.warp.Apply(b.value)); floats.Finite(value) {
		b.value = max(value, h.Value(i))
	}
}

// propagate updates the bounds among a fitted output's readings, and reports whether there are any.
func (o *output) propagate(e *expert) bool {
	if o.column > 0 || !slices.ContainsFunc(o.rows, func(i int) bool { return e.h.bounds[i] != nil }) {
		return false
	}
	mean, variance := make([]float64, o.Len()), make([]float64, o.Len())
	o.LeaveOneOut(mean, variance)
	for k, i := range o.rows {
		if b := e.h.bounds[i]; b != nil && !e.void(i) {
			o.update(e.h, i, mean[k]+o.hints.offset(o.row(k)), variance[k])
			o.readings[k] = b.value
		}
	}
	o.setWarp(o.warp)
	o.SetValues(o.data.Y)
	return true
}
