package poe

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/saved"
)

// A Model is a product of experts. The zero value has default options and no data. Goroutines
// may share a model for the methods that only read: those that predict, Clone and MarshalBinary.
//
// Do not copy a Model by assignment, which go vet reports: both would share their experts, and Add
// would change both. Use [Model.Clone].
type Model struct {
	Options Options // read by each fit

	pending    []extension   // in the order in which they were made
	_          [0]sync.Mutex // for go vet
	regressor  regressor     // nil without data
	fitted     Options
	dim        int
	rows       int
	fittedRows int  // how many there were at the last fit
	given      bool // the hyperparameters came from Condition, and are never fitted
}

// A regressor is a fitted product of one kind: shared or separate. Its arguments have been checked.
type regressor interface {
	// predict is Predict, or PredictReading. It need not pass NaNs on.
	predict(mean, variance, x []float64, reading bool)
	noise() float64
	models() []*gp.Model

	// add takes a row, or reports that this needs a new fit, and is then unchanged.
	add(x []float64, y, noise float64) (taken bool)
	// answering returns the experts that answer for a point.
	answering(x []float64) []*gp.Model
	// data returns all rows, which the caller must not change.
	data() table

	clone(cloneExpert func(*gp.Model) *gp.Model) regressor
	save(w *saved.Writer) error
}

// Fit takes the values y at the points x. The number of inputs is len(x)/len(y). After an
// error, ctx's included, the model is as it was.
func (m *Model) Fit(ctx context.Context, x, y []float64) error {
	return m.fit(ctx, m.Options, table{x: x, y: y}, nil)
}

// FitNoisy is Fit for values whose noise is partly known. Each has the given variance, on top of the fitted one.
func (m *Model) FitNoisy(ctx context.Context, x, y, noise []float64) error {
	return m.fit(ctx, m.Options, table{x, y, append([]float64{}, noise...)}, nil)
}

// Refit is Fit with a warm start, which is quicker, if the model has data with as many inputs. In the
// plain product, each new expert begins with the hyperparameters of the nearest old one.
func (m *Model) Refit(ctx context.Context, x, y []float64) error {
	if len(x) != len(y)*m.dim {
		return m.Fit(ctx, x, y)
	}
	return m.fit(ctx, m.Options, table{x: x, y: y}, m.regressor)
}

func (m *Model) fit(ctx context.Context, o Options, t table, warm regressor) error {
	if err := cmp.Or(o.check(), t.check(&o)); err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	if t.known != nil && slices.Max(t.known) == 0 {
		t.known = nil
	}
	var next regressor
	var err error
	if o = o.clone(); o.plain() {
		old, _ := warm.(*separate)
		next, err = fitSeparate(ctx, o, t, old)
	} else {
		old, _ := warm.(*shared)
		next, err = fitShared(ctx, o, t, old)
	}
	if err != nil {
		return err
	}
	m.adopt(next, o, t)
	return nil
}

func (m *Model) adopt(r regressor, o Options, t table) {
	m.regressor, m.fitted, m.dim, m.rows, m.fittedRows, m.given, m.pending = r, o, t.dim(), len(t.y), len(t.y), false, nil
}

// Condition takes the values y at the points x, with hyperparameters that all experts share, such as a
// gp.Model's for a part of the data. Their ExtraNoise, if they have any, is the known noise of these values. The
// kernel is Matérn's 5/2. Experts overlap as in the default, and are made when they are first needed.
//
// ExpertSize, if it is set, is their size, from 64 to 1,600. Of the other options only Calibration, Seed, Threads
// and the expert's Categorical and Robust count. Add then never fits the hyperparameters. After an error the
// model is as it was.
func (m *Model) Condition(h gp.Hyper, x, y []float64) error {
	o, t := m.Options.clone(), table{x: x, y: y}
	if len(h.ExtraNoise) > 0 {
		t.known = h.ExtraNoise
	}
	if err := cmp.Or(o.check(), t.check(&o)); err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	s, err := conditionShared(o, &h, t)
	if err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	m.adopt(s, o, t)
	m.given = true
	return nil
}

// Add takes one more observation, which may be the first. After an error the model is as it was.
//
// Usually it updates the few experts near the point, and splits one that has grown too large. Whenever the
// rows have grown by half since the last fit, it fits them all again, with that fit's options. So the
// mean cost of a row does not grow with their number.
func (m *Model) Add(x []float64, y float64) error { return m.AddNoisy(x, y, 0) }

// AddNoisy is Add for a value with a known noise variance, on top of the fitted one.
func (m *Model) AddNoisy(x []float64, y, noise float64) error {
	if m.regressor != nil && len(x) != m.dim {
		return fmt.Errorf("poe: a point of %d inputs for a model of %d", len(x), m.dim)
	}
	row := table{x, []float64{y}, []float64{noise}}
	if m.regressor == nil {
		return m.fit(context.Background(), m.Options, row, nil)
	}
	if err := row.check(&m.fitted); err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	if m.ClearPending(); (m.given || !dueForFit(m.rows+1, m.fittedRows)) && m.regressor.add(x, y, noise) {
		m.rows++
		return nil
	}
	return m.fit(context.Background(), m.fitted, m.regressor.data().with(x, y, noise), nil)
}

// dueForFit reports whether so many rows have outgrown the last fit.
func dueForFit(rows, fittedRows int) bool { return rows-fittedRows > fittedRows/2 }

// Len returns the number of rows.
func (m *Model) Len() int { return m.rows }

// Clone returns a copy that changes independently. It has no pending points.
func (m *Model) Clone() *Model {
	c := &Model{Options: m.Options.clone(), fitted: m.fitted, dim: m.dim, rows: m.rows, fittedRows: m.fittedRows, given: m.given}
	if m.regressor != nil {
		c.regressor = m.regressor.clone(m.cloneExpert)
	}
	return c
}

// Predict writes the mean and variance of the function, without observation noise, at each of the
// points x; both are NaN at a point that has a NaN. Working memory is bounded, whatever their number.
// Many points in one call are faster than a call for each.
func (m *Model) Predict(mean, variance, x []float64) { m.predict(mean, variance, x, false) }

// PredictReading is Predict for a fresh observation: the variance also has the noise of that place,
// including the known noise of the rows nearby. The mean ± 1.96·√variance is a 95% interval.
func (m *Model) PredictReading(mean, variance, x []float64) { m.predict(mean, variance, x, true) }

func (m *Model) predict(mean, variance, x []float64, reading bool) {
	if m.regressor == nil {
		panic("poe: the model has no data")
	}
	if len(variance) != len(mean) || len(x) != len(mean)*m.dim {
		panic(fmt.Sprintf("poe: %d means, %d variances and %d coordinates are not points of %d inputs", len(mean), len(variance), len(x), m.dim))
	}
	m.regressor.predict(mean, variance, x, reading)
	dataset.PassNaN(mean, variance, x)
}

// Noise returns the variance of an observation about the function, averaged over the data and without
// any known noise. Added to Predict's variance, it gives that of a fresh observation if the noise is the
// same everywhere. PredictReading does not assume that.
func (m *Model) Noise() float64 {
	if m.regressor == nil {
		return 0
	}
	return m.regressor.noise()
}

// Experts returns the fitted experts, which are valid until the next fit or Add. An observation added
// to one shows in later predictions.
//
// The default's experts overlap, and each has the mean of the readings at a repeated point. They are
// otherwise made on demand and not saved, so for a large model this takes about 8 kB for each row.
func (m *Model) Experts() []*gp.Model {
	if m.regressor == nil {
		return []*gp.Model{}
	}
	return m.regressor.models()
}
