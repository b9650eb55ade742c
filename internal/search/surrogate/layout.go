package surrogate

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/frame"
)

// A layout says how a model sees the axes: some as smooth inputs, in a frame, and the rest as factors.
type layout struct {
	axes            []search.Axis
	smooth, factors []int
	frame           frame.Frame
}

func newLayout(axes []search.Axis) layout {
	l := layout{axes: axes}
	for i, a := range axes {
		if a.Kind == search.Unordered {
			l.factors = append(l.factors, i)
		} else {
			l.smooth = append(l.smooth, i)
		}
	}
	return l
}

// rows returns the model's rows for the points x: those very points if it can, or else in spare's memory.
func (l *layout) rows(spare *[]float64, x []float64) []float64 {
	if len(l.frame.Axes) == 0 && (len(l.factors) == 0 || len(l.smooth) == 0) {
		return x
	}
	*spare = l.append((*spare)[:0], x)
	return *spare
}

// append appends the model's rows for the points x.
func (l *layout) append(dst, x []float64) []float64 {
	if len(l.factors) == 0 {
		from := len(dst)
		dst = append(dst, x...)
		l.frame.Apply(dst[from:], len(l.axes))
		return dst
	}
	for point := range slices.Chunk(x, len(l.axes)) {
		from := len(dst)
		dst = append(dst, point...)
		if row := dst[from:]; len(l.smooth) > 0 {
			l.frame.Apply(row, len(row))
			for k, axis := range l.smooth {
				row[k] = row[axis]
			}
			for k, axis := range l.factors {
				row[len(l.smooth)+k] = point[axis]
			}
		}
	}
	return dst
}

// unfold writes to dst, by axis of the cube, a gradient by the smooth inputs.
func (l *layout) unfold(dst, gradient []float64, back frame.Frame) {
	clear(dst)
	for k, axis := range l.smooth {
		dst[axis] = gradient[k]
	}
	back.Apply(dst, len(dst))
}

// byAxis returns, by axis of the cube, numbers that are in the order of a row.
func (l *layout) byAxis(row []float64) []float64 {
	dst := make([]float64, len(l.axes))
	for k, axis := range slices.Concat(l.smooth, l.factors) {
		dst[axis] = row[k]
	}
	return dst
}

// scales returns a length scale for each axis. Two options count as 1 apart.
func (l *layout) scales(h *kriging.Hyper) []float64 { return l.byAxis(h.LengthScales) }

// categorical returns the places of the factors in a row.
func (l *layout) categorical() []int {
	places := make([]int, len(l.factors))
	for k := range places {
		places[k] = len(l.smooth) + k
	}
	return places
}

// SquaredDistance returns that between two points, in the length scales of each axis.
func SquaredDistance(axes []search.Axis, scales, a, b []float64) (sum float64) {
	for i, scale := range scales {
		gap := a[i] - b[i]
		if axes[i].Kind == search.Unordered && gap != 0 {
			gap = 1
		}
		gap /= scale
		sum += gap * gap
	}
	return sum
}
