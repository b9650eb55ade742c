package chart

import (
	"cmp"
	"math"
)

// A Shape is the mark of a Scatter.
type Shape int

// The shapes.
const (
	Dot Shape = iota
	Cross
	Diamond // large, to single a point out
)

// A Scatter marks points. The more there are, the smaller and fainter each is.
type Scatter struct {
	Name      string
	Color     Color
	Shape     Shape
	X, Y      []float64
	Low, High []float64 // optional: a vertical whisker through each point
	Tooltips  []string  // optional: a tooltip for each point
}

func (s Scatter) check() error {
	return cmp.Or(paired("X and Y", s.X, s.Y), paired("Low and High", s.Low, s.High), sameLength(len(s.X), len(s.Low), len(s.Tooltips)))
}

func (s Scatter) cover(e *extents) {
	Line{X: s.X, Y: s.Y, Low: s.Low, High: s.High}.cover(e)
}

func (s Scatter) key() legendKey {
	return legendKey{s.Name, func(cv *canvas, x, y float64) {
		s.openGroup(cv, 0.9)
		s.Shape.draw(cv, x, y, 3.5)
		cv.printf("</g>\n")
	}}
}

func (s Scatter) openGroup(cv *canvas, opacity float64) {
	cv.printf(`<g fill="%s" fill-opacity="%.2f"`, s.Color.hex(), opacity)
	switch s.Shape {
	case Cross:
		cv.printf(` stroke="%s" stroke-width="1.4" stroke-opacity="%.2f"`, s.Color.hex(), opacity)
	case Diamond:
		cv.printf(` stroke="#fff" stroke-width="1.2"`)
	}
	cv.printf(">")
}

func (sh Shape) draw(cv *canvas, x, y, r float64) {
	switch sh {
	case Cross:
		cv.printf(`<path d="M%.1f %.1fl%.1f %.1[3]fm0-%.1[3]fl-%.1[3]f %.1[3]f"/>`, x-r, y-r, 2*r)
	case Diamond:
		cv.printf(`<path d="M%.1f %.1fl7 7-7 7-7-7z"/>`, x, y-7)
	default:
		cv.printf(`<circle cx="%.1f" cy="%.1f" r="%.1f"/>`, x, y, r)
	}
}

func (s Scatter) draw(cv *canvas) {
	crowd := math.Log10(float64(max(len(s.X), 1)))
	radius, opacity := max(1.7, 4-0.75*crowd), max(0.3, 1-0.22*crowd)
	if s.Shape == Diamond || len(s.Low) > 0 {
		radius, opacity = 4, 1
	}
	s.openGroup(cv, opacity)
	for i := range s.X {
		if !cv.x.places(s.X[i]) || !cv.y.places(s.Y[i]) {
			continue
		}
		x, y := cv.x.pinned(s.X[i]), cv.y.pinned(s.Y[i])
		if len(s.Low) > 0 && !math.IsNaN(s.Low[i]) && !math.IsNaN(s.High[i]) {
			cv.printf(`<path stroke="%s" stroke-width="5" stroke-opacity=".25" d="M%.1f %.1fV%.1f"/>`, s.Color.hex(), x, cv.y.pinned(s.Low[i]), cv.y.pinned(s.High[i]))
		}
		if len(s.Tooltips) > 0 {
			cv.printf("<g><title>%s</title>", escape(s.Tooltips[i]))
		}
		if dx, dy := sign(cv.x.pixel(s.X[i])-x), sign(cv.y.pixel(s.Y[i])-y); dx != 0 || dy != 0 {
			drawPointer(cv, x, y, dx, dy)
		} else {
			s.Shape.draw(cv, x, y, radius)
		}
		if len(s.Tooltips) > 0 {
			cv.printf("</g>")
		}
	}
	cv.printf("</g>\n")
}

func sign(v float64) float64 { return float64(cmp.Compare(v, 0)) }

// drawPointer draws a triangle that points from the edge of the plot towards a point beyond it.
func drawPointer(cv *canvas, x, y, dx, dy float64) {
	const r = 4
	cv.printf(`<path fill-opacity=".9" d="M%.1f %.1f %.1f %.1f %.1f %.1fz"/>`,
		x+r*dx, y+r*dy, x-r*(dx+dy), y-r*(dy-dx), x-r*(dx-dy), y-r*(dy+dx))
}
