package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/search"
)

// An encoding turns results into a data set of one goal or constraint. It is chosen at a fit, and kept until the
// next. A row's inputs are the point in the frame, then the pinned parameters, and then the features.
type encoding struct {
	column    int
	spread    spread
	transform Transform
	floor     float64 // the transform does not suit a lower reading

	// Unless they are NaN, these stand in for the value of a failure, and of a penalty. So the search learns which
	// settings lead to failure as it learns which are slow.
	failure, worst float64
	censored       map[int]float64 // what stands for a bound, by result, unless that is the bound itself

	frame    frame.Frame
	pinned   []int    // the parameters in which some results differ from the study
	features features // of related studies
}

// A dataSet has a row for each result that a model learns from.
type dataSet struct {
	results  []int
	y, noise []float64 // transformed values, and their known noise variances
}

// wideKnee makes a transform linear over most of the readings. It is a multiple of their typical size.
const wideKnee = 8

// readingsOf returns those of the members that have one in a column, and did not fail.
func (h *History) readingsOf(column int, members []int) (results []int, readings []float64) {
	for _, i := range members {
		if y := h.reading(column, i); !math.IsNaN(y) && h.counts(i) && !h.Failed(i) {
			results, readings = append(results, i), append(readings, y)
		}
	}
	return results, readings
}

// newEncoding returns one for some results' readings, with a transform that is linear for all but extreme ones.
func (h *History) newEncoding(column int, results []int, readings []float64) encoding {
	e := encoding{column: column, floor: math.Inf(-1), failure: math.NaN(), worst: math.NaN()}
	zero := 0.0 // a constraint's sign must stay
	if column < h.Goals() {
		zero = slices.Min(readings)
	}
	e.spread = measure(readings, zero)
	e.transform = e.spread.symmetric(wideKnee)
	for k := 0; k < len(h.Pinned) && len(h.offsets) > 0; k++ {
		if slices.ContainsFunc(results, func(i int) bool { return h.offset(i, k) != 0 }) {
			e.pinned = append(e.pinned, k)
		}
	}
	return e
}

// takeLogarithms makes the transform a logarithm with the given shift.
func (e *encoding) takeLogarithms(readings []float64, shift float64) {
	e.transform, e.floor = e.spread.logarithmic(readings, shift), e.spread.zero-shift/4
}

// impute gives failures a poor value, and penalties the worst one.
func (e *encoding) impute(h *History, readings []float64) {
	sorted := slices.Sorted(slices.Values(readings))
	e.failure, e.worst = floats.Quantile(sorted, h.Constants.FailureQuantile), sorted[len(sorted)-1]
}

// value returns what result i is encoded as, before the transform, or NaN if it is left out.
func (e *encoding) value(h *History, i int) float64 {
	switch y := h.reading(e.column, i); {
	case !h.counts(i):
		return math.NaN()
	case !h.Failed(i):
		if imputed, ok := e.censored[i]; ok {
			return imputed
		}
		return y
	case y > e.worst:
		return e.worst
	}
	return e.failure
}

// suits reports whether the encoding can take the new result i.
func (e *encoding) suits(h *History, i int) bool { return e.suitsReading(h, i, e.value(h, i)) }

func (e *encoding) suitsReading(h *History, i int, y float64) bool {
	for k := range h.offsets[i] {
		if h.offset(i, k) != 0 && !slices.Contains(e.pinned, k) {
			return false
		}
	}
	return !(y < e.floor || math.Abs(Difference(y, e.spread.zero))/3 > e.spread.largest && y-e.transform.zero < e.transform.ceiling)
}

// dataSet returns that of the members. The likelier a failure is an accident, the less its imputed value counts.
func (e *encoding) dataSet(h *History, members []int, f *failureModel) dataSet {
	d := dataSet{make([]int, 0, len(members)), make([]float64, 0, len(members)), make([]float64, 0, len(members))}
	for _, i := range members {
		y := e.value(h, i)
		if math.IsNaN(y) {
			continue
		}
		noise := 0.0
		if h.Failed(i) {
			noise = h.Constants.FailureNoise * (0.2 + f.accidentOdds(i))
		} else if stderr := h.standardError(e.column, i); stderr > 0 {
			noise = math.Pow(min(stderr/e.transform.Stretch(y), 1e3), 2)
		}
		d.results, d.y, d.noise = append(d.results, i), append(d.y, e.transform.Apply(y)-e.features.meanAt(i)), append(d.noise, noise)
	}
	return d
}

// extends reports whether a data set begins with an earlier one. Each repeat moves the estimate of the noise, so
// changes that are small against that are ignored.
func (d *dataSet) extends(old *dataSet) bool {
	if len(d.results) < len(old.results) {
		return false
	}
	for k, i := range old.results {
		gap := d.y[k] - old.y[k]
		if d.results[k] != i || gap*gap > old.noise[k]/25 || math.Abs(d.noise[k]-old.noise[k]) > old.noise[k]/5 {
			return false
		}
	}
	return true
}

// known returns the noise variances, or nil if all are zero.
func (d *dataSet) known() []float64 {
	if slices.Max(d.noise) == 0 {
		return nil
	}
	return d.noise
}

// logJacobian returns what turns a log density of a data set into one of its readings, up to a constant. Models
// with different transforms can then be compared.
func (e *encoding) logJacobian(h *History, d *dataSet) (total float64) {
	product := 1.0
	for _, i := range d.results { // a logarithm for each would cost more than the rest
		if product *= e.transform.Stretch(e.value(h, i)) / e.spread.typical; product > 1e100 || product < 1e-100 {
			total, product = total-math.Log(product), 1
		}
	}
	return total - math.Log(product)
}

// inputs returns the rows of some results.
func (e *encoding) inputs(h *History, results []int) []float64 {
	rows := make([]float64, 0, len(results)*e.width(h))
	for _, i := range results {
		rows = append(rows, h.X(i)...)
		e.frame.Apply(rows[len(rows)-len(h.Axes):], len(h.Axes))
		for _, k := range e.pinned {
			rows = append(rows, h.offset(i, k))
		}
		rows = e.features.appendResult(rows, i)
	}
	return rows
}

// width returns the number of inputs in a row.
func (e *encoding) width(h *History) int { return len(h.Axes) + len(e.pinned) + e.features.count() }

// queries returns the rows of the points x of the cube: those very points if it can, or else in spare's memory.
func (e *encoding) queries(h *History, spare *[]float64, x []float64) []float64 {
	dim, rows := len(h.Axes), (*spare)[:0]
	if e.width(h) == dim && len(e.frame.Axes) == 0 {
		return x
	}
	predictions := e.features.predict(x)
	for i := range len(x) / dim {
		rows = append(rows, x[i*dim:][:dim]...)
		e.frame.Apply(rows[len(rows)-dim:], dim)
		rows = e.features.appendPoint(append(rows, make([]float64, len(e.pinned))...), predictions, i)
	}
	*spare = rows
	return rows
}

// categorical returns the inputs of a row that are labels.
func (e *encoding) categorical(h *History) (inputs []int) {
	for d, a := range h.Axes {
		if a.Kind == search.Unordered {
			inputs = append(inputs, d)
		}
	}
	for at, k := range e.pinned {
		if h.Pinned[k] == search.Unordered {
			inputs = append(inputs, len(h.Axes)+at)
		}
	}
	return inputs
}
