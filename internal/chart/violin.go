package chart

import (
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Violin shows how a sample is spread at one category: its density from least to greatest, a bar
// over the middle half, a line at the median and a white dot at the mean. All are taken along the
// axis, so on a log axis the mean is geometric. It lies on its side if the categories are on Y.
type Violin struct {
	Name     string
	Color    Color
	Category int
	Values   []float64
}

func (Violin) check() error { return nil }

func (v Violin) cover(e *extents) { e.values().add(v.Values...) }

func (v Violin) key() legendKey { return swatch(v.Name, v.Color) }

func (v Violin) draw(cv *canvas) {
	categories, values := cv.roles()
	var sample []float64 // in pixels, where no magnitude can overflow
	var sum float64
	for _, x := range v.Values {
		if values.places(x) {
			sample = append(sample, values.pinned(x))
			sum += values.pinned(x)
		}
	}
	if len(sample) == 0 {
		return
	}
	slices.Sort(sample)
	at, half := categories.pinned(float64(v.Category)), min(categories.slot()*0.44, 48)

	places, heights := density(sample)
	outline := make([]string, 2*len(places))
	for i, p := range places {
		outline[i] = cv.point(at-half*heights[i], p)
		outline[len(outline)-1-i] = cv.point(at+half*heights[i], p)
	}
	color, median := v.Color.hex(), floats.Quantile(sample, 0.5)
	cv.printf(`<path fill="%s" fill-opacity=".28" stroke="%[1]s" stroke-linejoin="round" d="M%sz"/>`+"\n", color, strings.Join(outline, " "))
	cv.printf(`<path stroke="%s" stroke-width="5" d="M%s %s"/>`+"\n", color, cv.point(at, floats.Quantile(sample, 0.25)), cv.point(at, floats.Quantile(sample, 0.75)))
	cv.printf(`<path stroke="%s" stroke-width="2" d="M%s %s"/>`+"\n", ink, cv.point(at-half/2, median), cv.point(at+half/2, median))
	cv.printf(`<circle transform="translate(%s)" r="3" fill="#fff" stroke="%s"/>`+"\n", cv.point(at, sum/float64(len(sample))), ink)
}

// density returns a Gaussian kernel estimate across a sorted sample of pixels, scaled to a peak of 1.
// The bandwidth is Silverman's rule on the interquartile range, and no less than the grid's step.
func density(sorted []float64) (places, heights []float64) {
	const steps = 60
	low, step := sorted[0], (sorted[len(sorted)-1]-sorted[0])/steps
	spread := (floats.Quantile(sorted, 0.75) - floats.Quantile(sorted, 0.25)) / 1.34
	bandwidth := max(0.9*spread*math.Pow(float64(len(sorted)), -0.2), 2*step, 2)
	for i := range steps + 1 {
		p, h := low+float64(i)*step, 0.0
		for _, x := range sorted {
			z := (p - x) / bandwidth
			h += math.Exp(-z * z / 2)
		}
		places, heights = append(places, p), append(heights, h)
	}
	peak := slices.Max(heights)
	for i := range heights {
		heights[i] /= peak
	}
	return places, heights
}
