package chart

import (
	"cmp"
	"math"
)

// A Line joins points in order. It breaks at a point that cannot be placed.
type Line struct {
	Name      string
	Color     Color
	X, Y      []float64
	Low, High []float64 // optional: a band round the line
	Step      bool      // each value holds until the next X
	Dashed    bool
	Faint     bool // thin and pale, as one of many
	Markers   bool // a dot on every point
}

func (l Line) check() error {
	return cmp.Or(paired("X and Y", l.X, l.Y), paired("Low and High", l.Low, l.High), sameLength(len(l.X), len(l.Low)))
}

func (l Line) cover(e *extents) {
	e.x.add(l.X...)
	e.y.add(l.Y...)
	e.y.add(l.Low...)
	e.y.add(l.High...)
}

func (l Line) key() legendKey {
	return legendKey{l.Name, func(cv *canvas, x, y float64) {
		cv.printf(`<path %s d="M%.1f %.1fh18"/>`+"\n", l.stroke(), x-9, y)
	}}
}

func (l Line) stroke() string {
	width := `stroke-width="2"`
	if l.Faint {
		width = `stroke-opacity=".55"`
	}
	s := `fill="none" stroke="` + l.Color.hex() + `" ` + width + ` stroke-linejoin="round"`
	if l.Dashed {
		s += ` stroke-dasharray="5 3"`
	}
	return s
}

func (l Line) draw(cv *canvas) {
	// A nested svg clips without an id, which would have to be unique in the page.
	cv.printf(`<svg x="%.1f" y="%.1f" width="%.1f" height="%.1f" viewBox="%.1[1]f %.1[2]f %.1[3]f %.1[4]f">`+"\n",
		cv.left, cv.top, cv.right-cv.left, cv.bottom-cv.top)
	start := 0
	for i := 0; i <= len(l.X); i++ {
		if i < len(l.X) && cv.x.places(l.X[i]) && cv.y.places(l.Y[i]) {
			continue
		}
		if i > start {
			l.drawStretch(cv, start, i)
		}
		start = i + 1
	}
	cv.printf("</svg>\n")
}

// drawStretch draws the unbroken run of points from start up to end.
func (l Line) drawStretch(cv *canvas, start, end int) {
	if len(l.Low) > 0 {
		cv.printf(`<path fill="%s" fill-opacity=".15" d="M`, l.Color.hex())
		for _, p := range l.trace(cv, l.High, start, end) {
			cv.printf("%.1f %.1f ", p.x, p.y)
		}
		lower := l.trace(cv, l.Low, start, end)
		for i := len(lower) - 1; i >= 0; i-- {
			cv.printf("%.1f %.1f ", lower[i].x, lower[i].y)
		}
		cv.printf(`z"/>` + "\n")
	}
	cv.printf(`<path %s d="M`, l.stroke())
	for _, p := range l.trace(cv, l.Y, start, end) {
		cv.printf("%.1f %.1f ", p.x, p.y)
	}
	cv.printf(`"/>` + "\n")
	if l.Markers || end-start == 1 {
		for i := start; i < end; i++ {
			cv.printf(`<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s" stroke="#fff"/>`+"\n", cv.x.pixel(l.X[i]), cv.y.pixel(l.Y[i]), l.Color.hex())
		}
	}
}

type pixel struct{ x, y float64 }

// trace returns the corners of the line or of one edge of its band, less those within half a pixel
// of the one before.
func (l Line) trace(cv *canvas, ys []float64, start, end int) []pixel {
	var path []pixel
	for i := start; i < end; i++ {
		y := ys[i]
		if math.IsNaN(y) {
			y = l.Y[i]
		}
		p := pixel{cv.x.pixel(l.X[i]), cv.y.pixel(y)}
		if len(path) > 0 {
			last := path[len(path)-1]
			if i < end-1 && math.Abs(p.x-last.x) < 0.5 && math.Abs(p.y-last.y) < 0.5 {
				continue
			}
			if l.Step {
				path = append(path, pixel{p.x, last.y})
			}
		}
		path = append(path, p)
	}
	return path
}
