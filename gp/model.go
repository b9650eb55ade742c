package gp

import (
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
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

	process kriging.Model
}

// Len returns the number of points.
func (m *Model) Len() int { return m.process.Len() }

// Data returns copies of the points and their values.
func (m *Model) Data() (x, y []float64) {
	d := m.process.Data()
	return slices.Clone(d.X[:m.Len()*m.process.Dim()]), slices.Clone(d.Y)
}

// Hyper returns a copy of the hyperparameters.
func (m *Model) Hyper() Hyper {
	h := outer(m.process.Hyper())
	h.LengthScales = slices.Clone(h.LengthScales)
	return h
}

// Condition takes the values y at the points x, with the hyperparameters as given. If their
// covariance is singular, the error is a *linalg.PivotError and the model has no data; after any
// other error it is as it was.
func (m *Model) Condition(h Hyper, x, y []float64) error {
	if err := m.check(&h, x, y); err != nil {
		return err
	}
	inner := h.inner()
	m.process.Options.Kernel = m.Options.Kernel
	if pivot := m.process.Condition(&inner, kriging.Data{X: x, Y: y}); pivot >= 0 {
		return fmt.Errorf("gp: more noise is needed: %w", &linalg.PivotError{Pivot: pivot})
	}
	return nil
}

// check says what is wrong with the data, or with the hyperparameters if there are any.
func (m *Model) check(h *Hyper, x, y []float64) error {
	dim, err := dataset.Check(x, y)
	if err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	if k := m.Options.Kernel; k < kernel.Matern52 || k > kernel.RBF {
		return fmt.Errorf("gp: unknown kernel %d", k)
	}
	if h != nil {
		return h.check(dim)
	}
	return nil
}

// Add takes one more observation in O(n²), keeping the hyperparameters. After an error the
// model is as it was.
func (m *Model) Add(x []float64, y float64) error {
	m.checkPoints(x, 1)
	if _, err := dataset.Check(x, []float64{y}); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	if !m.process.Add(x, y, 0) {
		return fmt.Errorf("gp: the point is too near another: %w", &linalg.PivotError{Pivot: m.Len()})
	}
	return nil
}

// Truncate forgets all but the first n observations, in O(n²). It panics unless 1 <= n <= Len().
func (m *Model) Truncate(n int) {
	if n < 1 || n > m.Len() {
		panic(fmt.Sprintf("gp: cannot keep %d of %d points", n, m.Len()))
	}
	m.process.Truncate(n)
}

// SetValues replaces the values at the same points in O(n²). It fits the mean and the variance
// to them, and keeps the ratio of noise to variance and all else.
func (m *Model) SetValues(y []float64) error {
	if len(y) != m.Len() {
		return fmt.Errorf("gp: %d values for %d points", len(y), m.Len())
	}
	if _, err := dataset.Check(m.process.Data().X[:len(y)*m.process.Dim()], y); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	m.process.SetValues(y)
	return nil
}

func (m *Model) checkPoints(x []float64, n int) {
	if m.Len() == 0 {
		panic("gp: the model has no data")
	}
	if dim := m.process.Dim(); len(x) != n*dim {
		panic(fmt.Sprintf("gp: %d numbers are not %d points of %d inputs", len(x), n, dim))
	}
}
