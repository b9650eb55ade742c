package kriging

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// minFraction is the least part of the variance that a prediction keeps. Less is rounding error.
const minFraction = 1e-15

// Cost returns about how many operations a prediction at one point takes.
func (m *Model) Cost() float64 { return float64(m.Len()) * (float64(m.Len()) + m.pairCost()) }

// Predict writes the posterior mean and variance of the function, without observation noise, at
// each of the points x. A nil variance is skipped, which cuts the cost from n² to n a point.
func (m *Model) Predict(mean, variance, x []float64) {
	panels, cost := simd.Panels(len(mean)), float64(len(mean))*m.Cost()
	if m.Options.Team.Worth(panels, cost) {
		m.Options.Team.Each(panels, cost, func(p int) { m.predictPanel(mean, variance, x, p) })
		return
	}
	for p := range panels { // without the closure, which would allocate
		m.predictPanel(mean, variance, x, p)
	}
}

func (m *Model) predictPanel(mean, variance, x []float64, p int) {
	w := borrow()
	defer w.release()
	h, n, width := &m.hyper, m.Len(), simd.Width()
	at := p * width
	lanes := min(width, len(mean)-at)
	x = x[at*m.dim:][:lanes*m.dim]
	w.block, w.query = panel.Resize(w.block, simd.Padded(n)*width), m.pack(w.query, x, m.main.scale)
	m.tabulate(&w.tables, x)
	m.kernelPart(w, n, w.query, w.block, nil)
	if h.AdditiveShare > 0 {
		w.query = m.pack(w.query, x, m.terms.scale)
		m.bumps(w, wendland, n, w.query, w.block)
	}
	w.sums = panel.Zeros(w.sums, 2*width)
	simd.Combine(m.alpha[:n], w.block, w.sums)
	for lane, v := range w.sums[:lanes] {
		mean[at+lane] = h.Mean + v
	}
	if variance != nil {
		m.factor.SolvePanel(w.block, lanes)
		simd.Dots(n, w.block, w.block, w.sums[width:])
		for lane, v := range w.sums[width:][:lanes] {
			variance[at+lane] = h.Variance * max(1-v, minFraction)
		}
	}
}

// PredictGradient returns what Predict gives at one point, and writes the gradients of both by
// its smooth inputs.
func (m *Model) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	w := borrow()
	defer w.release()
	m.correlate(w, x)
	h := &m.hyper
	mean = h.Mean + floats.Dot(m.alpha, w.column)
	m.factor.Forward(w.column)
	variance = h.Variance * max(1-floats.Dot(w.column, w.column), minFraction)
	if len(h.LengthScales) == 0 {
		return mean, variance
	}
	m.factor.Backward(w.column)
	m.slope(w, dMean, m.alpha, 1)
	m.slope(w, dVariance, w.column, -2*h.Variance)
	if h.AdditiveShare > 0 {
		scale, smooth := 1/h.AdditiveRange, x[:len(h.LengthScales)]
		factor := -14 * h.AdditiveShare / float64(len(smooth)) * scale
		dMean, dVariance = dMean[:len(smooth)], dVariance[:len(smooth)]
		for i := range m.data.Y {
			byMean, byVariance, row := factor*m.alpha[i], -2*h.Variance*factor*w.column[i], m.row(i)[:len(smooth)]
			for d, v := range smooth {
				t := (v - row[d]) * scale
				s := math.Abs(t)
				u := (1 - s + math.Abs(1-s)) / 2
				t *= u * u * u * u * (4*s + 1)
				dMean[d] += byMean * t
				dVariance[d] += byVariance * t
			}
		}
	}
	return mean, variance
}

// slope sets dst to factor times the gradient of Σ weights[i]·kernel(x, point i), after correlate.
func (m *Model) slope(w *workspace, dst, weights []float64, factor float64) {
	width, smooth := simd.Width(), len(m.main.scale)
	w.block = append(w.block[:0], weights...)
	simd.Multiply(len(weights)/width, w.block, w.slopes)
	w.sums = panel.Zeros(w.sums, smooth)
	for top := 0; top < len(weights); top += width {
		simd.SubRowDots(m.main.points[top*smooth:], w.block[top:], w.sums)
	}
	total := sum(w.block)
	for d, v := range w.sums {
		dst[d] = -factor * m.main.scale[d] * (total*w.point[d] + v)
	}
}

// LeaveOneOut writes, for each point of the data, what Predict would give there had that
// observation been left out, with the same hyperparameters. It costs O(n³) in all.
func (m *Model) LeaveOneOut(mean, variance []float64) {
	w := borrow()
	defer w.release()
	h := &m.hyper
	m.invert(w)
	for i, y := range m.data.Y {
		precision := *w.inverse.At(i, i)
		mean[i] = y - m.alpha[i]/precision
		variance[i] = max(h.Variance/precision-h.Noise-h.Variance*m.data.Noise[i], h.Variance*minFraction)
	}
}

// Fitted returns the posterior mean of the function at point i of the data.
func (m *Model) Fitted(i int) float64 {
	return m.data.Y[i] - (m.hyper.Noise/m.hyper.Variance+m.data.Noise[i])*m.alpha[i]
}
