package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search/plateau"
)

// An expert models every output over some of the results.
type expert struct {
	h        *History
	members  []int // in order of arrival
	layout   *layout
	style    style
	prior    prior     // of single processes
	outputs  []*output // by column
	safety   classifier
	hints    []*hints // by goal, or nil
	plateaus *plateau.Model

	penalty  float64 // values above this are no measurements
	revision int     // of the history, when the members were last gathered
}

// A style is a way to fit an expert's outputs.
type style interface {
	// newProcess returns one that has no data.
	newProcess(h *History, column int) process
	// learn gathers an output's readings and fits it, from its last hyperparameters. The effort is in
	// operations; with none it only takes in the readings afresh.
	learn(ctx context.Context, e *expert, o *output, effort float64) error
}

// value returns the model of the first goal.
func (e *expert) value() *output { return e.outputs[0] }

// usable reports whether there is a model of the goals.
func (e *expert) usable() bool {
	return len(e.outputs) > 0 && !slices.ContainsFunc(e.outputs[:e.h.Goals()], func(o *output) bool { return o.idle || o.Len() == 0 })
}

func (e *expert) void(i int) bool { return e.h.Void(i) || e.h.Value(i) > e.penalty }

// failing returns the share of the latest results that failed.
func (e *expert) failing() float64 {
	const latest = 10
	failures := 0.0
	for i := max(0, e.h.Len()-latest); i < e.h.Len() && e.safety.active; i++ {
		if e.void(i) {
			failures++
		}
	}
	return failures / latest
}

// counts reports whether result i is one to learn from.
func (h *History) counts(i int) bool { return h.marks[i]&(excused|repeated|wrong) == 0 }

// reading returns one column of a result, if it has that.
func (e *expert) reading(column, i int) (y float64, ok bool) {
	if y = e.h.columns[column][i]; column == 0 && e.h.bounds[i] != nil {
		y = e.h.bounds[i].value
	}
	return y, y == y && e.h.counts(i) && !e.void(i)
}

// cost returns about how many operations one evaluation of the likelihood takes.
func (e *expert) cost() float64 {
	n := float64(len(e.members))
	return n * n * (n + 100 + 10*float64(len(e.h.Axes)))
}

// fit fits every output to the members, with an effort for each; see [style].
func (e *expert) fit(ctx context.Context, effort float64) error {
	h := e.h
	for len(e.outputs) < len(h.columns) {
		e.outputs = append(e.outputs, &output{process: e.style.newProcess(h, len(e.outputs)), column: len(e.outputs)})
	}
	e.revision, e.penalty = h.revision, h.penalty(e.members)
	if err := e.safety.fit(ctx, e, e.evaluations(effort)); err != nil {
		return err
	}
	e.plateaus = h.Plateaus()
	errs := make([]error, len(e.outputs))
	h.Team.Each(len(e.outputs), (e.cost()+effort)*float64(len(e.outputs)), func(c int) {
		errs[c] = e.style.learn(ctx, e, e.outputs[c], effort)
	})
	return cmp.Or(errs...)
}

// evaluations returns how many of the likelihood an effort pays for.
func (e *expert) evaluations(effort float64) int {
	if effort == 0 {
		return 0
	}
	return int(min(max(effort/e.cost()+0.5, 1), 100))
}

// penalty returns the value above which those of the members are out of all proportion.
func (h *History) penalty(members []int) float64 {
	values := make([]float64, 0, len(members))
	for _, i := range members {
		if h.marks[i] == 0 && !math.IsNaN(h.Value(i)) {
			values = append(values, h.Value(i))
		}
	}
	if len(values) < 8 {
		return math.Inf(1)
	}
	s := measure(values, slices.Min(values))
	return s.zero + 300*s.ceiling
}

// extend adds a member to the fitted models in O(n²). It reports false if they need fit instead.
func (e *expert) extend(i int) bool {
	h := e.h
	if len(e.outputs) < len(h.columns) || e.revision != h.revision {
		return false
	}
	if !e.safety.extend(e, i, e.layout.append(nil, h.X(i))) {
		return false
	}
	done := make([]bool, len(e.outputs))
	h.Team.Each(len(e.outputs), 8*e.value().Cost()*float64(len(e.outputs)), func(c int) {
		done[c] = e.outputs[c].extend(e, i)
	})
	return !slices.Contains(done, false)
}
