package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/kriging"
	"github.com/bopro-go/bopro/kernel"
)

// An expert models every output over some of the results.
type expert struct {
	h       *History
	members []int // in order of arrival
	layout  *layout
	style   *style
	outputs []*output // by column
	safety  classifier
	hints   []*hints // by goal, or nil

	penalty  float64 // values above this are no measurements
	revision int     // of the history, when the members were last gathered
	x        []float64
}

// A style says how an expert is fitted.
type style struct {
	prior
	goals     int
	minNoise  float64
	minKnee   float64
	tempering int  // rounds of discounting outliers
	impute    bool // failures get values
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
	y = e.h.columns[column][i]
	return y, y == y && e.h.counts(i) && !e.void(i)
}

// cost returns about how many operations one evaluation of the likelihood takes.
func (e *expert) cost() float64 {
	n := float64(len(e.members))
	return n * n * (n + 100 + 10*float64(len(e.h.Axes)))
}

// fit fits every output to the members, from its last hyperparameters. With no evaluations it only
// takes in their readings afresh.
func (e *expert) fit(ctx context.Context, s *style, evaluations int) error {
	h := e.h
	for len(e.outputs) < len(h.columns) {
		e.outputs = append(e.outputs, &output{column: len(e.outputs)})
	}
	e.style, e.revision, e.penalty = s, h.revision, h.penalty(e.members)
	if err := e.safety.fit(ctx, e, evaluations); err != nil {
		return err
	}
	errs := make([]error, len(e.outputs))
	h.Team.Each(len(e.outputs), e.cost()*float64(len(e.outputs)*(evaluations+1)), func(c int) {
		errs[c] = e.fitOutput(ctx, e.outputs[c], evaluations)
	})
	return cmp.Or(errs...)
}

func (e *expert) fitOutput(ctx context.Context, o *output, evaluations int) error {
	s := e.style
	if o.hints = nil; o.column < len(e.hints) {
		o.hints = e.hints[o.column]
	}
	if o.gather(e, s); o.idle {
		return nil
	}
	o.Options.Prior, o.Options.MinNoise, o.Options.Team = s.density, s.minNoise, e.h.Team
	if o.Options.Decay = s.AdditiveDecay * float64(len(e.h.Axes)); s.roughness == 1 {
		o.Options.Kernel = kernel.Matern32
	}
	o.guess(s)
	start := new(kriging.Hyper)
	switch {
	case o.Len() > 0:
		start.Set(o.Hyper())
		// Constraints can be many, so where fits are dear they take turns.
		if o.fits++; o.column >= s.goals && (o.fits+o.column)%(1+int(min(e.cost()/s.LimitEffort, 6))) != 0 {
			evaluations = 0
		}
	case o.inherited != nil:
		start.Set(o.inherited)
	default:
		if start, evaluations = s.start(), max(evaluations, 3); o.column < s.goals || e.cost() < s.LimitEffort {
			evaluations *= 3
		}
	}
	if err := o.fit(ctx, start, evaluations); err != nil {
		return err
	}
	if evaluations > 0 && o.warp.zero == o.spread.zero && s.minKnee < firstKnee {
		o.tuneWarp(s.minKnee)
	}
	for round := 0; round < s.tempering && o.column < s.goals && (s.roughness == 1 || o.noiseShare() > s.NoisyShare); round++ {
		if err := o.temper(ctx, e, min(evaluations, 10)); err != nil {
			return err
		}
	}
	return nil
}

// penalty returns the value above which those of the members are out of all proportion.
func (h *History) penalty(members []int) float64 {
	values := make([]float64, 0, len(members))
	for _, i := range members {
		if h.marks[i] == 0 {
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
	e.x = e.layout.append(e.x[:0], h.X(i))
	if !e.safety.extend(e, i, e.x) {
		return false
	}
	done := make([]bool, len(e.outputs))
	h.Team.Each(len(e.outputs), 8*e.value().Cost()*float64(len(e.outputs)), func(c int) {
		done[c] = e.outputs[c].extend(e, i, e.x)
	})
	return !slices.Contains(done, false)
}

// heir returns an expert for other members that has no models yet, but will start from e's
// hyperparameters.
func (e *expert) heir(members []int) expert {
	heir := expert{h: e.h, layout: e.layout, members: members}
	for _, o := range e.outputs {
		next := &output{column: o.column, knee: o.knee, inherited: o.inherited}
		if next.Options.Kernel = o.Options.Kernel; o.Len() > 0 {
			next.inherited = new(kriging.Hyper)
			next.inherited.Set(o.Hyper())
		}
		heir.outputs = append(heir.outputs, next)
	}
	return heir
}
