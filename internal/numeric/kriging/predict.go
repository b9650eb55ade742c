package kriging

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// minFraction is the least part of the variance that a prediction keeps. Less is rounding error.
const minFraction = 1e-15

// Predict writes the posterior mean and variance of the function, without observation noise, at
// each of the points x. A nil variance is skipped, which cuts the cost from n² to n a point.
func (m *Model) Predict(mean, variance, x []float64) {
	for p := range simd.Panels(len(mean)) {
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
	w.block = panel.Resize(w.block, simd.Padded(n)*width)
	m.correlations(w, n, x, w.block, nil, outside)
	w.sums = panel.Zeros(w.sums, 2*width)
	simd.Combine(m.alpha[:n], w.block, w.sums)
	for lane, v := range w.sums[:lanes] {
		mean[at+lane] = h.Mean + v
	}
	if variance != nil {
		m.factor.SolvePanel(w.block, lanes)
		simd.Dots(n, w.block, w.block, w.sums[width:])
		for lane, v := range w.sums[width:][:lanes] {
			variance[at+lane] = h.Variance * max(m.own(w, lane)-v, minFraction)
		}
	}
}

// PredictGradient returns what Predict gives at one point, and writes the gradients of both by
// its ordered inputs. The entries of labels are left alone.
func (m *Model) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	if m.hasAxes() {
		return m.differences(dMean, dVariance, x)
	}
	w := borrow()
	defer w.release()
	m.correlate(w, x)
	h := &m.hyper
	mean = h.Mean + floats.Dot(m.alpha, w.column)
	m.factor.Forward(w.column)
	variance = h.Variance * max(1-floats.Dot(w.column, w.column), minFraction)
	if len(m.ordered) == 0 {
		return mean, variance
	}
	m.factor.Backward(w.column)
	m.slope(w, dMean, m.alpha, 1, x)
	m.slope(w, dVariance, w.column, -2*h.Variance, x)
	if h.AdditiveShare > 0 {
		scale := 1 / h.AdditiveRange
		factor := -14 * h.AdditiveShare / float64(len(m.ordered)) * scale
		for i := range m.data.Y {
			byMean, byVariance, row := factor*m.alpha[i], -2*h.Variance*factor*w.column[i], m.row(i)
			for _, d := range m.ordered {
				t := (x[d] - row[d]) * scale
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
func (m *Model) slope(w *workspace, dst, weights []float64, factor float64, x []float64) {
	width, n := simd.Width(), len(m.ordered)
	for _, d := range m.ordered {
		dst[d] = 0
	}
	for c := range m.terms {
		t, kept := &m.terms[c], &w.terms[c]
		w.block = append(w.block[:0], weights...)
		simd.Multiply(len(weights)/width, w.block, kept.column)
		w.sums = panel.Zeros(w.sums, n)
		for top := 0; top < len(weights); top += width {
			simd.SubRowDots(t.points[top*n:], w.block[top:], w.sums)
		}
		floats.AddScaled(w.sums, sum(w.block), kept.point)
		pulls := w.sums
		if len(t.mixing) > 0 {
			w.stretched = panel.Zeros(w.stretched, n)
			for k, v := range w.sums {
				floats.AddScaled(w.stretched, v, t.mixing[k*n:])
			}
			pulls = w.stretched
		}
		for k, d := range m.ordered {
			dst[d] -= factor * t.scale[k] * pulls[k]
		}
	}
	for _, d := range m.ordered {
		_, slope := m.hyper.warp(d, x[d])
		dst[d] *= slope
	}
}

// LeaveOneOut writes, for each point of the data, what Predict would give there had that
// observation been left out, with the same hyperparameters. It costs O(n³) in all.
func (m *Model) LeaveOneOut(mean, variance []float64) {
	w := borrow()
	defer w.release()
	w.column = panel.Zeros(w.column, simd.Padded(m.Len()))
	m.eachPanel(w, w, func(m *Model, w, shared *workspace, p int) {
		w.block = m.factor.InverseDiagonal(shared.column, w.block, simd.Panels(m.Len())-1-p)
	})
	for i, y := range m.data.Y {
		precision := w.column[i]
		mean[i] = y - m.alpha[i]/precision
		variance[i] = m.hyper.Variance * max(1/precision-m.noiseRatio(i), minFraction)
	}
}

// Fitted returns the posterior mean of the function at point i of the data.
func (m *Model) Fitted(i int) float64 { return m.data.Y[i] - m.noiseRatio(i)*m.alpha[i] }

// Covariance writes to dst, row by row, the posterior covariance of the function among the points x.
func (m *Model) Covariance(dst, x []float64) {
	w := borrow()
	defer w.release()
	width, n, count := simd.Width(), m.Len(), len(x)/m.dim
	// A model of the queries alone gives their prior correlations, and needs no factor for that.
	prior := Model{Options: m.Options}
	prior.load(&m.hyper, Data{X: x, Y: make([]float64, count)})
	prior.prepare()
	copy(prior.origin, m.origin) // its own first point may be far from the others
	prior.reserve()
	size := simd.Padded(n) * width
	solved := make([]float64, simd.Panels(count)*size)
	for p := range simd.Panels(count) {
		points, rows, _ := prior.panelData(p)
		b := solved[p*size:][:size]
		m.correlations(w, n, points, b, nil, outside)
		m.factor.SolvePanel(b, width)
		clear(b[n*width:])
		prior.packPanel(w, nil, p)
		w.block = panel.Zeros(w.block, (p+1)*width*width)
		prior.correlations(w, rows, points, w.block, nil, p)
		for q := range p + 1 {
			simd.Block{Rows: width, Lanes: width}.MulSub(simd.Padded(n), solved[q*size:], b, w.block[q*width*width:])
		}
		for j := p * width; j < rows; j++ {
			for i := range j {
				v := m.hyper.Variance * w.block[i*width+j%width]
				dst[i*count+j], dst[j*count+i] = v, v
			}
			dst[j*count+j] = m.hyper.Variance * max(w.block[j*width+j%width], minFraction)
		}
	}
}
