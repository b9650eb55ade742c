package space

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A scale maps the values of one parameter to a coordinate in [0, 1] and back. Discrete values
// have ranks from 0 to count-1; without a logarithm, rank i owns [i/count, (i+1)/count).
type scale struct {
	count     int64   // how many values there are, or 0 for a continuum
	low, high float64 // the least and the greatest

	table []float64 // the values, if they are listed
	step  float64   // or else the distance between them
	exact decimalGrid

	// On a logarithmic scale, coordinate u stands for exp(logLow + u·logWidth).
	log              bool
	logLow, logWidth float64
}

// fewFloats is the number of float64 values up to which a range counts as finite.
const fewFloats = 1024

func newScale(p Spec) scale {
	switch {
	case p.Kind == Choice:
		return gridScale(0, float64(len(p.Options)-1), 1, false)
	case p.Kind == Bool:
		return gridScale(0, 1, 1, false)
	case p.Kind == Levels:
		return tableScale(p.Levels)
	case p.Step > 0:
		return gridScale(p.Low, p.High, p.Step, p.Log)
	case p.Kind == Int:
		return gridScale(p.Low, p.High, 1, p.Log)
	}
	if p.High-p.Low <= fewFloats*(math.Nextafter(p.Low, p.High)-p.Low) {
		table := []float64{p.Low}
		for v := p.Low; v < p.High; table = append(table, v) {
			v = math.Nextafter(v, p.High)
		}
		return tableScale(table)
	}
	s := scale{low: unsigned(p.Low), high: unsigned(p.High)}
	if p.Log {
		s.useLog(p.Low, p.High)
	}
	return s
}

func tableScale(values []float64) scale {
	table := make([]float64, len(values))
	for i, v := range values {
		table[i] = unsigned(v)
	}
	return scale{count: int64(len(table)), low: table[0], high: table[len(table)-1], table: table}
}

func gridScale(low, high, step float64, log bool) scale {
	s := scale{low: unsigned(low), high: unsigned(high), step: step, exact: newDecimalGrid(low, high, step)}
	last := int64(math.Round((high - low) / step))
	top := s.stepTo(last)
	switch {
	case top == high:
	case last > 0 && math.Abs(top-high) <= 1e-9*step: // three steps of 1.0/3 reach 1
	case top > high:
		last--
		s.high = s.stepTo(last)
	default:
		s.high = top
	}
	s.count = last + 1
	if log && last > 0 {
		s.useLog(max(low-step/2, low/2), s.high+step/2) // the end values get whole cells too
	}
	return s
}

// useLog makes the scale logarithmic, unless the range is so narrow that a logarithm would be
// straight and would only lose digits.
func (s *scale) useLog(from, to float64) {
	if to/from > 1+1e-6 && from > 0 && floats.Finite(to) {
		s.log, s.logLow = true, math.Log(from)
		s.logWidth = math.Log(to) - s.logLow
	}
}

func (s *scale) stepTo(rank int64) float64 {
	if s.exact.stride != 0 {
		return s.exact.at(rank)
	}
	return unsigned(s.low + float64(float64(rank)*s.step)) // the conversion forbids a fused multiply-add
}

// at returns the value of a rank.
func (s *scale) at(rank int64) float64 {
	switch {
	case s.table != nil:
		return s.table[rank]
	case rank == s.count-1:
		return s.high
	}
	return s.stepTo(rank)
}

// rankAt returns the rank that owns a coordinate.
func (s *scale) rankAt(u float64) int64 {
	switch {
	case !(u > 0):
		return 0
	case u >= 1:
		return s.count - 1
	case s.log:
		return s.nearest(math.Exp(s.logLow + u*s.logWidth))
	}
	return min(int64(u*float64(s.count)), s.count-1)
}

// centre returns the coordinate of a rank.
func (s *scale) centre(rank int64) float64 {
	if s.log {
		return (math.Log(s.at(rank)) - s.logLow) / s.logWidth
	}
	return (float64(rank) + 0.5) / float64(s.count)
}

