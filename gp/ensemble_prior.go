package gp

import (
	"math"

	"github.com/bopro-go/bopro/kernel"
)

// A member's hyperparameters are functions of independent standard normal variables. These come first.
const (
	zNoise = iota
	zRoughness
	zAdditive
	zSlopes
	zSpread // from here on, a change alters every input's term
	zLinear
	zRange
	zSmoothness
	zBends
	sharedVariables
)

// These follow, for each input.
const (
	zRelevance = iota
	zBend
	inputVariables
)

// A hyperprior holds the medians of the hyperparameters that depend on the kind of function. These and the
// constants below were fitted to the searches of docs/benchmarks/search.md.
type hyperprior struct {
	additiveOdds float64 // the inputs' own terms against their interactions
	reach        float64 // the range of those terms
	spread       float64 // the standard deviation of an input's log relevance: higher lets a few carry everything
	bend         float64 // that of the logarithm of its warp's bend
	smooth       bool    // the terms are always differentiable
}

var (
	generalPrior  = hyperprior{additiveOdds: 0.3, reach: 0.9, spread: 1.7, bend: 0.4}
	additivePrior = hyperprior{additiveOdds: 100, reach: 0.4, spread: 0.4, bend: 0.11, smooth: true}
)

const (
	roughness   = 5    // the sum of the inputs' inverse squared length scales
	labelGap    = 0.35 // the squared distance between two labels, where that across a range is 1
	linearRatio = 3.8  // the variance of an input's slope, against that of its curve
	noiseRatio  = 3e-4 // as a part of the variance

	// Standard deviations of logarithms and logits.
	roughnessStddev = 0.9
	ratioStddev     = 1.6  // of the additive odds, the slopes, the smoothness and the noise
	scaleStddev     = 0.55 // of the range, and of the spreads of relevances and bends

	varianceWeight = 3 // the values that the expected variance is worth

	// The likelihood is raised to the inverse of this, which keeps the members near its peak.
	temperature = 0.36
)

// axis returns an input's term and its relevance, both up to a factor that all inputs share.
func (p *hyperprior) axis(in *Input, shared, own []float64) (a kernel.Axis, relevance float64) {
	a = kernel.Axis{Low: in.Low, High: in.High, Bend: 1, Range: 1}
	if in.Linear {
		return a, 0
	}
	// The cap keeps the rounding error small when a term is taken out of a sum again.
	relevance = math.Exp(min(max(in.Relevance+p.spread*math.Exp(scaleStddev*shared[zSpread])*own[zRelevance], -100), 12))
	if in.Categorical {
		a.Low, a.High, a.Share = 0, 1, 2*labelGap*relevance
		return a, relevance
	}
	lean := 0.0
	if in.Middle > 0 {
		lean = math.Log(in.Middle / (1 - in.Middle))
	}
	a.Bend = math.Exp(min(max(lean+math.Hypot(p.bend*math.Exp(scaleStddev*shared[zBends]), lean/2)*own[zBend], -100), 100))
	if a.Range, a.Smoothness = p.reach*math.Exp(scaleStddev*shared[zRange]), 1; !p.smooth {
		a.Smoothness = logistic(ratioStddev * shared[zSmoothness])
	}
	a.Share, a.Linear = relevance*max(a.Range, 1), relevance*linearRatio*math.Exp(ratioStddev*shared[zLinear])
	return a, relevance
}

// additiveShare returns the part of the variance that the inputs' own terms have.
func (p *hyperprior) additiveShare(z []float64) float64 {
	return logistic(math.Log(p.additiveOdds) + ratioStddev*z[zAdditive])
}

// noiseOf returns the noise as a part of the variance. The data can raise it more readily than lower it.
func noiseOf(z []float64) float64 {
	loud := max(z[zNoise], 0)
	return noiseRatio*math.Exp(min(ratioStddev*z[zNoise]+loud*loud/2, 20)) + 1e-8
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
