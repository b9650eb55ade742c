package kernel

import "math"

// An Axis describes an input whose range is known, and a term of the covariance that depends on that
// input alone. Such terms let a model learn main effects from few points.
//
// The range is mapped to u, from 0 to 1, and then warped to w = u/(u + Bend·(1 - u)) - ½. Length scales and
// Range are in w. With t = min(|w - w'|/Range, 1), the term is
//
//	Share·((1 - Smoothness)·(1 - t) + Smoothness·(1 - t)³(1 + 3t)) + Linear·w·w'
//
// For an input that is a label only Share counts, and the term is Share·[the labels are equal].
type Axis struct {
	Low, High float64 // beyond them, distances count by their logarithms
	Bend      float64 // positive; 1 does not warp, and less stretches the low end

	Share      float64 // of the whole kernel's variance
	Range      float64 // positive
	Smoothness float64 // from 0, which is Brownian, to 1, which is differentiable
	Linear     float64 // the variance of a slope, as a multiple of the whole kernel's
}

// Unit returns u, which is the input before it is warped.
func (a *Axis) Unit(x float64) float64 {
	switch u := (x - a.Low) / (a.High - a.Low); {
	case u < 0:
		return -math.Log1p(min(-u, math.MaxFloat64))
	case u > 1:
		return 1 + math.Log(min(u, math.MaxFloat64))
	default:
		return u
	}
}

// At returns the warped input w, and its slope at the nearest place within the range.
func (a *Axis) At(x float64) (value, slope float64) {
	u := a.Unit(x)
	within := min(max(u, 0), 1)
	below := within + a.Bend*(1-within)
	return within/below + (u - within) - 0.5, a.Bend / (below * below * (a.High - a.Low))
}
