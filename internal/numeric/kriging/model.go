// Package kriging is the one exact Gaussian process, which package gp shows. Beyond
// what gp shows, it has priors on the mean and the variance. Only Fit checks its data.
//
// The correlation of two points is a sum of terms, each with its own share and length scales ℓ:
//
//	share·k(Σ (gap/ℓ)² + Σ [two labels differ]/ℓ²)
//
// The gaps are between warped inputs, and the main term may mix them linearly. An additive term is
// share·mean(wendland(gap/range)). A model with Axes has a term for each input instead: see [Axial].
package kriging

import (
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/kernel"
)

// Options say what a model assumes and how hard it fits.
type Options struct {
	Kernel         kernel.Kind
	Categorical    []int // the inputs that are labels
	Prior          Prior // nil: maximum likelihood
	Mean, Variance Guess

	MinNoise       float64 // the least that a fit may find, as a fraction of the variance
	MaxEvaluations int     // of the likelihood, in a fit
	Tolerance      float64 // a fit ends when a step gains less log likelihood
	Reach          float64 // how far the logarithm of a length scale may fall from its start, at least

	Team *parallel.Team
}

// A Guess is a conjugate prior: a value, and how many observations it is worth.
type Guess struct{ At, Weight float64 }

// Data are values at points.
type Data struct {
	X, Y  []float64
	Noise []float64 // each value's own, beyond the model's, as a fraction of the variance; or empty
	Known []float64 // more of it, in the values' units squared; or empty
}

// Gather copies some rows, without their Noise, to dst's memory.
func (d Data) Gather(dst Data, rows []int) Data {
	dst.X, dst.Y = dataset.Gather(dst.X, d.X, len(d.X)/len(d.Y), rows), dataset.Gather(dst.Y, d.Y, 1, rows)
	if dst.Known = dst.Known[:0]; len(d.Known) > 0 {
		dst.Known = dataset.Gather(dst.Known, d.Known, 1, rows)
	}
	return dst
}

// A Model is a Gaussian process and its data. Goroutines may share the methods that only read.
type Model struct {
	Options Options

	hyper           Hyper
	dim             int
	ordered, labels []int // the inputs of each kind
	data            Data

	// The covariance matrix is Variance·R. Working with R keeps the scale of y out of the factor.
	factor panel.Factor
	alpha  []float64 // R⁻¹(y - Mean), padded with zeros
	misfit float64   // (y - Mean)ᵀR⁻¹(y - Mean)

	origin   []float64 // the first point's ordered inputs, warped
	terms    []term
	additive term // only its coordinates are used
	levels   levels

	axial  Axial     // takes the place of those four, if there are Axes
	warped []float64 // the data, as it sees them

	evaluations int // in the last fit
	gain        float64
}

// Clone returns a copy that shares only the options.
func (m *Model) Clone() Model {
	c := Model{Options: m.Options}
	if m.Len() == 0 {
		return c
	}
	c.load(&m.hyper, m.data)
	c.factor, c.alpha, c.misfit = m.factor.Clone(), slices.Clone(m.alpha), m.misfit
	w := borrow()
	defer w.release()
	c.prepare()
	c.reserve()
	c.eachPanel(w, nil, (*Model).packPanel)
	return c
}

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

// noiseRatio returns all the noise of value i, as a fraction of the variance.
func (m *Model) noiseRatio(i int) float64 {
	return m.hyper.Noise/m.hyper.Variance + m.data.Noise[i] + m.knownRatio(i)
}

// maxRatio bounds a value's noise over the variance. More makes no difference.
const maxRatio = 1e100

// knownRatio returns the known noise of value i, as a fraction of the variance.
func (m *Model) knownRatio(i int) float64 {
	if len(m.data.Known) == 0 {
		return 0
	}
	return min(m.data.Known[i]/m.hyper.Variance, maxRatio)
}

// Condition takes the data, with the hyperparameters as given. It returns -1, or the pivot at which
// their covariance proved singular; the model then has no data.
func (m *Model) Condition(h *Hyper, d Data) (pivot int) {
	w := borrow()
	defer w.release()
	return m.condition(w, h, d, false)
}

func (m *Model) condition(w *workspace, h *Hyper, d Data, keep bool) (pivot int) {
	m.load(h, d)
	if pivot = m.factorize(w, keep); pivot >= 0 {
		m.data.Y = m.data.Y[:0]
	} else {
		m.solve()
	}
	return pivot
}

