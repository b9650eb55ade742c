package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Warp maps readings to what a model learns: asinh((y - zero)/knee)/unit. That is linear near
// zero and logarithmic beyond the knee, so that terrible values do not drown the good ones.
type Warp struct {
	zero, knee, unit float64
	ceiling          float64 // on y - zero
}

// Apply warps a reading.
func (w Warp) Apply(y float64) float64 {
	return math.Asinh(max(min(y-w.zero, w.ceiling)/w.knee, -1e100)) / w.unit
}

// Invert undoes Apply.
func (w Warp) Invert(z float64) float64 {
	return w.zero + w.knee*math.Sinh(min(max(z*w.unit, -600), 600))
}

// Stretch returns how much of a reading near y makes one warped unit, without the ceiling's effect.
func (w Warp) Stretch(y float64) float64 {
	return math.Hypot(min(y-w.zero, w.ceiling), w.knee) * w.unit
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
	sizes := make([]float64, 0, len(values))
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
	s := spread{zero: zero, typical: early[(len(early)-1)/2], largest: slices.Max(sizes), ceiling: math.MaxFloat64}
	if s.largest/1e3 <= s.typical {
		return s
	}
	slices.Sort(sizes)
	s.largest = 0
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
func (s spread) warp(multiple float64) Warp {
	knee := min(max(s.typical*multiple, s.largest*1e-100, math.SmallestNonzeroFloat64), math.MaxFloat64)
	return Warp{zero: s.zero, knee: knee, unit: cmp.Or(math.Asinh(s.typical/knee), 1), ceiling: min(s.ceiling, knee*1e100)}
}

// logWarp returns the warp ln(y - least + shift), scaled so that the values' variance is 1. It
// stretches the good end, where the differences that decide a rough problem are small.
func (s spread) logWarp(values []float64, shift float64) Warp {
	shift = min(max(shift, s.largest*1e-90, 1e-320), math.MaxFloat64/8)
	w := Warp{zero: s.zero - shift, knee: shift / 64, unit: 1, ceiling: min(s.ceiling+shift, shift*1e98, math.MaxFloat64)}
	warped := make([]float64, len(values))
	for i, y := range values {
		warped[i] = w.Apply(y)
	}
	_, stddev := floats.Moments(warped)
	w.unit = cmp.Or(stddev, 1)
	return w
}

// compress returns a warp for the values that is linear over most of their range.
func compress(values []float64) Warp { return measure(values, slices.Min(values)).warp(firstKnee) }

// firstKnee is the knee before any is fitted, as a multiple of the typical size.
const firstKnee = 8
