package gp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
	"github.com/bopro-go/bopro/kernel"
	"github.com/bopro-go/bopro/linalg"
)

// Options say what a model assumes and how hard it fits. The zero value works.
type Options struct {
	Kernel kernel.Kind

	// Categorical lists the inputs, from 0, whose values are labels. Only their equality matters, and
	// a query may have a label that the data lack.
	Categorical []int
	// Robust discounts outliers: values more than about three standard deviations from what the
	// others predict. Fit then takes several times as long, and Condition a few times O(n³).
	Robust bool

	// Prior is nil for maximum likelihood. With fewer than 20 rows for each input, nil also
	// leans weakly against extreme length scales and noise.
	Prior Prior

	// MinNoise is the least noise that a fit may find, as a fraction of the variance. 0 means 1e-10.
	MinNoise float64
	// MaxEvaluations limits the likelihood evaluations of a fit. 0 means 100 from each starting point.
	// With fewer than 50, a fit tries only one.
	MaxEvaluations int
	// Tolerance ends a fit when a step gains less log likelihood than this. 0 means 0.001.
	Tolerance float64

	// Threads is how many goroutines a fit may use, which does not change its result. 0 means 1.
	Threads int
}

func (o *Options) check() error {
	if !(o.MinNoise >= 0 && o.MinNoise <= 1) || !(o.Tolerance >= 0) || o.MaxEvaluations < 0 || o.Threads < 0 {
		return fmt.Errorf("MinNoise (%v) must be from 0 to 1, and none of Tolerance (%v), MaxEvaluations (%d) and Threads (%d) negative",
			o.MinNoise, o.Tolerance, o.MaxEvaluations, o.Threads)
	}
	return nil
}

// checkData says what is wrong with the data, or with the hyperparameters if there are any.
func (o *Options) checkData(h *Hyper, x, y []float64) error {
	dim, err := dataset.Check(x, y)
	if err == nil {
		err = kriging.CheckKind(o.Kernel)
	}
	if err == nil {
		err = dataset.CheckCategorical(o.Categorical, dim)
	}
	if err == nil && h != nil {
		err = h.check(len(y), dim, len(o.Categorical))
	}
	if err == nil && h != nil && len(h.Axes) > 0 && o.Kernel != kernel.Matern52 {
		err = errors.New("axes go only with the kernel Matern52")
	}
	return err
}

// A Model is a Gaussian process and its data. The zero value has default options and no data.
// Goroutines may share a model for its Predict methods and the others that only read.
//
// Do not copy a Model by assignment, which go vet reports: both would share one factor, and a
// change to either would spoil the other. Use [Model.Clone].
type Model struct {
	Options Options // read by each fit, and by Condition

	process            kriging.Model
	extraNoise         []float64 // as in Hyper; the process's known noise also has that of outliers and copies
	robust             bool
	copies, localNoise bool
	places             lazyPlaces
	threads            threads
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
	var own kriging.Hyper
	own.Set(m.process.Hyper())
	h := outer(&own)
	h.ExtraNoise, h.Copies, h.LocalNoise = append([]float64(nil), m.extraNoise...), m.copies, m.localNoise
	return h
}

// Clone returns a copy that changes independently, in O(n²).
func (m *Model) Clone() *Model {
	c := &Model{Options: m.Options, process: m.process.Clone(), extraNoise: slices.Clone(m.extraNoise), robust: m.robust, copies: m.copies, localNoise: m.localNoise}
	c.Options.Categorical, c.process.Options.Categorical = slices.Clone(m.Options.Categorical), slices.Clone(m.process.Options.Categorical)
	return c
}

// adopt takes the options that say what the model is.
func (m *Model) adopt(o *Options) {
	p := &m.process.Options
	p.Kernel, p.Categorical, m.robust = o.Kernel, append(p.Categorical[:0], o.Categorical...), o.Robust
	m.places.forget()
}

