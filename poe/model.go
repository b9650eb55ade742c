package poe

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/saved"
)

// A Model is a product of experts. The zero value has default options and no data. Goroutines
// may share a model for everything but fitting, Add and UnmarshalBinary.
//
// Do not copy a Model by assignment, which go vet reports: both would share their experts, and Add
// would change both. Use [Model.Clone].
type Model struct {
	Options Options // read by each fit

	_          [0]sync.Mutex // for go vet
	regressor  regressor     // nil without data
	fitted     Options
	dim        int
	rows       int
	fittedRows int // how many there were at the last fit
}

// A regressor is a fitted product of one kind: shared or separate. Its arguments have been checked.
type regressor interface {
	// predict is Predict, or PredictReading. It need not pass NaNs on.
	predict(mean, variance, x []float64, reading bool)
	noise() float64
	models() []*gp.Model

	// add takes a row, or reports that this needs a new fit, and is then unchanged.
	add(x []float64, y float64) (taken bool)
	// data returns all rows, which the caller must not change.
	data() table

	clone() regressor
	save(w *saved.Writer) error
}

// A table holds rows.
type table struct {
	x, y  []float64
	known []float64 // each value's known noise variance; or empty
}

// with returns the table with one more row, in the same memory if there is room.
func (t table) with(x []float64, y float64) table {
	if t.x, t.y = append(t.x, x...), append(t.y, y); len(t.known) > 0 {
		t.known = append(t.known, 0)
	}
	return t
}

func (t table) clone() table {
	return table{slices.Clone(t.x), slices.Clone(t.y), slices.Clone(t.known)}
}

func (t table) dim() int { return len(t.x) / len(t.y) }

func (t table) row(i int) []float64 { return t.x[i*t.dim():][:t.dim()] }

// check says what is wrong with the table, for the given options.
func (t table) check(o *Options) error {
	dim, err := dataset.Check(t.x, t.y)
	switch {
	case err != nil:
		return err
	case len(t.y) >= math.MaxInt32:
		return fmt.Errorf("%d rows; there must be fewer than %d", len(t.y), math.MaxInt32)
	case t.known != nil:
		err = dataset.CheckNoise(t.known, len(t.y))
	}
	return cmp.Or(err, dataset.CheckCategorical(o.Expert.Categorical, dim))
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
	m.regressor, m.fitted, m.dim, m.rows, m.fittedRows = next, o, t.dim(), len(t.y), len(t.y)
	return nil
}

// Add takes one more observation, which may be the first. After an error the model is as it was.
//
// Usually it updates the few experts near the point, and splits one that has grown too large. Whenever the
// rows have grown by half since the last fit, it fits them all again, with that fit's options. So the
// mean cost of a row does not grow with their number.
func (m *Model) Add(x []float64, y float64) error {
	if m.regressor != nil && len(x) != m.dim {
		return fmt.Errorf("poe: a point of %d inputs for a model of %d", len(x), m.dim)
	}
	row := table{x: x, y: []float64{y}}
	if m.regressor == nil {
		return m.fit(context.Background(), m.Options, row, nil)
	}
	if err := row.check(&m.fitted); err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	if !dueForFit(m.rows+1, m.fittedRows) && m.regressor.add(x, y) {
		m.rows++
		return nil
	}
	return m.fit(context.Background(), m.fitted, m.regressor.data().with(x, y), nil)
}

// dueForFit reports whether so many rows have outgrown the last fit.
func dueForFit(rows, fittedRows int) bool { return rows-fittedRows > fittedRows/2 }

// Len returns the number of rows.
func (m *Model) Len() int { return m.rows }

// Clone returns a copy that changes independently.
func (m *Model) Clone() *Model {
	c := &Model{Options: m.Options.clone(), fitted: m.fitted, dim: m.dim, rows: m.rows, fittedRows: m.fittedRows}
	if m.regressor != nil {
		c.regressor = m.regressor.clone()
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
