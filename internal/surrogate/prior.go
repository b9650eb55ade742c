package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/kriging"
	"github.com/bopro-go/bopro/internal/tuning"
)

// A prior is what a model expects of its hyperparameters.
type prior struct {
	*tuning.Constants
	layout       *layout
	scale, doubt float64 // the expected length scale, and the standard deviation of its logarithm
	factorDoubt  float64 // the same for a factor's weights
	roughness    float64 // from 0 to 1: how far the function is expected to be rugged and additive
}

// factor returns the expected weights of factor k. They add up to about the same whatever their number.
func (p *prior) factor(k int) kriging.Factor {
	d := float64(len(p.layout.axes))
	switch {
	case p.layout.ordered(k):
		return kriging.Factor{Jump: p.LevelJump / d, Slope: p.LevelSlope / d}
	case p.layout.axes[p.layout.factors[k]].Levels == 2:
		return kriging.Factor{Jump: p.SwitchJump / d}
	}
	return kriging.Factor{Jump: p.OptionJump / d}
}

// start returns where a first fit starts.
func (p *prior) start() *kriging.Hyper {
	h := &kriging.Hyper{
		Variance: 1, Noise: 1e-3 * math.Pow(p.RoughNoise/1e-3, p.roughness),
		LengthScales: slices.Repeat([]float64{p.scale}, len(p.layout.smooth)),
	}
	for k := range p.layout.factors {
		h.Factors = append(h.Factors, p.factor(k))
	}
	if p.roughness > 0 && p.AdditiveOdds > 0 {
		h.AdditiveShare, h.AdditiveRange = p.AdditiveOdds/(1+p.AdditiveOdds), additiveRanges[0]
	}
	return h
}

// density is a [kriging.Prior].
func (p *prior) density(h, g *kriging.Hyper) float64 {
	total := p.lengthScales(h.LengthScales, g.LengthScales)
	logNormal := func(value, centre, doubt, weight float64) (slope float64) {
		z := math.Log(value/centre) / doubt
		total -= weight * z * z / 2
		return -weight * z / doubt
	}
	for k, f := range h.Factors {
		want := p.factor(k)
		if g.Factors[k].Jump += logNormal(f.Jump, want.Jump, p.factorDoubt, 1); f.Slope > 0 {
			g.Factors[k].Slope += logNormal(f.Slope, want.Slope, p.factorDoubt, 1)
		}
	}
	if a := h.AdditiveShare; a > 0 && p.roughness > 0 {
		g.AdditiveShare += logNormal(a/(1-a), p.AdditiveOdds, p.AdditiveDoubt, p.roughness) / (a * (1 - a))
	}
	if h.FeatureVariance > 0 {
		g.FeatureVariance += logNormal(h.FeatureVariance, 1, p.RelatedDoubt, 1)
	}
	// A smooth function leans towards no noise, and a rugged one towards some.
	noise, smoothness := h.Noise/h.Variance, 1-p.roughness
	g.Noise += logNormal(noise, p.RoughNoise, p.RoughNoiseDoubt, p.roughness) - smoothness*(p.NoiseLean+noise)
	return total - smoothness*(p.NoiseLean*math.Log(noise)+noise)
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
	z := (mean - math.Log(p.scale)) / p.doubt
	density, byMean := -z*z/2, -z/p.doubt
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