// position returns v's rank, with a fraction if v lies between values or beyond them.
func (s *scale) position(v float64) float64 {
	if s.count == 1 {
		return 0
	}
	if s.table == nil {
		return (v - s.low) / s.step
	}
	i, _ := slices.BinarySearch(s.table, v)
	i = min(max(i, 1), len(s.table)-1)
	return float64(i-1) + fraction(v, s.table[i-1], s.table[i])
}

func (s *scale) nearest(v float64) int64 {
	return int64(min(max(math.Round(s.position(v)), 0), float64(s.count-1)))
}

// decode returns the value at a coordinate. It never leaves the bounds, and meets them exactly.
func (s *scale) decode(u float64) float64 {
	var v float64
	switch width := s.high - s.low; {
	case s.count > 0:
		return s.at(s.rankAt(u))
	case !(u > 0):
		return s.low
	case u >= 1:
		return s.high
	case s.log:
		v = math.Exp(s.logLow + u*s.logWidth)
	case floats.Finite(width):
		v = s.low + u*width
	default:
		v = (1-u)*s.low + u*s.high
	}
	return unsigned(min(max(v, s.low), s.high))
}

// encode returns the coordinate of any number, which is outside [0, 1] if the number is outside
// the bounds, and not finite if the scale has no place for it.
func (s *scale) encode(v float64) float64 {
	switch {
	case s.log:
		return (math.Log(v) - s.logLow) / s.logWidth
	case s.count == 0:
		return fraction(v, s.low, s.high)
	case s.contains(v):
		return s.centre(s.nearest(v))
	}
	return (s.position(v) + 0.5) / float64(s.count)
}

func (s *scale) contains(v float64) bool {
	return v >= s.low && v <= s.high && (s.count == 0 || s.at(s.nearest(v)) == v)
}

// tidy returns the discrete value that v equals but for rounding, or else v.
func (s *scale) tidy(v float64) float64 {
	if s.count > 0 {
		if w := s.at(s.nearest(v)); math.Abs(v-w) <= max(1e-14*math.Abs(w), 1e-9*min(s.step, s.high-s.low)) {
			return w
		}
	}
	return v
}

// fraction returns (v-a)/(b-a), even where b-a overflows.
func fraction(v, a, b float64) float64 {
	if floats.Finite(b - a) {
		return (v - a) / (b - a)
	}
	return (v/2 - a/2) / (b/2 - a/2)
}

// exactPowers is the largest power of ten that a float64 holds exactly.
const exactPowers = 22

// A decimalGrid holds the numbers (origin + i·stride)·10^exp. Summing in integers and scaling
// once gives the float64 that the decimal would be parsed to, where 0.1+0.2 does not.
type decimalGrid struct {
	origin, stride int64
	exp            int
}

// newDecimalGrid returns the zero grid if the numbers need more digits than a float64 has.
func newDecimalGrid(low, high, step float64) decimalGrid {
	origin, lowExp := decimal(low)
	stride, exp := decimal(step)
	if origin == 0 {
		lowExp = exp
	}
	g := decimalGrid{origin, stride, min(lowExp, exp)}
	if !((max(math.Abs(low), math.Abs(high))+step)/math.Pow10(g.exp) < 1<<53) {
		return decimalGrid{}
	}
	g.origin *= int64(math.Pow10(lowExp - g.exp))
	g.stride *= int64(math.Pow10(exp - g.exp))
	return g
}

func (g decimalGrid) at(i int64) float64 {
	digits := g.origin + i*g.stride
	switch {
	case g.exp >= 0 && g.exp <= exactPowers:
		return float64(digits) * math.Pow10(g.exp)
	case g.exp < 0 && g.exp >= -exactPowers:
		return float64(digits) / math.Pow10(-g.exp)
	}
	v, _ := strconv.ParseFloat(strconv.FormatInt(digits, 10)+"e"+strconv.Itoa(g.exp), 64) // ±Inf on overflow
	return v
}

// decimal returns the shortest digits·10^exp that reads as the finite number v.
func decimal(v float64) (digits int64, exp int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	whole, decimals, _ := strings.Cut(mantissa, ".")
	digits, _ = strconv.ParseInt(whole+decimals, 10, 64)
	exp, _ = strconv.Atoi(exponent)
	return digits, exp - len(decimals)
}
