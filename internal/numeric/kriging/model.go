// Package kriging is the exact Gaussian process under package gp and the search's surrogate. Beyond
// what gp shows, it has inputs without order, noise that differs from point to point, and priors on the
// mean and the variance. Only Fit checks its data.
//
// A point is a row of smooth inputs, and then factors. The correlation of two points is
//
//	(1-a)·k(Σ (gap/ℓ)² + Σ jump·[a factor's values differ]) + a·mean(wendland(gap/range))
package kriging

import (
	"math"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/kernel"
)

// Options say what a model assumes and how hard it fits.
type Options struct {
	Kernel         kernel.Kind
	Prior          Prior // nil: maximum likelihood
	Mean, Variance Guess

	MinNoise       float64 // the least that a fit may find, as a fraction of the variance
	MaxEvaluations int     // of the likelihood, in a fit
	Tolerance      float64 // a fit ends when a step gains less log likelihood

	Team *parallel.Team
}

// A Guess is a conjugate prior: a value, and how many observations it is worth.
type Guess struct{ At, Weight float64 }

// Data are values at points.
type Data struct {
	X, Y  []float64
	Noise []float64 // each value's own, beyond the model's, as a fraction of the variance; or empty
}

// A Model is a Gaussian process and its data. Goroutines may share the methods that only read.
type Model struct {
	Options Options

	hyper Hyper
	dim   int
	data  Data

	// The covariance matrix is Variance·R. Working with R keeps the scale of y out of the factor.
	factor      panel.Factor
	alpha       []float64 // R⁻¹(y - Mean), padded with zeros
	misfit      float64   // (y - Mean)ᵀR⁻¹(y - Mean)
	main, terms frame     // the smooth inputs, for the kernel and for the additive term
	levels      levels
}

// A frame holds the data's points, moved so that the first is the origin, and scaled.
type frame struct{ scale, points []float64 }

// Len returns the number of points.
func (m *Model) Len() int { return len(m.data.Y) }

// Variance returns that of the function, before any data.
func (m *Model) Variance() float64 { return m.hyper.Variance }

// Noise returns the variance of the noise that all values have.
func (m *Model) Noise() float64 { return m.hyper.Noise }

// Dim returns the length of a point.
func (m *Model) Dim() int { return m.dim }

// Data returns the data, which the caller must not change.
func (m *Model) Data() Data { return m.data }

// Hyper returns the hyperparameters. A caller that changes them must fit again.
func (m *Model) Hyper() *Hyper { return &m.hyper }

func (m *Model) row(i int) []float64 { return m.data.X[i*m.dim:][:m.dim] }

// Condition takes the data, with the hyperparameters as given. It returns -1, or the pivot at which
// their covariance proved singular; the model then has no data.
func (m *Model) Condition(h *Hyper, d Data) (pivot int) {
	m.load(h, d)
	w := borrow()
	defer w.release()
	if pivot = m.factorize(w, false); pivot >= 0 {
		m.data.Y = m.data.Y[:0]
	} else {
		m.solve()
	}
	return pivot
}

func (m *Model) load(h *Hyper, d Data) {
	m.hyper.Set(h)
	m.dim = len(d.X) / len(d.Y)
	m.data = Data{append(m.data.X[:0], d.X...), append(m.data.Y[:0], d.Y...), panel.Zeros(m.data.Noise, len(d.Y))}
	copy(m.data.Noise, d.Noise)
	m.levels.reset(len(h.Jumps))
	for i := range d.Y {
		m.levels.add(h.factors(m.row(i)))
	}
}

// Add takes one more observation in O(n²), keeping the hyperparameters. If the point is too near
// another, it reports false and the model is as it was.
func (m *Model) Add(x []float64, y, noise float64) bool {
	if _, _, ok := m.Believe(x, noise); !ok {
		return false
	}
	m.data.Y[m.Len()-1] = y
	m.solve()
	return true
}

