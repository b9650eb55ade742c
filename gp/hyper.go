package gp

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// Hyper holds hyperparameters, in the units of the data. Where it holds a gradient, that is by
// Mean and AdditiveShare themselves, and by the logarithms of the others.
type Hyper struct {
	Mean         float64
	Variance     float64 // of the function, before any data
	Noise        float64 // variance of an observation about the function
	LengthScales []float64

	// AdditiveShare, from 0 to 1, is the part of Variance that belongs to a sum of functions of
	// one input each. Their correlation is Wendland's (1-s)⁵(8s² + 5s + 1), where s is the
	// distance over AdditiveRange, and zero beyond that range.
	AdditiveShare, AdditiveRange float64
}

func (h *Hyper) inner() kriging.Hyper {
	return kriging.Hyper{
		Mean: h.Mean, Variance: h.Variance, Noise: h.Noise, LengthScales: h.LengthScales,
		AdditiveShare: h.AdditiveShare, AdditiveRange: h.AdditiveRange,
	}
}

// outer shares h's length scales.
func outer(h *kriging.Hyper) Hyper {
	return Hyper{h.Mean, h.Variance, h.Noise, h.LengthScales, h.AdditiveShare, h.AdditiveRange}
}

func positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

func (h *Hyper) check(dim int) error {
	if len(h.LengthScales) != dim {
		return fmt.Errorf("gp: %d length scales for %d inputs", len(h.LengthScales), dim)
	}
	for d, l := range h.LengthScales {
		if !positive(l) {
			return fmt.Errorf("gp: length scale %d is %v; it must be positive and finite", d, l)
		}
	}
	switch {
	case !positive(math.Abs(h.Mean) + 1):
		return fmt.Errorf("gp: the mean is %v", h.Mean)
	case !positive(h.Variance):
		return fmt.Errorf("gp: the variance is %v; it must be positive and finite", h.Variance)
	case h.Noise != 0 && !positive(h.Noise):
		return fmt.Errorf("gp: the noise is %v; it must be finite and not negative", h.Noise)
	case !(h.AdditiveShare >= 0 && h.AdditiveShare <= 1):
		return fmt.Errorf("gp: the additive share is %v; it must be from 0 to 1", h.AdditiveShare)
	case h.AdditiveShare > 0 && !positive(h.AdditiveRange):
		return fmt.Errorf("gp: the additive range is %v; it must be positive and finite", h.AdditiveRange)
	}
	return nil
}

// A Prior returns the log density of hyperparameters, up to a constant, and adds its gradient to
// the one given. A fit solves for the mean and the variance exactly, so h has a Mean of 0 and a
// Variance of 1, which makes its Noise a ratio.
type Prior func(h Hyper, gradient *Hyper) float64
