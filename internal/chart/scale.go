package chart

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// An Axis is linear unless it is Log or has Categories.
type Axis struct {
	Label      string
	Log        bool
	Integer    bool     // ticks fall on whole numbers only
	Duration   bool     // values are nanoseconds
	Categories []string // category i lies at coordinate i; on Y they run downwards

	// Min and Max fix the range if Min < Max; otherwise it fits the layers. Lines stop at the
	// edge, and points beyond it are drawn on it as triangles.
	Min, Max float64
}

// places reports whether v has a position on the axis.
func (a Axis) places(v float64) bool {
	return floats.Finite(v) && (!a.Log || v > 0)
}

// An extent is the range of the values on one axis.
type extent struct {
	Axis
	low, high float64 // low > high while empty
	grounded  bool    // bars stand on this axis, so it has no padding beyond zero
}

func newExtent(a Axis) extent {
	a.Log = a.Log && len(a.Categories) == 0
	return extent{Axis: a, low: math.Inf(1), high: math.Inf(-1)}
}

func (e *extent) add(values ...float64) {
	for _, v := range values {
		if e.places(v) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

type extents struct {
	x, y extent
	bars int // how many Bars layers share each category
}

// values returns the axis along which bars and violins extend.
func (e *extents) values() *extent {
	if len(e.y.Categories) > 0 {
		return &e.x
	}
	return &e.y
}

// A scale maps an axis to pixels.
type scale struct {
	Axis
	low, high float64 // the ends, as base-10 logarithms on a log axis
	from, to  float64 // their pixels
}

func newScale(e extent) scale {
	s := scale{Axis: e.Axis}
	if n := len(e.Categories); n > 0 {
		s.low, s.high = -0.5, float64(n)-0.5
		return s
	}
	if e.Min < e.Max && e.places(e.Min) && e.places(e.Max) {
		e.low, e.high = e.Min, e.Max
	}
	low, high := e.low, e.high
	switch {
	case low > high:
		low, high = 0, 1
	case e.Log:
		low, high = log10(low), log10(high)
	}

	// Ticks need a range that spans many floating-point numbers.
	size := max(math.Abs(low), math.Abs(high))
	pad := (high/2 - low/2) * 0.08
	switch {
	case e.Log && high-low < 1e-9:
		pad = 0.3
	case low == high && (size == 0 || e.Integer && size < 10):
		pad = 1
	case low == high:
		pad = size / 10
	}
	pad = max(pad, size*1e-14, 1e-320)
	s.low, s.high = max(low-pad, -math.MaxFloat64), min(high+pad, math.MaxFloat64)
	switch {
	case e.grounded && e.Log:
		s.low = math.Floor(s.low)
	case e.grounded && low == 0:
		s.low = 0
	case e.grounded && high == 0:
		s.high = 0
	}
	return s
}

// fraction returns 0 at the low end and 1 at the high end. Halving first keeps differences finite.
func (s scale) fraction(v float64) float64 {
	if s.Log {
		v = log10(max(v, 0))
	}
	return (v/2 - s.low/2) / (s.high/2 - s.low/2)
}

// pixel places v, which may be well outside the plot.
func (s scale) pixel(v float64) float64 { return s.at(min(max(s.fraction(v), -100), 100)) }

// pinned places v, or the edge that it lies beyond.
func (s scale) pinned(v float64) float64 { return s.at(min(max(s.fraction(v), 0), 1)) }

func (s scale) at(fraction float64) float64 { return s.from + fraction*(s.to-s.from) }

// slot returns the pixels that one category takes.
func (s scale) slot() float64 { return math.Abs(s.to-s.from) / float64(max(len(s.Categories), 1)) }

// log10 is right for subnormal numbers too, which math.Log10 is not on every architecture.
func log10(v float64) float64 { return math.Log2(v) * (math.Ln2 / math.Ln10) }