// Condition takes the values y at the points x, with the hyperparameters as given. If their
// covariance is singular, the error is a *linalg.PivotError and the model has no data; after any
// other error it is as it was.
func (m *Model) Condition(h Hyper, x, y []float64) error {
	if err := m.Options.checkData(&h, x, y); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	m.adopt(&m.Options)
	return m.condition(&h, x, y)
}

func (m *Model) condition(h *Hyper, x, y []float64) error {
	m.extraNoise, m.copies, m.localNoise = append(m.extraNoise[:0], h.ExtraNoise...), h.Copies, h.LocalNoise
	inner, data := h.inner(), kriging.Data{X: x, Y: y, Known: m.extraNoise}
	if h.Copies {
		data = shareWeight(&inner, data)
	}
	known := data.Known
	if m.robust {
		data.Known = outlier.Screen(y, known)
	}
	if pivot := m.process.Condition(&inner, data); pivot >= 0 {
		return fmt.Errorf("gp: more noise is needed: %w", &linalg.PivotError{Pivot: pivot})
	}
	if m.robust {
		m.process.Discount(known, 1)
	}
	return nil
}

// Add takes one more observation in O(n²), keeping the hyperparameters. A robust model discounts
// it if it is far from the prediction. After an error the model is as it was.
func (m *Model) Add(x []float64, y float64) error { return m.AddNoisy(x, y, 0) }

// AddNoisy is Add for a value with a known noise variance, on top of Noise.
func (m *Model) AddNoisy(x []float64, y, noise float64) error {
	m.checkPoints(x, 1)
	if err := checkRow(x, y, noise); err != nil {
		return err
	}
	discount := 0.0
	if m.robust {
		var mean, variance [1]float64
		m.process.Predict(mean[:], variance[:], x)
		discount = outlier.Noise((y-mean[0])*(y-mean[0]), variance[0]+m.process.Noise()+noise, outlier.Limit)
	}
	if !m.process.Add(x, y, noise+discount) {
		return tooNear(m.Len())
	}
	m.added(noise)
	return nil
}

// AddPending returns what Predict gives at a point whose value is awaited, and takes that mean as an observation
// there, in O(n²). So the variance near it shrinks, and no mean changes. Truncate forgets it again. The point is
// left out if it is too near another, and also if it is not finite, when both results are NaN.
func (m *Model) AddPending(x []float64) (mean, variance float64) {
	if m.checkPoints(x, 1); checkRow(x, 0, 0) != nil {
		return math.NaN(), math.NaN()
	}
	mean, variance, taken := m.process.Believe(x, 0)
	if taken {
		m.added(0)
	}
	return mean, variance
}

// added notes the known noise of the point that the process has just taken.
func (m *Model) added(noise float64) {
	if len(m.extraNoise) > 0 || noise > 0 {
		m.extraNoise = append(append(m.extraNoise, make([]float64, m.Len()-1-len(m.extraNoise))...), noise)
	}
	m.places.forget()
}

// Truncate forgets all but the first n observations, in O(n²). It panics unless 1 <= n <= Len().
func (m *Model) Truncate(n int) {
	checkTruncation(n, m.Len())
	m.process.Truncate(n)
	m.extraNoise = m.extraNoise[:min(n, len(m.extraNoise))]
	m.places.forget()
}

// SetValues replaces the values at the same points in O(n²). It fits the mean and the variance
// to them, and keeps the ratio of noise to variance and all else. A model that is robust or has
// extra noise keeps its variance too, and a robust one looks for outliers afresh, in O(n³).
func (m *Model) SetValues(y []float64) error {
	if len(y) != m.Len() {
		return fmt.Errorf("gp: %d values for %d points", len(y), m.Len())
	}
	if _, err := dataset.Check(m.process.Data().X[:len(y)*m.process.Dim()], y); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	m.places.forget()
	if m.robust {
		h := m.Hyper()
		x, _ := m.Data()
		if err := m.condition(&h, x, y); err != nil {
			return err
		}
	}
	m.process.SetValues(y)
	return nil
}

func (m *Model) checkPoints(x []float64, n int) { checkPoints(&m.process, x, n) }
