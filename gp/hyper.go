package gp

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/kernel"
)

// Hyper holds hyperparameters, in the units of the data. Where it holds a gradient, that is by
// Mean, Mixing and the shares themselves, and by the logarithms of the others.
type Hyper struct {
	Mean     float64
	Variance float64 // of the function, before any data
	Noise    float64 // variance of an observation about the function

	// LengthScales has one entry for each input. Two different labels count as 1 apart. A fit gives an
	// input that it ignores the length scale 1e150.
	LengthScales []float64

	// AdditiveShare, from 0 to 1, is the part of Variance that belongs to a sum of functions of
	// one ordered input each. Their correlation is Wendland's (1-s)⁵(8s² + 5s + 1), where s is the
	// distance over AdditiveRange, and zero beyond that range.
	AdditiveShare, AdditiveRange float64

	// The experts of package poe also have these, which do not go with an additive share. Fit leaves
	// them empty, and FitFrom keeps them as they are.

	Warps  []kernel.Warp // none, or one for each input; length scales are in the warped inputs
	Mixing []float64     // none, or a row-major matrix that multiplies the ordered inputs, each divided by its length scale
	Terms  []kernel.Term // up to 16 further kernels, without mixing; the model's own has the rest of Variance

	// Axes is empty, or describes each input, as the members of an [Ensemble] do. The kernel must then be Matérn's
	// 5/2, without an additive share, warps, mixing or terms. The function's level then has a variance of its own,
	// four times Variance. Condition takes axes, but they have no gradient, so FitFrom does not.
	Axes []kernel.Axis

	// The last three say how the data are read, so that Condition can rebuild any fitted model.

	// ExtraNoise is empty, or has each value's variance beyond Noise. For Condition it may be as low as
	// -Noise, as for a value that is the mean of several readings.
	ExtraNoise []float64
	// Copies says that rows which repeat one another, value and all, are one reading.
	Copies bool
	// LocalNoise lets PredictReading learn the noise of a place from the residuals.
	LocalNoise bool
}

// ignored is the length scale of an input that has no effect.
const ignored = kriging.Ignored

// inner and outer share their argument's memory.

func (h *Hyper) inner() kriging.Hyper { return kriging.Public(*h).Hyper() }
func outer(h *kriging.Hyper) Hyper    { return Hyper(h.Public()) }

// check says what is wrong with hyperparameters for n values.
func (h *Hyper) check(n, dim, labels int) error {
	inner := h.inner()
	if err := inner.Check(dim, labels); err != nil {
		return err
	}
	return checkExtraNoise(h.ExtraNoise, n, h.Noise)
}

func checkExtraNoise(extra []float64, n int, noise float64) error {
	if len(extra) != 0 && len(extra) != n {
		return fmt.Errorf("ExtraNoise has %d entries for %d values; it must match the data, or be empty", len(extra), n)
	}
	for i, v := range extra {
		if !(v >= -noise && v <= math.MaxFloat64) {
			return fmt.Errorf("the extra noise of value %d is %v; it must be finite, and at least %v", i, v, -noise)
		}
	}
	return nil
}

// A Prior returns the log density of hyperparameters, up to a constant, and adds its gradient to
// the one given. A fit solves for the mean and the variance exactly, so h has a Mean of 0 and a
// Variance of 1, which makes its Noise a ratio.
type Prior func(h Hyper, gradient *Hyper) float64

// apply is the prior as a [kriging.Prior]. It uses spare's memory, so that nothing is allocated.
func (p Prior) apply(h, gradient *kriging.Hyper, spare *Hyper) float64 {
	unit := outer(h)
	unit.Mean, unit.Variance, unit.Noise = 0, 1, h.Noise/h.Variance
	*spare = outer(gradient)
	density := p(unit, spare)
	*gradient = spare.inner()
	return density
}
