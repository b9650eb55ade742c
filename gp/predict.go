package gp

import "github.com/bopro-go/bopro/internal/numeric/dataset"

// Predict writes the posterior mean and variance of the function, without observation noise, at
// each of the points x. A nil variance is skipped, which cuts the cost from n² to n a point.
// Both are NaN at a point that has a NaN. Working memory does not depend on the number of points.
func (m *Model) Predict(mean, variance, x []float64) {
	m.checkPoints(x, len(mean))
	checkVariances(mean, variance)
	m.process.Predict(mean, variance, x)
	dataset.PassNaN(mean, variance, x)
}

// PredictGradient returns what Predict gives at one point, and writes the gradients of both by
// the point's coordinates. Those by labels are zero.
func (m *Model) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	if !beginGradient(&m.process, dMean, dVariance, x) {
		return dMean[0], dMean[0]
	}
	return m.process.PredictGradient(dMean, dVariance, x)
}

// Fitted writes the posterior mean at each point of the data, in O(n). Under noise, the lowest of these
// is a better result to improve on than the lowest value.
func (m *Model) Fitted(mean []float64) {
	m.checkPoints(m.process.Data().X, len(mean))
	for i := range mean {
		mean[i] = m.process.Fitted(i)
	}
}

// LeaveOneOut writes, for each point of the data, what Predict would give there had that
// observation been left out, with the same hyperparameters. It costs O(n³) in all.
func (m *Model) LeaveOneOut(mean, variance []float64) {
	x := m.process.Data().X
	m.checkPoints(x, len(mean))
	m.checkPoints(x, len(variance))
	m.process.LeaveOneOut(mean, variance)
}
