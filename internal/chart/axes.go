package chart

import (
	"fmt"
	"math"
)

const (
	anchorStart  = `text-anchor="start"`
	anchorMiddle = `text-anchor="middle"`
	anchorEnd    = `text-anchor="end"`
)

func (cv *canvas) drawAxes() {
	cv.printf(`<path fill="none" stroke="%s" d="`, gridInk)
	if len(cv.x.Categories) == 0 {
		for _, t := range cv.xTicks {
			cv.printf("M%.1f %.1fV%.1f", cv.x.pinned(t.value), cv.top, cv.bottom)
		}
	}
	if len(cv.y.Categories) == 0 {
		for _, t := range cv.yTicks {
			cv.printf("M%.1f %.1fH%.1f", cv.left, cv.y.pinned(t.value), cv.right)
		}
	}
	cv.printf(`"/>`+"\n"+`<path fill="none" stroke="%s" d="M%.1f %.1fV%.1fH%.1f"/>`+"\n", axisInk, cv.left, cv.top, cv.bottom, cv.right)

	cv.drawXTicks()
	for _, t := range spaced(cv.yTicks, cv.y, 13) {
		cv.label(cv.left-8, cv.y.pinned(t.value)+4, anchorEnd, t.label, cv.yLabelWidth)
	}
	if cv.x.Label != "" {
		cv.label((cv.left+cv.right)/2, cv.height-margin+2, anchorMiddle, cv.x.Label, cv.right-cv.left)
	}
	if cv.y.Label != "" {
		x, y := margin+8, (cv.top+cv.bottom)/2
		cv.label(x, y, anchorMiddle+rotated(-90, x, y), cv.y.Label, cv.bottom-cv.top+2*margin)
	}
}

func (cv *canvas) drawXTicks() {
	if cv.slanted {
		for _, t := range spaced(cv.xTicks, cv.x, 18) {
			x, y := cv.x.pinned(t.value)+4, cv.bottom+14
			cv.label(x, y, anchorEnd+rotated(-40, x, y), t.label, min(slantWidth, x*1.25))
		}
		return
	}
	for _, t := range spaced(cv.xTicks, cv.x, widest(cv.xTicks)+3) {
		half := textWidth(t.label) / 2
		x := max(min(cv.x.pinned(t.value), cv.width-half-2), half+2)
		cv.label(x, cv.bottom+18, anchorMiddle, t.label, cv.width)
	}
}

// spaced drops ticks until no two are closer than gap pixels.
func spaced(ticks []tick, s scale, gap float64) []tick {
	var kept []tick
	last := math.Inf(1)
	for _, t := range ticks {
		if at := s.pinned(t.value); math.Abs(at-last) >= gap {
			kept, last = append(kept, t), at
		}
	}
	return kept
}

func rotated(degrees int, x, y float64) string {
	return fmt.Sprintf(` transform="rotate(%d %.1f %.1f)"`, degrees, x, y)
}
