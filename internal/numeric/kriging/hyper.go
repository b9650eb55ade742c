package kriging

import (
	"slices"

	"github.com/bopro-go/bopro/kernel"
)

// Hyper holds hyperparameters, as gp.Hyper describes them. Where it holds a gradient, that is by
// Mean, Mixing and the shares themselves, and by the logarithms of the others.
type Hyper struct {
	Mean, Variance, Noise        float64
	LengthScales                 []float64
	AdditiveShare, AdditiveRange float64

	// These three do not go with an additive term, and Fit leaves them as they are.
	Warps  []kernel.Warp
	Mixing []float64
	Terms  []kernel.Term

	// Axes go with none of the above but the length scales. They cannot be fitted, and have no gradient.
	Axes []kernel.Axis
}

// Public has the fields of gp.Hyper, so each converts to the other, and neither can gain a field alone.
type Public struct {
	Mean, Variance, Noise        float64
	LengthScales                 []float64
	AdditiveShare, AdditiveRange float64
	Warps                        []kernel.Warp
	Mixing                       []float64
	Terms                        []kernel.Term
	Axes                         []kernel.Axis
	ExtraNoise                   []float64
	Copies, LocalNoise           bool
}

// Hyper returns the fields that describe the kernel. It shares p's memory.
func (p Public) Hyper() Hyper {
	return Hyper{p.Mean, p.Variance, p.Noise, p.LengthScales, p.AdditiveShare, p.AdditiveRange, p.Warps, p.Mixing, p.Terms, p.Axes}
}

// Public is the inverse of [Public.Hyper].
func (h *Hyper) Public() Public {
	return Public{h.Mean, h.Variance, h.Noise, h.LengthScales, h.AdditiveShare, h.AdditiveRange, h.Warps, h.Mixing, h.Terms, h.Axes, nil, false, false}
}

// Ignored is the length scale of an input that has no effect.
const Ignored = 1e150

// Nugget is the length scale, in a warped input, of a term that only equal points share.
const Nugget = 1e-7

// Set copies src, keeping h's own memory.
func (h *Hyper) Set(src *Hyper) {
	own := *h
	*h = *src
	h.LengthScales, h.Mixing = append(own.LengthScales[:0], src.LengthScales...), append(own.Mixing[:0], src.Mixing...)
	h.Axes = append(own.Axes[:0], src.Axes...)
	h.Warps, h.Terms = resize(own.Warps, len(src.Warps)), resize(own.Terms, len(src.Terms))
	for d, w := range src.Warps {
		to := &h.Warps[d]
		to.Knots, to.Slopes = append(to.Knots[:0], w.Knots...), append(to.Slopes[:0], w.Slopes...)
	}
	for c, t := range src.Terms {
		t.LengthScales = append(h.Terms[c].LengthScales[:0], t.LengthScales...)
		h.Terms[c] = t
	}
}

// resize returns s with length n. What its memory held before stays, so that it can be reused.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// clear makes h a zero gradient of the given hyperparameters.
func (h *Hyper) clear(of *Hyper) {
	h.Set(of)
	h.Mean, h.Variance, h.Noise, h.AdditiveShare, h.AdditiveRange = 0, 0, 0, 0, 0
	clear(h.LengthScales)
	clear(h.Mixing)
	for _, w := range h.Warps {
		clear(w.Slopes)
	}
	for c := range h.Terms {
		h.Terms[c].Share = 0
		clear(h.Terms[c].LengthScales)
	}
}

// Scales returns the length scales of term c. The main term is the first, and Terms follow.
func (h *Hyper) Scales(c int) []float64 {
	if c == 0 {
		return h.LengthScales
	}
	return h.Terms[c-1].LengthScales
}

// Share returns the part of the variance that term c has.
func (h *Hyper) Share(c int) float64 {
	if c > 0 {
		return h.Terms[c-1].Share
	}
	rest := 1 - h.AdditiveShare
	for _, t := range h.Terms {
		rest -= t.Share
	}
	for d := range h.Axes {
		rest -= h.Axes[d].Share
	}
	return max(rest, 0)
}

// warp returns input d as the kernel sees it, and its slope. The bound keeps sums of such numbers finite.
func (h *Hyper) warp(d int, x float64) (value, slope float64) {
	if len(h.Axes) > 0 {
		return h.Axes[d].At(x)
	} else if len(h.Warps) == 0 {
		return x, 1
	}
	const bound = 1e120
	if value, slope = h.Warps[d].At(x); value > bound {
		return bound, 0
	} else if value < -bound {
		return -bound, 0
	}
	return value, slope
}

// A Prior returns the log density of hyperparameters, up to a constant, and adds its gradient to
// the one given. A fit solves for the mean and the variance exactly, so only the ratio of Noise to
// Variance counts.
type Prior func(h, gradient *Hyper) float64
