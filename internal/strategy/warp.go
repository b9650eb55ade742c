package strategy

import (
	"cmp"
	"math"
	"slices"
)

// A warp maps an output to what a model learns: asinh((y - zero)/knee)/unit. That is linear near
// zero and logarithmic beyond the knee, so that terrible values do not drown the good ones.
type warp struct {
	zero, knee, unit float64
	ceiling          float64 // on y - zero
}

func (w warp) apply(y float64) float64 {
	return math.Asinh(max(min(y-w.zero, w.ceiling)/w.knee, -1e100)) / w.unit
}

func (w warp) invert(z float64) float64 {
	return w.zero + w.knee*math.Sinh(min(max(z*w.unit, -600), 600))
}

// logSlope returns the logarithm of apply's derivative, without the ceiling's effect.
func (w warp) logSlope(y float64) float64 {
	return -math.Log(math.Hypot(min(y-w.zero, w.ceiling), w.knee)) - math.Log(w.unit)
}

// A spread summarises the sizes of some values, measured from a zero.
type spread struct {
	zero    float64
	typical float64 // the median of the earliest third, which a converging search has not shrunk
	largest float64 // leaving out outliers
	ceiling float64
}

// measure takes values in the order of their arrival. A value that is a thousand times the next
// smaller, and above the typical one, is a penalty rather than a measurement: it gets capped.
func measure(values []float64, zero float64) spread {
	var sizes []float64
	for _, y := range values {
		if y != zero {
			sizes = append(sizes, math.Abs(y-zero))
		}
	}
	if len(sizes) == 0 {
		return spread{zero, 1, 1, math.MaxFloat64}
	}
	early := sizes[:max(min(len(sizes), 7), len(sizes)/3)]
	slices.Sort(early)
	s := spread{zero: zero, typical: early[(len(early)-1)/2], ceiling: math.MaxFloat64}
	slices.Sort(sizes)
	for _, size := range sizes {
		if s.largest >= s.typical && size/1e3 > s.largest {
			s.ceiling = 3 * s.largest
			break
		}
		s.largest = size
	}
	return s
}

// warp returns the warp whose knee is the given multiple of the typical size.
func (s spread) warp(multiple float64) warp {
	knee := min(max(s.typical*multiple, s.largest*1e-100, math.SmallestNonzeroFloat64), math.MaxFloat64)
	return warp{zero: s.zero, knee: knee, unit: cmp.Or(math.Asinh(s.typical/knee), 1), ceiling: min(s.ceiling, knee*1e100)}
}
