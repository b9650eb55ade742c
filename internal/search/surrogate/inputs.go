package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/ensemble"
)

// A model's row for a point has the layout's inputs, then the output's context, then the features of
// related studies.

// appendRow appends the row of result i.
func (o *output) appendRow(dst []float64, e *expert, i int) []float64 {
	dst = e.layout.append(dst, e.h.X(i))
	for _, k := range o.context {
		dst = append(dst, e.h.offset(i, k))
	}
	return o.hints.appendKnown(dst, i)
}

// widen returns the rows of the points x of the cube, whose layout's inputs are given. It may use spare's memory.
func (o *output) widen(spare *[]float64, inputs, x []float64, axes int) []float64 {
	if o.hints == nil && len(o.context) == 0 {
		return inputs
	}
	features, rows := o.hints.features(x), (*spare)[:0]
	for i := range len(x) / axes {
		rows = features(append(append(rows, inputs[i*axes:][:axes]...), make([]float64, len(o.context))...), i)
	}
	*spare = rows
	return rows
}

// inputs describes the rows of an output, but for their features, to its ensemble.
func (e *expert) inputs(o *output) (inputs []ensemble.Input) {
	h := e.h
	weight := func(axis int) float64 { return 2 * e.plateaus.LogActive(axis) } // a relevance is a rate squared
	for k, axis := range e.layout.smooth {
		in := o.extent(k, 1)
		if in.Weight = weight(axis); h.Default != nil && in.High-in.Low == 1 {
			if u := h.Default[axis]; u > 0 && u < 1 {
				in.Lean = math.Log(u / (1 - u))
			}
		}
		inputs = append(inputs, in)
	}
	for _, axis := range e.layout.factors {
		inputs = append(inputs, ensemble.Input{Unordered: true, Weight: weight(axis)})
	}
	for _, k := range o.context {
		if in := o.extent(len(inputs), 0); h.Pinned[k] == search.Unordered || in.Low == in.High {
			inputs = append(inputs, ensemble.Input{Unordered: true})
		} else {
			inputs = append(inputs, in)
		}
	}
	return inputs
}

// extent returns the range of input k: from 0 to high, and as much more as holds all the rows but a
// stray few. So results from before a range was narrowed are seen at the scale that they were found on.
func (o *output) extent(k int, high float64) ensemble.Input {
	var under, over []float64
	for row := range o.rows {
		if u := o.row(row)[k]; u < 0 {
			under = append(under, -u)
		} else if u > high {
			over = append(over, u)
		}
	}
	furthest := func(beyond []float64, bound float64) float64 {
		if strays := 1 + len(o.rows)/32; len(beyond) > strays {
			slices.Sort(beyond)
			return beyond[len(beyond)-1-strays]
		}
		return bound
	}
	return ensemble.Input{Low: -furthest(under, 0), High: furthest(over, high)}
}

// context returns the pinned parameters in which some of the results differ from the study.
func (h *History) context(results []int) (pinned []int) {
	for k := 0; k < len(h.Pinned) && len(h.offsets) > 0; k++ {
		if slices.ContainsFunc(results, func(i int) bool { return h.offset(i, k) != 0 }) {
			pinned = append(pinned, k)
		}
	}
	return pinned
}

// offset returns how far result i is from the value of pinned parameter k.
func (h *History) offset(i, k int) float64 {
	if offsets := h.offsets[i]; offsets != nil {
		return offsets[k]
	}
	return 0
}
