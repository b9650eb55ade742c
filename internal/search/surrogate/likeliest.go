package surrogate

import (
	"context"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// A localStyle fits each output as one smooth process, at its likeliest hyperparameters.
type localStyle struct {
	first *kriging.Hyper // where the first goal's first fit starts
}

// limitEffort is the cost of a likelihood, in operations, beyond which constraints take turns to be fitted.
const limitEffort = 1.5e6

func (localStyle) newProcess(*History, int) process { return new(kriging.Model) }

// single returns the process of a local model's output.
func (o *output) single() *kriging.Model { return o.process.(*kriging.Model) }

func (s localStyle) learn(ctx context.Context, e *expert, o *output, effort float64) error {
	if !o.gather(e) {
		return nil
	}
	o.lay(e)
	c, m, goal, evaluations := e.h.Constants, o.single(), o.column < e.h.Goals(), e.evaluations(effort)
	m.Options.Prior, m.Options.MinNoise, m.Options.Team, m.Options.Variance = e.prior.density, 1e-12, e.h.Team, kriging.Guess{}
	m.Options.Categorical = e.layout.categorical()
	if _, stddev := floats.Moments(o.data.Y); stddev == 0 && goal && e.h.Goals() > 1 { // a constant goal must not seem to promise anything
		m.Options.Variance = kriging.Guess{At: 1e-12, Weight: 1}
	}
	start := new(kriging.Hyper)
	switch {
	case o.Len() > 0:
		start.Set(m.Hyper())
		// Constraints can be many, so where fits are dear they take turns.
		if o.fits++; !goal && (o.fits+o.column)%(1+int(min(e.cost()/limitEffort, 6))) != 0 {
			evaluations = 0
		}
	case o.column == 0:
		start.Set(s.first)
	default:
		if start, evaluations = e.prior.start(), max(evaluations, 3); goal || e.cost() < limitEffort {
			evaluations *= 3
		}
	}
	if err := o.maximize(ctx, start, evaluations); err != nil {
		return err
	}
	if evaluations > 0 {
		o.tuneWarp(c.LocalKnee)
	}
	return nil
}

// maximize fits from start, with at most the given number of likelihood evaluations.
func (o *output) maximize(ctx context.Context, start *kriging.Hyper, evaluations int) error {
	m := o.single()
	m.Options.MaxEvaluations, m.Options.Tolerance = evaluations, 0.05
	return m.Fit(ctx, start, o.data)
}

// challenge fits a rival model to the same readings, and adopts it if its evidence is higher by
// the margin. The change sets up the rival, and may give it other inputs.
func (o *output) challenge(ctx context.Context, rival *output, evaluations int, margin float64, change func(start *kriging.Hyper)) bool {
	*rival = output{
		process: rival.process, column: o.column, spread: o.spread, knee: o.knee,
		rows: append(rival.rows[:0], o.rows...), readings: append(rival.readings[:0], o.readings...),
		data: kriging.Data{X: append(rival.data.X[:0], o.data.X...), Y: rival.data.Y, Noise: append(rival.data.Noise[:0], o.data.Noise...)},
	}
	rival.single().Options = o.single().Options
	var start kriging.Hyper
	start.Set(o.single().Hyper())
	change(&start)
	rival.setWarp(o.warp)
	if rival.maximize(ctx, &start, evaluations) != nil || !(rival.evidence() > o.evidence()+margin) {
		return false
	}
	*o, *rival = *rival, *o
	return true
}
