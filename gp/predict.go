package gp

import (
	"fmt"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
)

// Predict writes the posterior mean and variance of the function, without observation noise, at
// each of the points x. A nil variance is skipped, which cuts the cost from n² to n a point.
// Both are NaN at a point that has a NaN. Working memory does not depend on the number of points.
func (m *Model) Predict(mean, variance, x []float64) {
	m.checkPoints(x, len(mean))
	if variance != nil && len(variance) != len(mean) {
		panic(fmt.Sprintf("gp: %d variances for %d means", len(variance), len(mean)))
	}
	m.process.Predict(mean, variance, x)
	dataset.PassNaN(mean, variance, x)
}

// PredictGradient returns what Predict gives at one point, and writes the gradients of both by
// the point's coordinates. Those by labels are zero.
func (m *Model) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	m.checkPoints(x, 1)
	m.checkPoints(dMean, 1)
	m.checkPoints(dVariance, 1)
	for _, v := range x {
		if v != v {
			for d := range x {
				dMean[d], dVariance[d] = v, v
			}
			return v, v
		}
	}
	for _, d := range m.process.Options.Categorical {
		dMean[d], dVariance[d] = 0, 0
	}
	return m.process.PredictGradient(dMean, dVariance, x)
}

// LeaveOneOut writes, for each point of the data, what Predict would give there had that
// observation been left out, with the same hyperparameters. It costs O(n³) in all.
func (m *Model) LeaveOneOut(mean, variance []float64) {
	x := m.process.Data().X
	m.checkPoints(x, len(mean))
	m.checkPoints(x, len(variance))
	m.process.LeaveOneOut(mean, variance)
}