// Believe returns what Predict gives at one point, and takes that mean as an observation there, which
// changes variances only. If the point is too near another, the model is as it was.
func (m *Model) Believe(x []float64, noise float64) (mean, variance float64, taken bool) {
	w := borrow()
	defer w.release()
	m.correlate(w, x)
	h, n, d := &m.hyper, m.Len(), &m.data
	ratio := h.Noise/h.Variance + noise
	mean = h.Mean + floats.Dot(m.alpha, w.column)
	taken = m.factor.Extend(w.column, 1+ratio, ratio/2) // leaves the column solved
	variance = h.Variance * max(1-floats.Dot(w.column[:n], w.column), minFraction)
	if !taken {
		return mean, variance, false
	}
	m.main.points = panel.Append(m.main.points, n, x, d.X, m.main.scale)
	if h.AdditiveShare > 0 {
		m.terms.points = panel.Append(m.terms.points, n, x, d.X, m.terms.scale)
	}
	m.levels.add(h.factors(x))
	d.X, d.Y, d.Noise = append(d.X, x...), append(d.Y, mean), append(d.Noise, noise)
	m.alpha = panel.Resize(m.alpha, simd.Padded(n+1))
	clear(m.alpha[n:])
	return mean, variance, true
}

// Truncate forgets all but the first n observations, in O(n²).
func (m *Model) Truncate(n int) {
	if d := &m.data; n < m.Len() {
		d.X, d.Y, d.Noise = d.X[:n*m.dim], d.Y[:n], d.Noise[:n]
		m.levels.truncate(n)
		m.factor.Truncate(n)
		m.solve()
	}
}

// SetValues replaces the values at the same points in O(n²). It fits the mean and the variance
// to them, and keeps the ratio of noise to variance and all else.
func (m *Model) SetValues(y []float64) {
	copy(m.data.Y, y)
	w := borrow()
	defer w.release()
	m.profile(w)
}

// whiten sets alpha to L⁻¹(y - Mean).
func (m *Model) whiten() {
	m.alpha = panel.Resize(m.alpha, simd.Padded(m.Len()))
	for i, y := range m.data.Y {
		m.alpha[i] = y - m.hyper.Mean
	}
	m.factor.Forward(m.alpha)
}

// finish completes alpha from its whitened form.
func (m *Model) finish() {
	m.misfit = floats.Dot(m.alpha, m.alpha)
	m.factor.Backward(m.alpha)
}

func (m *Model) solve() {
	m.whiten()
	m.finish()
}

// profile is solve with the likeliest mean and variance: without guesses, the generalised
// least-squares mean, and misfit/n. Equal values say nothing of the variance, which then stays.
func (m *Model) profile(w *workspace) {
	h, mean, variance := &m.hyper, m.Options.Mean, m.Options.Variance
	h.Mean = m.data.Y[0]
	m.whiten()
	ones := panel.Resize(w.column, len(m.alpha))
	for i := range ones {
		ones[i] = 1
	}
	w.column = ones
	m.factor.Forward(ones)
	shift := (floats.Dot(ones, m.alpha) + mean.Weight*(mean.At-h.Mean)) / (floats.Dot(ones, ones) + mean.Weight)
	h.Mean += shift
	for i, v := range ones {
		m.alpha[i] -= shift * v
	}
	m.finish()
	if v := (m.misfit + m.guessed()) / (float64(m.Len()) + variance.Weight); v > 1e-280 && !math.IsInf(v, 0) {
		h.Noise, h.Variance = h.Noise/h.Variance*v, v
	}
}

// guessed returns what the guesses add to the misfit.
func (m *Model) guessed() float64 {
	mean, variance := m.Options.Mean, m.Options.Variance
	return mean.Weight*(m.hyper.Mean-mean.At)*(m.hyper.Mean-mean.At) + variance.Weight*variance.At
}

// A workspace is the scratch memory of one call. Pooling it keeps an idle model down to its factor.
type workspace struct {
	column, slopes, solved, point, query, block, sums, parts []float64

	tables                        tables
	kernel, kernelSlopes, inverse panel.Triangle
	search                        search
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace      { return workspaces.Get().(*workspace) }
func (w *workspace) release() { workspaces.Put(w) }
