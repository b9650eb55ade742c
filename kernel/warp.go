package kernel

// A Warp is a smooth, increasing change of one input, which lets a function vary faster in some parts
// of that input's range than in others. Its slope is given at each knot, changes linearly between
// them, and is constant beyond the ends. A Warp without knots changes nothing.
type Warp struct {
	Knots  []float64 // increasing
	Slopes []float64 // one for each knot, positive
}

// At returns the warped input, which is zero at the first knot, and the slope there.
func (w Warp) At(x float64) (value, slope float64) {
	if len(w.Knots) == 0 {
		return x, 1
	}
	slopes := w.Slopes[:len(w.Knots)]
	from, slope := w.Knots[0], slopes[0]
	for k := 1; k < len(slopes) && x > from; k++ {
		to := w.Knots[k]
		if x < to {
			here := slope + (slopes[k]-slope)*((x-from)/(to-from))
			return value + (x-from)*(slope+here)/2, here
		}
		value += (to - from) * (slope + slopes[k]) / 2
		from, slope = to, slopes[k]
	}
	return value + (x-from)*slope, slope
}

// A Term is one of several kernels whose sum is a covariance function.
type Term struct {
	Kind         Kind
	Share        float64   // of the sum's variance
	LengthScales []float64 // one per input, positive
}
