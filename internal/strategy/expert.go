package strategy

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/dataset"
)

// An expert models every output over some of the results.
type expert struct {
	members []int // in order of arrival
	frame   frame
	outputs []*output
	penalty float64   // values above this are no measurements
	x       []float64 // scratch for the members' inputs
}

// value returns the model of the objective.
func (e *expert) value() *output { return e.outputs[objective] }

// usable reports whether there is a model of the objective.
func (e *expert) usable() bool {
	return len(e.outputs) > 0 && !e.value().idle && e.value().Len() > 0
}

// A fitting says how an expert is fitted.
type fitting struct {
	scale       float64 // the expected length scale
	doubt       float64 // the standard deviation of its logarithm
	minNoise    float64
	evaluations int // for a warm start; a cold one gets more
	warp        bool
	knee        float64 // the least that the warp may have
}

// fit fits every output to the members, from its last hyperparameters.
func (e *expert) fit(ctx context.Context, h *history, f fitting) error {
	for len(e.outputs) < firstConstraint+h.constraints {
		e.outputs = append(e.outputs, &output{number: len(e.outputs)})
	}
	e.x = dataset.Gather(e.x, h.features, h.width, e.members)
	e.frame.apply(e.x, h.width)
	e.penalty = h.penalty(e.members)
	for _, o := range e.outputs {
		if o.gather(h, e); o.idle {
			continue
		}
		o.Options.Prior, o.Options.MinNoise = scalePrior(f.scale, f.doubt), f.minNoise
		start, evaluations := o.Hyper(), f.evaluations
		switch {
		case o.Len() > 0:
		case o.inherited.LengthScales != nil:
			start = o.inherited
		default:
			start, evaluations = coldStart(h.width, f.scale), 3*evaluations
		}
		if err := o.fit(ctx, start, evaluations); err != nil {
			return err
		}
		if f.warp && o.number != failure {
			o.tuneWarp(f.knee)
		}
	}
	return nil
}

// penalty returns the value above which those of the members are out of all proportion.
func (h *history) penalty(members []int) float64 {
	values := make([]float64, 0, len(members))
	for _, i := range members {
		if !h.results[i].Failed {
			values = append(values, h.results[i].Value)
		}
	}
	if len(values) < 8 {
		return math.Inf(1)
	}
	s := measure(values, slices.Min(values))
	return s.zero + 300*s.ceiling
}

func coldStart(width int, scale float64) gp.Hyper {
	return gp.Hyper{Variance: 1, Noise: 1e-3, LengthScales: slices.Repeat([]float64{scale}, width)}
}

// extend adds a result to the fitted models in O(n²). It reports false if a fit is needed instead.
func (e *expert) extend(h *history, i int) bool {
	if len(e.outputs) < firstConstraint+h.constraints {
		return false
	}
	e.x = append(e.x[:0], h.row(i)...)
	e.frame.apply(e.x, h.width)
	for _, o := range e.outputs {
		y, ok := h.results[i].reading(o.number, e.penalty)
		if !ok || o.idle && o.number == failure && y < 0 {
			continue
		}
		if o.idle || math.Abs(y-o.warp.zero)/3 > o.spread.largest && y-o.warp.zero < o.warp.ceiling || !o.add(e.x, y) {
			return false
		}
	}
	return true
}

// heir returns an expert for other members that has no models yet, but will start from e's
// hyperparameters.
func (e *expert) heir(members []int) expert {
	heir := expert{members: members}
	for _, o := range e.outputs {
		next := &output{number: o.number, knee: o.knee, inherited: o.inherited}
		if next.Options = o.Options; o.Len() > 0 {
			next.inherited = o.Hyper()
		}
		heir.outputs = append(heir.outputs, next)
	}
	return heir
}
