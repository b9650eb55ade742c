package ensemble

import (
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// A workspace is the scratch memory of one call.
type workspace struct {
	packed, query, joint, additive, column, sums, tile []float64

	inverse panel.Triangle
	chain   chain
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace      { return workspaces.Get().(*workspace) }
func (w *workspace) release() { workspaces.Put(w) }

// minFraction is the least part of the variance that a prediction keeps. Less is rounding error.
const minFraction = 1e-13

// pairCost returns about how many operations one covariance takes.
func (m *Model) pairCost() float64 { return float64(60 + 12*len(m.Options.Inputs)) }

// Cost returns about how many operations a prediction at one point takes.
func (m *Model) Cost() float64 {
	return float64(len(m.members)*m.Len()) * (float64(m.Len()) + m.pairCost())
}

// correlate warps at most a panel of points x from w.packed to w.query, and leaves their covariances with the data in w.joint.
func (s *member) correlate(w *workspace, m *Model, x []float64) {
	n := m.Len()
	size := simd.Padded(n) * simd.Width()
	w.query, w.joint, w.additive = s.warp(w.query, w.packed), panel.Zeros(w.joint, size), panel.Zeros(w.additive, size)
	if count := len(x) / m.Options.dim(); (simd.Width()-count)*len(m.Options.Inputs) > transposeCost*count {
		s.sumFew(w, m, count)
	} else {
		addTerms(m.Options.Inputs, s.numbers, n, s.points, w.query, w.joint, w.additive)
	}
	s.blend.Apply(n, w.joint, w.joint, w.additive)
	s.addFeatures(w.joint, &m.Options, m.data.X, x)
}

// transposeCost is that of moving a pair's sums, in terms.
const transposeCost = 16

// sumFew sums the terms of so few queries that most lanes would be idle. It lets the data fill the lanes, and transposes.
func (s *member) sumFew(w *workspace, m *Model, count int) {
	inputs, width := m.Options.Inputs, simd.Width()
	for top := 0; top < m.Len(); top += width {
		w.tile = panel.Zeros(w.tile, 2*count*width)
		joint, additive := w.tile[:count*width], w.tile[count*width:]
		addTerms(inputs, s.numbers, count, w.query, s.points[top*len(inputs):], joint, additive)
		for row := range min(width, m.Len()-top) {
			for lane := range count {
				to, from := (top+row)*width+lane, lane*width+row
				w.joint[to], w.additive[to] = joint[from], additive[from]
			}
		}
	}
}

// correlateOne is like correlate for one point, and writes to a column of zeros. The data fill the lanes.
func (s *member) correlateOne(w *workspace, m *Model, x, column []float64) {
	inputs := m.Options.Inputs
	w.query, w.additive = s.warp(w.query, w.packed), panel.Zeros(w.additive, len(column))
	for top := 0; top < len(column); top += simd.Width() {
		addTerms(inputs, s.numbers, 1, w.query, s.points[top*len(inputs):], column[top:], w.additive[top:])
	}
	s.blend.Apply(len(column)/simd.Width(), column, column, w.additive)
	for i := 0; i < m.Len() && m.Options.Features > 0; i++ {
		column[i] += s.features * floats.Dot(x[len(inputs):], m.data.X[i*len(x)+len(inputs):])
	}
}

// Predict writes the mean and variance of the members' mixture, without observation noise, at each of
// the points x. A nil variance is skipped, which cuts the cost from n² to n a point.
func (m *Model) Predict(mean, variance, x []float64) {
	m.Options.Team.Each(simd.Panels(len(mean)), float64(len(mean))*m.Cost(), func(p int) {
		from, to, dim := p*simd.Width(), min((p+1)*simd.Width(), len(mean)), m.Options.dim()
		if variance == nil {
			m.predictPanel(mean[from:to], nil, x[from*dim:to*dim])
		} else {
			m.predictPanel(mean[from:to], variance[from:to], x[from*dim:to*dim])
		}
	})
}

func (m *Model) predictPanel(mean, variance, x []float64) {
	w := borrow()
	defer w.release()
	n, width, dim := m.Len(), simd.Width(), m.Options.dim()
	var mixtures [simd.MaxWidth]mixture
	w.packed = pack(w.packed, 0, m.Options.Inputs, x, dim)
	for _, s := range m.members {
		s.correlate(w, m, x)
		w.sums = panel.Zeros(w.sums, 2*width)
		simd.Combine(s.alpha[:n], w.joint, w.sums)
		if variance != nil {
			s.factor.SolvePanel(w.joint, len(mean))
			simd.Dots(n, w.joint, w.joint, w.sums[width:])
		}
		for lane := range mean {
			mixtures[lane].add(w.sums[lane], s.scale*max(s.variance(x[lane*dim:][:dim], w.query, lane)-w.sums[width+lane], minFraction))
		}
	}
	for lane := range mean {
		if mean[lane] = m.Options.Mean + mixtures[lane].mean; variance != nil {
			variance[lane] = mixtures[lane].variance()
		}
	}
}

// A mixture gathers the moments of equally likely distributions.
type mixture struct{ count, mean, squares float64 }

func (x *mixture) add(mean, variance float64) {
	x.count++
	gap := mean - x.mean
	x.mean += gap / x.count
	x.squares += variance + gap*(mean-x.mean)
}

func (x *mixture) variance() float64 { return x.squares / x.count }

// PredictGradient returns what Predict gives at one point, and writes the slopes of both along its
// first inputs. They are differences, since the kernel has corners, and a panel predicts many points
// for the price of one.
func (m *Model) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	count, dim := len(dMean)+1, len(x)
	memory := make([]float64, count*(dim+2))
	means, variances, points := memory[:count], memory[count:2*count], memory[2*count:]
	for i := range count {
		copy(points[i*dim:], x)
	}
	for j := range dMean {
		in := &m.Options.Inputs[j]
		step := 1e-6 * (in.High - in.Low)
		if x[j]+step > in.High {
			step = -step
		}
		points[(j+1)*dim+j] += step
		dMean[j] = step
	}
	m.Predict(means, variances, points)
	for j, step := range dMean {
		dMean[j], dVariance[j] = (means[j+1]-means[0])/step, (variances[j+1]-variances[0])/step
	}
	return means[0], variances[0]
}

// LeaveOneOut writes, for each point of the data, what Predict would give there had that
// observation been left out, with the same hyperparameters. It costs O(n³) in all.
func (m *Model) LeaveOneOut(mean, variance []float64) {
	w := borrow()
	defer w.release()
	mixtures := make([]mixture, m.Len())
	for _, s := range m.members {
		w.column = s.factor.Invert(&w.inverse, w.column)
		for i, y := range m.data.Y {
			precision := *w.inverse.At(i, i)
			mixtures[i].add(y-s.alpha[i]/precision, s.scale*max(1/precision-s.nugget(m, i), minFraction))
		}
	}
	for i := range mixtures {
		mean[i], variance[i] = mixtures[i].mean, mixtures[i].variance()
	}
}

// Fitted returns the posterior mean of the function at point i of the data.
func (m *Model) Fitted(i int) float64 {
	return m.data.Y[i] - m.average(func(s *member) float64 { return s.nugget(m, i) * s.alpha[i] })
}
