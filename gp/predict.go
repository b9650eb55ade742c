package gp

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/panel"
	"github.com/bopro-go/bopro/internal/simd"
)

// minFraction is the least part of the variance that a prediction keeps. Less is rounding error.
const minFraction = 1e-15

// Predict writes the posterior mean and variance of the function, without observation noise, at
// each of the points x. A nil variance is skipped, which cuts the cost from n² to n a point.
// Working memory does not depend on the number of points.
func (m *Model) Predict(mean, variance, x []float64) {
	m.checkPoints(x, len(mean))
	if variance != nil && len(variance) != len(mean) {
		panic(fmt.Sprintf("gp: %d variances for %d means", len(variance), len(mean)))
	}
	w := borrow()
	defer w.release()
	h, n, width, panels := &m.hyper, m.Len(), simd.Width(), simd.Panels(m.Len())
	w.block = panel.Resize(w.block, panels*width*width)
	for at := 0; at < len(mean); at += width {
		lanes := min(width, len(mean)-at)
		points := x[at*m.dim:][:lanes*m.dim]
		w.query = panel.Pack(w.query, points, m.x, m.main.scale)
		simd.Distances(panels, m.dim, m.main.points, w.query, w.block)
		m.Options.Kernel.Profile(w.block[:n*width], nil, 1-h.AdditiveShare)
		if h.AdditiveShare > 0 {
			w.query = panel.Pack(w.query, points, m.x, m.terms.scale)
			m.addTerms(w, wendland, panels, w.query, w.block)
		}
		w.sums = panel.Zeros(w.sums, 2*width)
		simd.Combine(m.alpha[:n], w.block, w.sums)
		for lane, v := range w.sums[:lanes] {
			mean[at+lane] = h.Mean + v
		}
		if variance != nil {
			m.factor.SolvePanel(w.block)
			simd.Dots(n, w.block, w.block, w.sums[width:])
			for lane, v := range w.sums[width:][:lanes] {
				variance[at+lane] = h.Variance * max(1-v, minFraction)
			}
		}
	}
}

// correlate sets w.column to the correlations of one point with the data, w.slopes to the
// kernel's slopes, and w.point to the point in the kernel's frame.
func (m *Model) correlate(w *workspace, x []float64) {
	size := simd.Padded(m.Len())
	w.column, w.slopes, w.point = panel.Resize(w.column, size), panel.Resize(w.slopes, size), w.point[:0]
	for d, s := range m.main.scale {
		w.point = append(w.point, (x[d]-m.x[d])*s)
	}
	simd.PointDistances(simd.Panels(size), m.main.points, w.point, w.column)
	m.Options.Kernel.Profile(w.column, w.slopes, 1-m.hyper.AdditiveShare)
	if m.hyper.AdditiveShare > 0 {
		share, scale := m.hyper.AdditiveShare/float64(m.dim), m.terms.scale[0]
		for i := range m.y {
			total := 0.0
			for d, v := range m.x[i*m.dim:][:len(x)] {
				if s := math.Abs(x[d]-v) * scale; s < 1 {
					u2 := (1 - s) * (1 - s)
					total += u2 * u2 * (1 - s) * ((8*s+5)*s + 1)
				}
			}
			w.column[i] += share * total
		}
	}
}

// PredictGradient returns what Predict gives at one point, and writes the gradients of both by
// the point's coordinates.
func (m *Model) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	m.checkPoints(x, 1)
	m.checkPoints(dMean, 1)
	m.checkPoints(dVariance, 1)
	w := borrow()
	defer w.release()
	m.correlate(w, x)
	h := &m.hyper
	mean = h.Mean + dot(m.alpha, w.column)
	m.factor.Forward(w.column)
	variance = h.Variance * max(1-dot(w.column, w.column), minFraction)
	m.factor.Backward(w.column)
	m.slope(w, dMean, m.alpha, 1)
	m.slope(w, dVariance, w.column, -2*h.Variance)
	if h.AdditiveShare > 0 {
		scale := m.terms.scale[0]
		factor := -14 * h.AdditiveShare / float64(m.dim) * scale
		for i := range m.y {
			byMean, byVariance := factor*m.alpha[i], -2*h.Variance*factor*w.column[i]
			for d, v := range m.x[i*m.dim:][:len(x)] {
				t := (x[d] - v) * scale
				if s := math.Abs(t); s < 1 {
					u2 := (1 - s) * (1 - s)
					t *= u2 * u2 * (4*s + 1)
					dMean[d] += byMean * t
					dVariance[d] += byVariance * t
				}
			}
		}
	}
	return mean, variance
}

// slope sets dst to factor times the gradient of Σ weights[i]·kernel(x, point i), after correlate.
func (m *Model) slope(w *workspace, dst, weights []float64, factor float64) {
	width := simd.Width()
	w.block = append(w.block[:0], weights...)
	simd.Multiply(len(weights)/width, w.block, w.slopes)
	w.sums = panel.Zeros(w.sums, m.dim)
	for top := 0; top < len(weights); top += width {
		simd.SubRowDots(m.main.points[top*m.dim:], w.block[top:], w.sums)
	}
	total := sum(w.block)
	for d, v := range w.sums {
		dst[d] = -factor * m.main.scale[d] * (total*w.point[d] + v)
	}
}

// LeaveOneOut writes, for each point of the data, what Predict would give there had that
// observation been left out, with the same hyperparameters. It costs O(n³) in all.
func (m *Model) LeaveOneOut(mean, variance []float64) {
	m.checkPoints(m.x, len(mean))
	m.checkPoints(m.x, len(variance))
	w := borrow()
	defer w.release()
	h := &m.hyper
	w.solved = m.factor.Invert(&w.inverse, w.solved)
	for i, y := range m.y {
		precision := *w.inverse.At(i, i)
		mean[i] = y - m.alpha[i]/precision
		variance[i] = max(h.Variance/precision-h.Noise, h.Variance*minFraction)
	}
}
