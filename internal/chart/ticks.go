package chart

import (
	"fmt"
	"math"
	"strconv"
	"time"
)

type tick struct {
	value float64
	label string
}

// ticks returns about n round values of the scale, or all its categories.
func (s scale) ticks(n int) []tick {
	var ticks []tick
	for i, name := range s.Categories {
		ticks = append(ticks, tick{float64(i), name})
	}
	if ticks != nil {
		return ticks
	}

	var values []float64
	if s.Log {
		values = logTicks(s.low, s.high, n, s.Integer)
	} else {
		values = linearTicks(s.low, s.high, n, s.Integer)
	}
	plain := true
	if len(values) > 0 {
		first, last := math.Abs(values[0]), math.Abs(values[len(values)-1])
		plain = max(first, last) < 1e7 && max(first, last) >= 1e-3 && !(s.Log && first < 1e-4)
	}
	for _, v := range values {
		label := shortExponent(strconv.FormatFloat(v, 'e', -1, 64))
		if s.Duration {
			label = time.Duration(v).String()
		} else if plain || v == 0 {
			label = groupThousands(strconv.FormatFloat(v, 'f', -1, 64))
		}
		ticks = append(ticks, tick{v, label})
	}
	return ticks
}

// decimal returns the float nearest to m·10^e. It prints as those digits, which a product might not.
func decimal(m int64, e int) float64 {
	v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", m, e), 64) // too large is an infinity, beyond any range
	return v
}

// linearTicks returns the multiples in [low, high] of a step of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64, n int, whole bool) []float64 {
	rough := (high/2 - low/2) / float64(n) * 2
	if whole {
		rough = max(rough, 1)
	}
	e := int(math.Floor(log10(rough)))
	m := int64(10)
	for _, smaller := range []int64{5, 2, 1} {
		if decimal(smaller, e) >= rough*0.75 {
			m = smaller
		}
	}
	step := decimal(m, e)
	first := int64(math.Floor(low / step))
	var values []float64
	for k := first; k <= first+int64(2*n+2); k++ {
		if v := decimal(k*m, e); v >= low && v <= high {
			values = append(values, v)
		}
	}
	return values
}

// logTicks returns round values from 10^low to 10^high.
func logTicks(low, high float64, n int, whole bool) []float64 {
	decades := high - low
	if decades < 1 {
		bottom, top := math.Pow(10, low), min(math.Pow(10, high), math.MaxFloat64)
		if top-bottom < 1e-320 {
			return nil
		}
		return linearTicks(bottom, top, n, whole)
	}
	digits := []int64{1}
	if decades*3 <= float64(n+2) {
		digits = []int64{1, 2, 5}
	} else if decades < 2.2 {
		digits = []int64{1, 3}
	}
	stride := max(1, int(math.Ceil(decades/float64(n+1))))
	var values []float64
	for e := int(math.Floor(low)); float64(e) <= high; e++ {
		for _, m := range digits {
			v := decimal(m, e)
			if at := log10(v); e%stride == 0 && at >= low-1e-9 && at <= high+1e-9 && (!whole || v >= 1) {
				values = append(values, v)
			}
		}
	}
	return values
}
