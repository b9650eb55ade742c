package chart

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
)

const (
	margin     = 16.0
	lineHeight = 20.0
	slantWidth = 110.0 // the most that a slanted category label shows
)

// A canvas is a chart that has been laid out, and its SVG so far.
type canvas struct {
	buf                      bytes.Buffer
	width, height            float64
	left, right, top, bottom float64 // of the plot
	x, y                     scale
	xTicks, yTicks           []tick
	yLabelWidth              float64
	slanted                  bool // X's categories are too long to lie side by side
	legend                   []placedKey
	bars, barsDrawn          int
}

// newCanvas lays the chart out: the plot gets the width that the labels leave, and the height grows
// to hold everything.
func newCanvas(c Chart, ext extents, keys []legendKey) *canvas {
	cv := &canvas{
		width: float64(max(cmp.Or(c.Width, 720), 200)),
		x:     newScale(ext.x), y: newScale(ext.y),
		bars: ext.bars,
	}
	cv.top = margin
	if c.Title != "" {
		cv.top += 26
	}
	cv.top += cv.placeLegend(keys, cv.top)

	plotHeight := 280
	if rows := len(c.Y.Categories); rows > 0 {
		plotHeight = rows * max(30, 18*ext.bars+10)
	}
	plotHeight = max(cmp.Or(c.Height, plotHeight), 30)
	cv.bottom = cv.top + float64(plotHeight)
	cv.y.from, cv.y.to = cv.bottom, cv.top
	if cv.horizontal() {
		cv.y.from, cv.y.to = cv.top, cv.bottom
	}
	cv.yTicks = cv.y.ticks(max(3, plotHeight/48))
	cv.yLabelWidth = min(widest(cv.yTicks), cv.width*0.4)

	cv.left, cv.right = margin+cv.yLabelWidth+8, cv.width-margin-8
	if c.Y.Label != "" {
		cv.left += lineHeight
	}
	if ext.bars > 0 && cv.horizontal() {
		cv.right -= 40 // for the label at the end of the longest bar
	}
	cv.x.from, cv.x.to = cv.left, cv.right
	cv.xTicks = cv.x.ticks(max(3, int(cv.right-cv.left)/80))

	cv.height = cv.bottom + lineHeight + margin - 4
	if w := widest(cv.xTicks); len(c.X.Categories) > 0 && w+4 > cv.x.slot() {
		cv.slanted = true
		cv.height += math.Ceil(min(w, slantWidth) * 0.6)
	}
	if c.X.Label != "" {
		cv.height += lineHeight
	}
	return cv
}

func widest(ticks []tick) float64 {
	var w float64
	for _, t := range ticks {
		w = max(w, textWidth(t.label))
	}
	return w
}

// horizontal reports whether bars and violins lie on their side.
func (cv *canvas) horizontal() bool { return len(cv.y.Categories) > 0 }

// roles returns the scales of categories and of values.
func (cv *canvas) roles() (categories, values scale) {
	if cv.horizontal() {
		return cv.y, cv.x
	}
	return cv.x, cv.y
}

// point formats for a path the pixel at the given places on the category and value axes.
func (cv *canvas) point(category, value float64) string {
	if cv.horizontal() {
		category, value = value, category
	}
	return fmt.Sprintf("%.1f %.1f", category, value)
}

func (cv *canvas) printf(format string, args ...any) { fmt.Fprintf(&cv.buf, format, args...) }

// label draws text no wider than width. What is cut off shows in a tooltip.
func (cv *canvas) label(x, y float64, attributes, text string, width float64) {
	shown, tooltip := fit(text, width), ""
	if shown != text {
		tooltip = "<title>" + escape(Shorten(text, 200)) + "</title>"
	}
	cv.printf(`<text x="%.1f" y="%.1f" %s>%s%s</text>`+"\n", x, y, attributes, tooltip, escape(shown))
}
