package surrogate

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/tuning"
	"github.com/bopro-go/bopro/poe"
)

// An Estimator answers questions about a study. It has models of its own, so that asking never changes what a
// searcher suggests. They depend on the results alone, so it changes no later answer either.
type Estimator struct {
	*History
	regressions map[int]*regression // by column
}

// A regression is a poe.Model of every reading of one goal or constraint. It is fitted to the first so many
// results, and has been given the later ones one by one.
type regression struct {
	encoding
	poe.Model
	fitted, seen int   // results
	omitted      []int // those whose readings are wrong
}

// NewEstimator returns an estimator that has seen no result.
func NewEstimator(c search.Config, constants *tuning.Constants) *Estimator {
	return &Estimator{NewHistory(c, constants), map[int]*regression{}}
}

// Predict returns the mean and standard deviation of a goal's noise-free value at x. Where the transform
// skews the distribution, they are its median and half its central 68% interval.
func (e *Estimator) Predict(ctx context.Context, x []float64, goal int) (mean, stddev float64, err error) {
	r, err := e.regression(ctx, goal)
	if err != nil {
		return 0, 0, err
	}
	x = slices.Clone(x)
	confine(x)
	z, spread := r.predict(r.queries(e.History, new([]float64), x), 1)
	t := r.transform
	return t.Invert(z[0]), Difference(t.Invert(z[0]+spread[0]), t.Invert(z[0]-spread[0])) / 2, nil
}

// predict returns the means and the standard deviations at so many rows of inputs.
func (r *regression) predict(inputs []float64, n int) (mean, stddev []float64) {
	mean, stddev = make([]float64, n), make([]float64, n)
	r.Predict(mean, stddev, inputs)
	for i, v := range stddev {
		stddev[i] = math.Sqrt(v)
	}
	return mean, stddev
}

// steady brings the estimate of the load up to date, and drops the goal's regression if that changes its readings.
func (e *Estimator) steady(ctx context.Context) {
	if e.Steady(ctx) {
		delete(e.regressions, 0)
	}
}

// regression returns a column's, up to date.
func (e *Estimator) regression(ctx context.Context, column int) (*regression, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e.steady(ctx)
	r := e.regressions[column]
	if r != nil && r.seen == e.Len() {
		return r, nil
	}
	delete(e.regressions, column) // in case of an error
	next, results, ok := e.plan(column)
	if !ok {
		return nil, search.ErrNoData
	}
	var err error
	if r == nil || r.fitted != next.fitted || !slices.Equal(r.omitted, next.omitted) {
		r, err = next, next.fit(ctx, e.History, results)
	}
	for ; r.seen < e.Len() && err == nil; r.seen++ {
		if i := r.seen; r.takes(e.History, i) {
			err = cmp.Or(ctx.Err(), r.add(e.History, i))
		}
	}
	if err != nil {
		return nil, err
	}
	e.regressions[column] = r
	return r, nil
}

// plan returns a regression that has no model yet, and the results that it is to be fitted to. It reports false if
// there are none. A long history is fitted again only when it has grown by about a tenth, or when a
// result does not suit the encoding.
func (e *Estimator) plan(column int) (r *regression, results []int, ok bool) {
	const leading = 4 // bits of the number of results
	n := e.Len()
	r = &regression{encoding: encoding{column: column}, fitted: n}
	if n > 64 {
		r.fitted = n &^ (1<<(bits.Len(uint(n))-leading) - 1)
	}
	e.Screen(0)
	for i := range n {
		if column == 0 && (e.marks[i]&wrong != 0 || e.discarded[i]) {
			r.omitted = append(r.omitted, i)
		}
	}
	if results = r.encode(e.History); len(results) == 0 {
		r.fitted = n
	} else {
		for i := r.fitted; i < n; i++ {
			if r.takes(e.History, i) && !r.suitsReading(e.History, i, e.columns[column][i]) {
				r.fitted = i + 1
			}
		}
	}
	results = r.encode(e.History)
	return r, results, len(results) > 0
}

// takes reports whether the regression learns from result i.
func (r *regression) takes(h *History, i int) bool {
	return !math.IsNaN(h.columns[r.column][i]) && !slices.Contains(r.omitted, i)
}

// encode chooses the encoding for the results that are to be fitted, and returns those.
func (r *regression) encode(h *History) (results []int) {
	var readings []float64
	for i := range r.fitted {
		if r.takes(h, i) {
			results, readings = append(results, i), append(readings, h.columns[r.column][i])
		}
	}
	if len(results) > 0 {
		if r.encoding = h.newEncoding(r.column, results, readings); r.column < h.Goals() {
			shift := h.Constants.WideShift * r.spread.typical
			if !h.Noisy { // or a small shift would stretch the noise
				shift = r.spread.likeliestShift(readings, shift, h.Constants.ShiftPenalty)
			}
			r.takeLogarithms(readings, shift)
		}
	}
	return results
}

// fit fits the model to the results' exact readings, and then adds the censored ones.
func (r *regression) fit(ctx context.Context, h *History, results []int) error {
	var exact, censored []int
	var y []float64
	for _, i := range results {
		if r.column == 0 && h.bounds[i] && (len(exact) > 0 || i != results[len(results)-1]) { // a model needs one row
			censored = append(censored, i)
		} else {
			exact, y = append(exact, i), append(y, r.transform.Apply(h.columns[r.column][i]))
		}
	}
	r.Options, r.seen = poe.Options{Expert: gp.Options{Categorical: r.categorical(h), Robust: h.Noisy}, Seed: h.Seed, Threads: h.Threads}, r.fitted
	x := r.inputs(h, exact)
	err := r.Fit(ctx, x, y)
	// Noise may have spikes, whether or not the study was told of it. Without noise, a reading that stands out is true.
	if err == nil && !h.Noisy && r.Noise() > 10*leastNoiseShare {
		r.Options.Expert.Robust = true
		err = r.Fit(ctx, x, y)
	}
	for k := 0; k < len(censored) && err == nil; k++ {
		err = cmp.Or(ctx.Err(), r.add(h, censored[k]))
	}
	return err
}

// add gives the model result i.
func (r *regression) add(h *History, i int) error {
	x, y := r.inputs(h, []int{i}), r.transform.Apply(h.columns[r.column][i])
	if r.column == 0 && h.bounds[i] {
		var mean, variance [1]float64
		r.PredictReading(mean[:], variance[:], x)
		y = truncatedMean(mean[0], variance[0], y)
	}
	return r.Add(x, y)
}
