package nearby

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
)

// A Blend has a weight for each of the Estimates.
type Blend [len(Estimates{})]float64

// Plain is the blend that leaves the model's variance as it is.
var Plain = Blend{1}

// Variance returns the weighted sum of the estimates.
func (b *Blend) Variance(e *Estimates) float64 { return floats.Dot(b[:], e[:]) }

// A Trial is a held-out reading's residual, and the estimates of its variance.
type Trial struct {
	Residual  float64
	Estimates Estimates
}

// Before any trial, the logarithms of the weights are normal, round those of expected.
var expected = Blend{0.7, 0.1, 0.1, 0.05, 0.03, 0.01}

const (
	ownStddev   = 0.7 // of the first weight's logarithm
	otherStddev = 1.5
)

// degrees is that of the Student's t by which residuals are scored. It is near normal, but a single wild
// residual does not rule.
const degrees = 30

// Loss returns minus the log density of the trials' residuals, up to a constant, and adds its gradient by the
// logarithms of the weights to the one given, unless that is nil.
func (b *Blend) Loss(trials []Trial, gradient []float64) (loss float64) {
	for i := range trials {
		t := &trials[i]
		variance := b.Variance(&t.Estimates)
		square := t.Residual * t.Residual / variance
		loss += (math.Log(variance/t.Estimates[0]) + (degrees+1)*math.Log1p(square/degrees)) / 2
		slope := (1 - (degrees+1)*square/(degrees+square)) / 2
		for k := range gradient {
			gradient[k] += slope * b[k] * (t.Estimates[k] / variance)
		}
	}
	return loss
}

// Fit returns the most probable blend.
func Fit(trials []Trial) Blend {
	var b Blend
	theta := make([]float64, len(b)) // the logarithms of the weights, less the expected ones
	decode := func(theta []float64) {
		for k, v := range theta {
			b[k] = expected[k] * math.Exp(v)
		}
	}
	var minimizer lbfgsb.Minimizer
	minimizer.Minimize(func(theta, gradient []float64) (value float64) {
		decode(theta)
		for k, v := range theta {
			stddev := otherStddev
			if k == 0 {
				stddev = ownStddev
			}
			gradient[k] = v / stddev / stddev
			value += v * gradient[k] / 2
		}
		return value + b.Loss(trials, gradient)
	}, theta, slices.Repeat([]float64{-12}, len(b)), slices.Repeat([]float64{12}, len(b)), lbfgsb.Options{MaxEvaluations: 40, FirstStep: 0.5, GradientTolerance: 0.05})
	decode(theta)
	return b
}
