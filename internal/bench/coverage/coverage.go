// Package coverage measures how often a product of experts' intervals hold fresh observations.
package coverage

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/poe"
	"github.com/bopro-go/bopro/testfunc"
)

// A Case is a test function, with noise of some standard deviation.
type Case struct {
	Function string
	Noise    float64
}

// Cases returns three functions, each without noise and with noise of about a quarter of its own spread.
func Cases() []Case {
	return []Case{{"hartmann-6", 0}, {"hartmann-6", 0.1}, {"rosenbrock-8", 0}, {"rosenbrock-8", 1e5}, {"ackley-5", 0}, {"ackley-5", 0.5}}
}

// Measure fits a model to 1,200 uniform points, and returns the share of 2,000 fresh observations
// that lie in its central 95% intervals.
func (c Case) Measure(ctx context.Context, o poe.Options, rng *rand.Rand) (float64, error) {
	const known, fresh = 1200, 2000
	f, err := testfunc.ByName(c.Function)
	if err != nil {
		return 0, err
	}
	var x, y []float64
	for range known + fresh {
		for d, low := range f.Low {
			x = append(x, low+(f.High[d]-low)*rng.Float64())
		}
		y = append(y, f.Eval(x[len(x)-f.Dim():])+c.Noise*rng.NormFloat64())
	}
	model := poe.Model{Options: o}
	if err := model.Fit(ctx, x[:known*f.Dim()], y[:known]); err != nil {
		return 0, err
	}
	mean, variance, covered := make([]float64, fresh), make([]float64, fresh), 0.0
	model.Predict(mean, variance, x[known*f.Dim():])
	for i, v := range y[known:] {
		if math.Abs(v-mean[i]) <= 1.96*math.Sqrt(variance[i]+model.Noise()) {
			covered++
		}
	}
	return covered / fresh, nil
}