// load copies the hyperparameters and the data, which may be the model's own.
func (m *Model) load(h *Hyper, d Data) {
	m.hyper.Set(h)
	m.dim = len(d.X) / len(d.Y)
	m.ordered, m.labels = Inputs(m.ordered[:0], m.labels[:0], m.dim, m.Options.Categorical)
	own := &m.data
	own.X, own.Y, own.Known = append(own.X[:0], d.X...), append(own.Y[:0], d.Y...), append(own.Known[:0], d.Known...)
	if own.Noise = append(own.Noise[:0], d.Noise...); len(d.Noise) == 0 {
		own.Noise = panel.Zeros(own.Noise, len(d.Y))
	}
	m.levels.reset(len(m.factors()))
	for i := range d.Y {
		m.levels.add(m.row(i), m.factors())
	}
}

// factors returns the inputs whose labels are listed in levels.
func (m *Model) factors() []int {
	if m.hasAxes() {
		return nil
	}
	return m.labels
}

// Add takes one more observation in O(n²), keeping the hyperparameters. Its own noise is in the values' units
// squared. If the point is too near another, it reports false and the model is as it was.
func (m *Model) Add(x []float64, y, noise float64) bool {
	if _, _, ok := m.Believe(x, noise); !ok {
		return false
	}
	m.SetLast(y)
	return true
}

// SetLast replaces the last value, and keeps the hyperparameters.
func (m *Model) SetLast(y float64) {
	m.data.Y[m.Len()-1] = y
	m.solve()
}

// Believe returns what Predict gives at one point, and takes that mean as an observation there, which
// changes variances only. If the point is too near another, the model is as it was.
func (m *Model) Believe(x []float64, noise float64) (mean, variance float64, taken bool) {
	w := borrow()
	defer w.release()
	m.correlate(w, x)
	h, n, d, own := &m.hyper, m.Len(), &m.data, m.own(w, 0)
	ratio := h.Noise/h.Variance + min(noise/h.Variance, maxRatio)
	mean = h.Mean + floats.Dot(m.alpha, w.column)
	taken = m.factor.Extend(w.column, own+ratio, ratio/2) // leaves the column solved
	variance = h.Variance * max(own-floats.Dot(w.column[:n], w.column), minFraction)
	if !taken {
		return mean, variance, false
	}
	m.levels.add(x, m.factors())
	d.X, d.Y, d.Noise = append(d.X, x...), append(d.Y, mean), append(d.Noise, 0)
	if len(d.Known) > 0 || noise != 0 {
		d.Known = append(append(d.Known, make([]float64, n-len(d.Known))...), noise)
	}
	m.reserve()
	m.packPanel(w, nil, n/simd.Width())
	m.alpha = panel.Resize(m.alpha, simd.Padded(n+1))
	clear(m.alpha[n:])
	return mean, variance, true
}

// Truncate forgets all but the first n observations, in O(n²).
func (m *Model) Truncate(n int) {
	if d := &m.data; n < m.Len() {
		d.X, d.Y, d.Noise, d.Known = d.X[:n*m.dim], d.Y[:n], d.Noise[:n], d.Known[:min(n, len(d.Known))]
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
// least-squares mean, and misfit/n. The variance stays if the values are equal, which says nothing
// of it, or if some noise is known, since R then depends on it.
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
	if v := (m.misfit + m.guessed()) / (float64(m.Len()) + variance.Weight); v > 1e-280 && !math.IsInf(v, 0) && len(m.data.Known) == 0 {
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
	column, values, solved, point, block, sums, parts []float64
	embedded, stretched, query                        []float64 // a panel of points, on its way to coordinates
	labels, table                                     []float64 // its labels, and their distances from each level

	inputs  []float64 // the data, embedded
	terms   []termWork
	inverse panel.Triangle
	search  search
}

// A termWork keeps what gradients need of one term.
type termWork struct {
	values, slopes panel.Triangle // among the data
	pulls          []float64      // minus the likelihood's gradient by the data's coordinates
	point, column  []float64      // one query's coordinates, and its slopes
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace      { return workspaces.Get().(*workspace) }
func (w *workspace) release() { workspaces.Put(w) }
