package surrogate

import (
	"context"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search/ensemble"
)

// A globalStyle fits each output as an ensemble.
type globalStyle struct {
	tempering int  // rounds of discounting outliers
	impute    bool // failures get values
}

func (globalStyle) newProcess(h *History, column int) process {
	p := &structure{h: h}
	p.Seed(h.Seed, uint64(column))
	return p
}

// structure returns the process of a global model's output.
func (o *output) structure() *structure { return o.process.(*structure) }

// sharpestKnee bounds the warps of a global model.
const sharpestKnee = 1e-3

func (s globalStyle) learn(ctx context.Context, e *expert, o *output, effort float64) error {
	h, goal := e.h, o.column < e.h.Goals()
	if o.hints = nil; o.column < len(e.hints) {
		o.hints = e.hints[o.column]
	}
	if !o.gather(e) {
		return nil
	}
	if goal {
		s.stretch(e, o)
	}
	o.context = h.context(o.rows)
	o.lay(e)
	inputs := e.inputs(o)
	o.structure().assume(ensemble.Options{Inputs: inputs, Features: len(o.row(0)) - len(inputs), Focused: goal && h.Goals() == 1 && !h.literal, Team: h.Team})
	if err := o.structure().fit(ctx, o.data, effort, maxMembers); err != nil {
		return err
	}
	if effort > 0 {
		o.tuneWarp(sharpestKnee)
	}
	if effort > 0 && goal && len(inputs) > 1 && o.Len() > 3*len(inputs) {
		if err := o.contest(ctx, effort/2); err != nil {
			return err
		}
	}
	for round := 0; round < 2 && o.propagate(e); round++ {
	}
	for round := 0; round < s.tempering && goal; round++ {
		o.temper(e)
		if err := o.structure().fit(ctx, o.data, effort/2, maxMembers); err != nil {
			return err
		}
	}
	return nil
}

// stretch gives a goal a logarithmic warp, and its failures a poor value, so that the search learns
// which settings lead to failure as it learns which are slow. A penalty counts as the worst reading.
func (s globalStyle) stretch(e *expert, o *output) {
	h, c, sorted := e.h, e.h.Constants, slices.Sorted(slices.Values(o.readings))
	if o.measured, o.leastShift = len(sorted), 0; o.column < len(h.noise) {
		o.leastShift = c.NoiseShift * h.noise[o.column]
	}
	if o.knee == 0 {
		o.knee = h.shift()
	}
	if o.imputes = s.impute; !s.impute {
		return
	}
	o.poor, o.worst = floats.Quantile(sorted, c.FailureQuantile), sorted[len(sorted)-1]
	for _, i := range e.members {
		if e.void(i) && h.counts(i) {
			o.rows, o.readings = append(o.rows, i), append(o.readings, o.standIn(h, i))
		}
	}
}

// contest gives a goal to the structure with the higher evidence. A chain would not get from one to
// the other by small steps, since a change of the kernel alone, or of the warp alone, is a loss.
func (o *output) contest(ctx context.Context, effort float64) error {
	p := o.structure()
	if o.rival == nil {
		o.rival, o.rivalKnee = &structure{h: p.h, sum: true}, linearKnee
	}
	q, rival := o.rival, *o
	rival.process, rival.knee, rival.rival, rival.rivalKnee, rival.data.Y = q, o.rivalKnee, p, o.knee, nil
	rival.setWarp(rival.ownWarp())
	if q.assume(p.Options); q.fit(ctx, rival.data, effort, 1) != nil {
		return ctx.Err()
	}
	rival.tuneWarp(sharpestKnee)
	if o.rivalKnee = rival.knee; !(rival.evidence() > o.evidence()) {
		return nil
	}
	*o = rival
	return q.fit(ctx, o.data, 0, maxMembers)
}

// heir returns an expert of the global model for other members. It has no models yet, but will start
// from e's hyperparameters.
func (e *expert) heir(h *History, members []int) expert {
	heir := expert{h: h, layout: e.layout, style: e.style, prior: e.prior, members: members}
	for _, o := range e.outputs {
		next := &output{process: o.structure().heir(h), column: o.column, knee: o.knee, rivalKnee: o.rivalKnee}
		if o.rival != nil {
			next.rival = o.rival.heir(h)
		}
		heir.outputs = append(heir.outputs, next)
	}
	return heir
}
