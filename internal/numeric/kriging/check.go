package kriging

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/bopro-go/bopro/kernel"
)

// Limits on the size of a covariance function, which bound what one correlation can cost.
const (
	maxTerms = 16
	maxKnots = 256
)

func positive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }

// CheckKind says whether a kernel is unknown.
func CheckKind(k kernel.Kind) error {
	if k < kernel.Matern52 || k > kernel.RBF {
		return fmt.Errorf("unknown kernel %d", k)
	}
	return nil
}

// Check says what is wrong with hyperparameters for so many inputs, of which some are labels.
func (h *Hyper) Check(dim, labels int) error {
	shares := 0.0
	for _, t := range h.Terms {
		if err := CheckKind(t.Kind); err != nil {
			return err
		}
		if shares += t.Share; !(t.Share >= 0 && shares <= 1+1e-12) {
			return fmt.Errorf("a term's share is %v; none may be negative, and their sum is at most 1", t.Share)
		}
	}
	for c := range 1 + len(h.Terms) {
		if len(h.Scales(c)) != dim {
			return fmt.Errorf("%d length scales for %d inputs", len(h.Scales(c)), dim)
		}
		for d, l := range h.Scales(c) {
			if !positive(l) {
				return fmt.Errorf("length scale %d is %v; it must be positive and finite", d, l)
			}
		}
	}
	switch {
	case !positive(math.Abs(h.Mean) + 1):
		return fmt.Errorf("the mean is %v", h.Mean)
	case !positive(h.Variance):
		return fmt.Errorf("the variance is %v; it must be positive and finite", h.Variance)
	case h.Noise != 0 && !positive(h.Noise):
		return fmt.Errorf("the noise is %v; it must be finite and not negative", h.Noise)
	case !(h.AdditiveShare >= 0 && h.AdditiveShare <= 1):
		return fmt.Errorf("the additive share is %v; it must be from 0 to 1", h.AdditiveShare)
	case h.AdditiveShare > 0 && !positive(h.AdditiveRange):
		return fmt.Errorf("the additive range is %v; it must be positive and finite", h.AdditiveRange)
	case h.AdditiveShare > 0 && len(h.Warps)+len(h.Mixing)+len(h.Terms) > 0:
		return errors.New("an additive share does not go with warps, mixing or further terms")
	case len(h.Axes) > 0 && (h.AdditiveShare > 0 || len(h.Warps)+len(h.Mixing)+len(h.Terms) > 0):
		return errors.New("axes do not go with an additive share, warps, mixing or further terms")
	case len(h.Terms) > maxTerms:
		return fmt.Errorf("%d further terms; the most is %d", len(h.Terms), maxTerms)
	}
	return cmp.Or(h.checkCoordinates(dim, dim-labels), h.checkAxes(dim))
}

func (h *Hyper) checkAxes(dim int) error {
	if len(h.Axes) != 0 && len(h.Axes) != dim {
		return fmt.Errorf("%d axes for %d inputs", len(h.Axes), dim)
	}
	within := func(v, low, high float64) bool { return v >= low && v <= high }
	shares := 0.0
	for d, a := range h.Axes {
		if shares += a.Share; !(a.Share >= 0 && shares <= 1+1e-9) {
			return fmt.Errorf("axis %d has the share %v; none may be negative, and their sum is at most 1", d, a.Share)
		}
		if !positive(a.High-a.Low) || !within(a.Bend, 1e-50, 1e50) || !within(a.Range, 1e-50, 1e50) || !within(a.Smoothness, 0, 1) || !within(a.Linear, 0, 1e50) {
			return fmt.Errorf("axis %d is %+v; want Low below High, Bend and Range from 1e-50 to 1e50, Smoothness from 0 to 1, and Linear from 0 to 1e50", d, a)
		}
	}
	return nil
}

func (h *Hyper) checkCoordinates(dim, ordered int) error {
	if len(h.Mixing) != 0 && len(h.Mixing) != ordered*ordered {
		return fmt.Errorf("a mixing matrix of %d numbers for %d ordered inputs", len(h.Mixing), ordered)
	}
	for _, v := range h.Mixing {
		if !(math.Abs(v) <= 1e10) {
			return fmt.Errorf("the mixing matrix has %v; sizes must be at most 1e10", v)
		}
	}
	if len(h.Warps) != 0 && len(h.Warps) != dim {
		return fmt.Errorf("%d warps for %d inputs", len(h.Warps), dim)
	}
	for d, w := range h.Warps {
		if len(w.Knots) != len(w.Slopes) || len(w.Knots) > maxKnots {
			return fmt.Errorf("warp %d has %d knots and %d slopes; they must be as many, and at most %d", d, len(w.Knots), len(w.Slopes), maxKnots)
		}
		for k, knot := range w.Knots {
			if !positive(math.Abs(knot)+1) || k > 0 && knot <= w.Knots[k-1] || !positive(w.Slopes[k]) {
				return fmt.Errorf("warp %d has the slope %v at %v; knots must increase, and slopes be positive and finite", d, w.Slopes[k], knot)
			}
		}
	}
	return nil
}
