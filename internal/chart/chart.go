// Package chart draws charts as SVG, and frames them with text and tables as an HTML page.
//
// The output holds no script and refers to no other file. Every string is plain text and is
// escaped here. Numbers may have any finite magnitude; a point that its axis cannot place (NaN, an
// infinity, or zero or less on a log axis) is left out.
package chart

import (
	"fmt"
	"io"
)

// A Chart is a stack of layers on two axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Layers []Layer // drawn in order; the named ones make the legend

	// Width is in pixels; 0 means 720.
	Width int
	// Height is that of the plot alone, without title, legend and labels. 0 means 280 pixels,
	// or room for every row if Y has categories.
	Height int
}

// A Layer is a Line, Scatter, Bars or Violin.
type Layer interface {
	// check reports slices whose lengths disagree.
	check() error
	// cover widens the extents to hold the layer.
	cover(*extents)
	draw(*canvas)
	key() legendKey
}

// WriteSVG writes the chart as a stand-alone SVG file. It has a white background of its own, and so
// reads the same on light and dark pages.
func (c Chart) WriteSVG(w io.Writer) error {
	svg, err := c.render()
	if err != nil {
		return err
	}
	_, err = w.Write(svg)
	return err
}

func (c Chart) render() ([]byte, error) {
	ext := extents{x: newExtent(c.X), y: newExtent(c.Y)}
	var keys []legendKey
	for i, layer := range c.Layers {
		if err := layer.check(); err != nil {
			return nil, fmt.Errorf("chart %q, layer %d: %w", c.Title, i, err)
		}
		layer.cover(&ext)
		if k := layer.key(); k.name != "" {
			keys = append(keys, k)
		}
	}

	cv := newCanvas(c, ext, keys)
	cv.printf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="%s" width="%.0f" height="%.0f" viewBox="0 0 %.0[2]f %.0[3]f" font-family="%s" font-size="%d" fill="%s">`+"\n",
		escape(c.Title), cv.width, cv.height, fontFamily, fontSize, mutedInk)
	cv.printf(`<rect width="100%%" height="100%%" rx="8" fill="#fff"/>` + "\n")
	if c.Title != "" {
		cv.label(margin, margin+12, `font-size="14" font-weight="600" fill="`+ink+`"`, c.Title, (cv.width-2*margin)/1.2)
	}
	cv.drawLegend()
	cv.drawAxes()
	for _, layer := range c.Layers {
		layer.draw(cv)
	}
	cv.printf("</svg>\n")
	return cv.buf.Bytes(), nil
}

// sameLength checks that every optional slice is empty or as long as the data.
func sameLength(n int, optional ...int) error {
	for _, m := range optional {
		if m != 0 && m != n {
			return fmt.Errorf("%d entries given for %d points", m, n)
		}
	}
	return nil
}

// paired checks two slices that only make sense together.
func paired(names string, a, b []float64) error {
	if len(a) != len(b) {
		return fmt.Errorf("%s have lengths %d and %d", names, len(a), len(b))
	}
	return nil
}
