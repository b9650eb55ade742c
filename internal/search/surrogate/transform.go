package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Transform maps readings to what a model learns: (asinh((y - zero + shift)/knee) - origin)/unit. That is
// linear near zero and logarithmic beyond the knee, so that terrible values do not drown the good ones.
type Transform struct {
	zero, shift, knee, origin, unit float64
	ceiling                         float64 // on y - zero
}

// Difference returns a - b, within bounds that leave room to add a few such numbers. Readings may have any finite size.
func Difference(a, b float64) float64 { return min(max(a-b, -math.MaxFloat64/4), math.MaxFloat64/4) }

func (t Transform) height(y float64) float64 { return min(Difference(y, t.zero), t.ceiling) + t.shift }

// Apply transforms a reading.
func (t Transform) Apply(y float64) float64 {
	return (math.Asinh(max(t.height(y)/t.knee, -1e100)) - t.origin) / t.unit
}

// Invert undoes Apply.
func (t Transform) Invert(z float64) float64 {
	y := t.zero + (t.knee*math.Sinh(min(max(z*t.unit+t.origin, -600), 600)) - t.shift)
	return min(max(y, -math.MaxFloat64), math.MaxFloat64)
}

// Stretch returns how much of a reading near y makes one transformed unit, without the ceiling's effect.
func (t Transform) Stretch(y float64) float64 {
	return min(math.Hypot(t.height(y), t.knee)*t.unit, math.MaxFloat64)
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
			sizes = append(sizes, math.Abs(Difference(y, zero)))
		}
	}
	if len(sizes) == 0 {
		size := cmp.Or(math.Abs(Difference(zero, 0)), 1)
		return spread{zero, size, size, math.MaxFloat64}
	}
	first := slices.Compact(slices.Sorted(slices.Values(sizes[:early(len(sizes))]))) // a flat penalty counts once
	s := spread{zero: zero, typical: first[(len(first)-1)/2], largest: slices.Max(sizes), ceiling: math.MaxFloat64}
	if len(first) == 1 { // and so does not rule
		s.typical = slices.Min(sizes)
	}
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

// likeliestShift returns the shift, of the given one and a few smaller, under which the logarithms of the values
// look most normal, as Box and Cox would choose it. Heavy tails call for a small one. Each step down must gain
// the penalty in log likelihood. Only the earliest values count, since a converging search crowds the rest.
func (s spread) likeliestShift(values []float64, shift, penalty float64) float64 {
	const steps, ratio = 3, 4
	shift = min(shift, math.MaxFloat64/8)
	var sizes []float64
	for _, y := range values[:early(len(values))] {
		if y > s.zero {
			sizes = append(sizes, min(Difference(y, s.zero), s.ceiling))
		}
	}
	best, most, logs := shift, math.Inf(-1), make([]float64, len(sizes))
	for step := 0; step <= steps && len(sizes) > 2; step, shift = step+1, shift/ratio {
		for i, size := range sizes {
			logs[i] = math.Log(size + shift)
		}
		mean, stddev := floats.Moments(logs)
		if likelihood := -float64(len(logs))*(mean+math.Log(stddev)) - penalty*float64(step); likelihood > most {
			best, most = shift, likelihood
		}
	}
	return best
}

// early returns how many of so many values came before a search began to converge.
func early(n int) int { return max(min(n, 7), n/3) }

// symmetric returns the transform whose knee is the given multiple of the typical size.
func (s spread) symmetric(multiple float64) Transform {
	knee := min(max(s.typical*multiple, s.largest*1e-100, math.SmallestNonzeroFloat64), math.MaxFloat64)
	return Transform{zero: s.zero, knee: knee, unit: cmp.Or(math.Asinh(s.typical/knee), 1), ceiling: min(s.ceiling, knee*1e100)}
}

// logarithmic returns the transform ln(y - least + shift), standardised over the values. It
// stretches the good end, where the differences that decide a rough problem are small.
func (s spread) logarithmic(values []float64, shift float64) Transform {
	shift = min(max(shift, s.largest*1e-90, 1e-320), math.MaxFloat64/8)
	t := Transform{zero: s.zero, shift: shift, knee: shift / 64, unit: 1, ceiling: min(s.ceiling, shift*1e98)}
	transformed := make([]float64, len(values))
	for i, y := range values {
		transformed[i] = t.Apply(y)
	}
	mean, stddev := floats.Moments(transformed)
	t.origin, t.unit = mean, cmp.Or(stddev, 1)
	return t
}
