package gp

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/panel"
	"github.com/bopro-go/bopro/internal/simd"
	"github.com/bopro-go/bopro/kernel"
	"github.com/bopro-go/bopro/linalg"
)

// Options say what a model assumes and how hard it fits. The zero value works.
type Options struct {
	Kernel kernel.Kind
	Prior  Prior // nil: maximum likelihood

	// MinNoise is the least noise that a fit may find, as a fraction of the variance. 0 means 1e-10.
	MinNoise float64
	// MaxEvaluations limits the likelihood evaluations of a fit. 0 means 100.
	MaxEvaluations int
	// Tolerance ends a fit when a step gains less log likelihood than this. 0 means 0.001.
	Tolerance float64
}

// A Model is a Gaussian process and its data. The zero value has default options and no data.
// Goroutines may share a model for its Predict methods and the others that only read.
type Model struct {
	Options Options // read by each fit; changing the Kernel calls for a new fit

	hyper Hyper
	dim   int
	x, y  []float64

	// The covariance matrix is Variance·R. Working with R keeps the scale of y out of the factor.
	factor      panel.Factor
	alpha       []float64 // R⁻¹(y - Mean), padded with zeros
	misfit      float64   // (y - Mean)ᵀR⁻¹(y - Mean)
	main, terms frame     // for the kernel, and for the additive term
}

// A frame holds the data's points, moved so that the first is the origin, and scaled.
type frame struct{ scale, points []float64 }

// Len returns the number of points.
func (m *Model) Len() int { return len(m.y) }

// Data returns copies of the points and their values.
func (m *Model) Data() (x, y []float64) {
	return slices.Clone(m.x[:m.Len()*m.dim]), slices.Clone(m.y)
}

// Hyper returns a copy of the hyperparameters.
func (m *Model) Hyper() Hyper {
	var h Hyper
	h.set(m.hyper)
	return h
}

// Condition takes the values y at the points x, with the hyperparameters as given. If their
// covariance is singular, the error is a *linalg.PivotError and the model has no data; after any
// other error it is as it was.
func (m *Model) Condition(h Hyper, x, y []float64) error {
	if err := m.load(&h, x, y); err != nil {
		return err
	}
	w := borrow()
	defer w.release()
	if pivot := m.factorize(w, false); pivot >= 0 {
		m.y = m.y[:0]
		return fmt.Errorf("gp: more noise is needed: %w", &linalg.PivotError{Pivot: pivot})
	}
	m.solve()
	return nil
}

// load checks and copies the data, and the hyperparameters if there are any.
func (m *Model) load(h *Hyper, x, y []float64) error {
	dim, err := dataset.Check(x, y)
	if err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	if k := m.Options.Kernel; k < kernel.Matern52 || k > kernel.RBF {
		return fmt.Errorf("gp: unknown kernel %d", k)
	}
	if h != nil {
		if err := h.check(dim); err != nil {
			return err
		}
		m.hyper.set(*h)
	}
	m.dim, m.x, m.y = dim, append(m.x[:0], x...), append(m.y[:0], y...)
	return nil
}

// Add takes one more observation in O(n²), keeping the hyperparameters. After an error the
// model is as it was.
func (m *Model) Add(x []float64, y float64) error {
	m.checkPoints(x, 1)
	if _, err := dataset.Check(x, []float64{y}); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	w := borrow()
	defer w.release()
	m.correlate(w, x)
	ratio, n := m.hyper.Noise/m.hyper.Variance, m.Len()
	if !m.factor.Extend(w.column, 1+ratio, ratio/2) {
		return fmt.Errorf("gp: the point is too near another: %w", &linalg.PivotError{Pivot: n})
	}
	m.main.points = panel.Append(m.main.points, n, x, m.x, m.main.scale)
	if m.hyper.AdditiveShare > 0 {
		m.terms.points = panel.Append(m.terms.points, n, x, m.x, m.terms.scale)
	}
	m.x, m.y = append(m.x, x...), append(m.y, y)
	m.solve()
	return nil
}

// Truncate forgets all but the first n observations, in O(n²). It panics unless 1 <= n <= Len().
func (m *Model) Truncate(n int) {
	if n < 1 || n > m.Len() {
		panic(fmt.Sprintf("gp: cannot keep %d of %d points", n, m.Len()))
	}
	if n < m.Len() {
		m.x, m.y = m.x[:n*m.dim], m.y[:n]
		m.factor.Truncate(n)
		m.solve()
	}
}

// SetValues replaces the values at the same points in O(n²). It fits the mean and the variance
// to them, and keeps the ratio of noise to variance and all else.
func (m *Model) SetValues(y []float64) error {
	if len(y) != m.Len() {
		return fmt.Errorf("gp: %d values for %d points", len(y), m.Len())
	}
	if _, err := dataset.Check(m.x[:len(y)*m.dim], y); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	copy(m.y, y)
	w := borrow()
	defer w.release()
	m.profile(w)
	return nil
}

func (m *Model) checkPoints(x []float64, n int) {
	if m.Len() == 0 {
		panic("gp: the model has no data")
	}
	if len(x) != n*m.dim {
		panic(fmt.Sprintf("gp: %d numbers are not %d points of %d inputs", len(x), n, m.dim))
	}
}

// whiten sets alpha to L⁻¹(y - Mean).
func (m *Model) whiten() {
	m.alpha = panel.Resize(m.alpha, simd.Padded(m.Len()))
	for i, y := range m.y {
		m.alpha[i] = y - m.hyper.Mean
	}
	m.factor.Forward(m.alpha)
}

// finish completes alpha from its whitened form.
func (m *Model) finish() {
	m.misfit = dot(m.alpha, m.alpha)
	m.factor.Backward(m.alpha)
}

func (m *Model) solve() {
	m.whiten()
	m.finish()
}

// profile is solve with the mean and variance of greatest likelihood: the generalised
// least-squares mean, and misfit/n. Equal values say nothing of the variance, which then stays.
func (m *Model) profile(w *workspace) {
	h := &m.hyper
	h.Mean = m.y[0]
	m.whiten()
	ones := panel.Resize(w.column, len(m.alpha))
	for i := range ones {
		ones[i] = 1
	}
	w.column = ones
	m.factor.Forward(ones)
	shift := dot(ones, m.alpha) / dot(ones, ones)
	h.Mean += shift
	for i, v := range ones {
		m.alpha[i] -= shift * v
	}
	m.finish()
	if variance := m.misfit / float64(m.Len()); variance > 1e-280 && !math.IsInf(variance, 0) {
		h.Noise, h.Variance = h.Noise/h.Variance*variance, variance
	}
}

func dot(a, b []float64) float64 {
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// A workspace is the scratch memory of one call. Pooling it keeps an idle model down to its factor.
type workspace struct {
	column, slopes, solved, point, query, block, sums []float64

	kernel, kernelSlopes, inverse panel.Triangle
	search                        search
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow() *workspace      { return workspaces.Get().(*workspace) }
func (w *workspace) release() { workspaces.Put(w) }
