package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// A prior is what a single process expects of its hyperparameters.
type prior struct {
	*tuning.Constants
	layout *layout
	scale  float64 // the expected length scale
}

// choiceScale returns the expected length scale of a choice.
func (p *prior) choiceScale() float64 { return math.Sqrt(float64(len(p.layout.axes))) }

// start returns where a first fit starts.
func (p *prior) start() *kriging.Hyper {
	return &kriging.Hyper{
		Variance: 1, Noise: 1e-3,
		LengthScales: slices.Concat(
			slices.Repeat([]float64{p.scale}, len(p.layout.smooth)), slices.Repeat([]float64{p.choiceScale()}, len(p.layout.factors))),
	}
}

// density is a [kriging.Prior]. It leans towards no noise.
func (p *prior) density(h, g *kriging.Hyper) float64 {
	smooth := len(p.layout.smooth)
	total := p.lengthScales(h.LengthScales[:smooth], g.LengthScales[:smooth])
	for d := smooth; d < len(h.LengthScales); d++ {
		z := math.Log(h.LengthScales[d] / p.choiceScale())
		total -= z * z / 2
		g.LengthScales[d] -= z
	}
	noise := h.Noise / h.Variance
	g.Noise -= p.NoiseLean + noise
	return total - p.NoiseLean*math.Log(noise) - noise
}

// lengthScales draws their logarithms to their own mean, by Student's t so that a few may stand
// apart, and that mean to the expected one.
func (p *prior) lengthScales(scales, gradient []float64) float64 {
	if len(scales) == 0 {
		return 0
	}
	const degrees = 6
	n, mean := float64(len(scales)), 0.0
	for _, l := range scales {
		mean += math.Log(l) / n
	}
	z := mean - math.Log(p.scale)
	density, byMean := -z*z/2, -z
	for d, l := range scales {
		t := (math.Log(l) - mean) / p.ScaleSpread
		density -= (degrees + 1) / 2 * math.Log1p(t*t/degrees)
		slope := (degrees + 1) * t / (degrees + t*t) / p.ScaleSpread
		gradient[d] -= slope
		byMean += slope
	}
	for d := range gradient {
		gradient[d] += byMean / n
	}
	return density
}
