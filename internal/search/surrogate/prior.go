package surrogate

import (
	"math"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/search"
)

// A prior is what a local model or a classifier expects of its hyperparameters.
type prior struct {
	h     *History
	scale float64 // the expected length scale along an ordered axis
}

// choiceScale returns the expected length scale of a choice.
func (p prior) choiceScale() float64 { return math.Sqrt(float64(len(p.h.Axes))) }

// start returns where a first fit starts.
func (p prior) start() gp.Hyper {
	h := gp.Hyper{Variance: 1, Noise: 1e-3, LengthScales: make([]float64, len(p.h.Axes))}
	for d, a := range p.h.Axes {
		if h.LengthScales[d] = p.scale; a.Kind == search.Unordered {
			h.LengthScales[d] = p.choiceScale()
		}
	}
	return h
}

// density is a [gp.Prior]. It leans towards no noise.
func (p prior) density(h gp.Hyper, gradient *gp.Hyper) float64 {
	total := p.orderedScales(h.LengthScales, gradient.LengthScales)
	for d, a := range p.h.Axes {
		if a.Kind == search.Unordered {
			z := math.Log(h.LengthScales[d] / p.choiceScale())
			total -= z * z / 2
			gradient.LengthScales[d] -= z
		}
	}
	noise, lean := h.Noise/h.Variance, p.h.Constants.NoiseLean
	gradient.Noise -= lean + noise
	return total - lean*math.Log(noise) - noise
}

// orderedScales draws the logarithms of the ordered axes' length scales to their own mean, by Student's t so
// that a few may stand apart, and that mean to the expected one.
func (p prior) orderedScales(scales, gradient []float64) float64 {
	if len(p.h.ordered) == 0 {
		return 0
	}
	const degrees = 6
	n, mean, spread := float64(len(p.h.ordered)), 0.0, p.h.Constants.ScaleSpread
	for _, d := range p.h.ordered {
		mean += math.Log(scales[d]) / n
	}
	z := mean - math.Log(p.scale)
	density, byMean := -z*z/2, -z
	for _, d := range p.h.ordered {
		t := (math.Log(scales[d]) - mean) / spread
		density -= (degrees + 1) / 2 * math.Log1p(t*t/degrees)
		slope := (degrees + 1) * t / (degrees + t*t) / spread
		gradient[d] -= slope
		byMean += slope
	}
	for _, d := range p.h.ordered {
		gradient[d] += byMean / n
	}
	return density
}
