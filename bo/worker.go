package bo

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/bopro-go/bopro/internal/study"
	"github.com/bopro-go/bopro/internal/study/trial"
)

var errNoObjective = errors.New("bo: there is nothing to evaluate: the objective is nil")

// objectives returns any Evaluator that suits the study as Objectives.
func (o *Optimizer) objectives(ev Evaluator) (Objectives, error) {
	one, isOne := ev.(Objective)
	several, isSeveral := ev.(Objectives)
	timed, isTimed := ev.(Timed)
	switch {
	case ev == nil || isOne && one == nil || isSeveral && several == nil || isTimed && timed == nil:
		return nil, errNoObjective
	case isTimed && o.Maximizes():
		return nil, errors.New("bo: a Timed evaluator seeks the least time, but the study maximises")
	case isSeveral:
		return several, nil
	case o.goals.Several():
		return nil, fmt.Errorf("bo: an Evaluator of type %T gives one value, but Options.Goals has %q: pass Run an Objectives", ev, o.goals.Names)
	}
	return func(ctx context.Context, p Point) (values, constraints []float64, err error) {
		outcome, err := ev.Evaluate(ctx, p)
		return []float64{outcome.Value}, outcome.Constraints, err
	}, nil
}

// A report is a worker's last word.
type report struct {
	id    int
	state trial.State // the trial's
	why   error       // it failed or was lost
	err   error       // why its end could not be recorded
}

// start evaluates a trial on a goroutine of its own, which records the result at once, even if the
// run is busy asking.
func (r *run) start(ctx context.Context, t Trial) {
	r.active++
	began := time.Now()
	r.began[t.ID] = began
	go func() {
		var values, constraints []float64
		why := errors.New("the evaluator ended its goroutine without returning")
		defer func() {
			if v := recover(); v != nil {
				why = panicError(v)
			}
			r.reports <- r.judge(ctx, t.ID, time.Since(began), values, constraints, why)
		}()
		values, constraints, why = r.evaluate(context.WithValue(ctx, runningKey{}, running{r.o, t.ID}), t.Point)
	}()
}

// judge decides what an evaluation's return means for its trial, and records that.
func (r *run) judge(ctx context.Context, id int, took time.Duration, values, constraints []float64, why error) report {
	var end trial.Trial
	if why == nil {
		if err := r.o.goals.CheckCount(len(values)); err != nil {
			return r.refuse(id, fmt.Errorf("bo: the Objectives at trial %d: %w", id, err))
		}
		end, why = r.o.goals.Measured(values, constraints)
	}
	if wraps(why, study.ErrRefused) {
		return r.refuse(id, why)
	}
	if why != nil {
		var err error
		if end, err = r.o.ending(why); err != nil {
			end = trial.Failure(err)
		}
	}
	rep := report{id: id, why: end.Err}
	if end.State == trial.Failed && (wraps(why, ErrLost) || ended(ctx)) {
		end = trial.Trial{State: trial.Abandoned}
	}
	end.Cost, end.Charged = took.Seconds(), true
	rep.state, rep.err = r.record(id, end)
	return rep
}

// refuse ends the run for a fault that is not the point's, and leaves the trial for a later run.
func (r *run) refuse(id int, err error) report {
	r.o.ledger.Release(id)
	return report{id: id, state: trial.Pending, err: err}
}

// record settles a trial that this run took, and returns its state. If that fails, the trial is left
// for a later run.
func (r *run) record(id int, end trial.Trial) (trial.State, error) {
	state, err := r.o.settle(id, end)
	if errors.Is(err, study.ErrFinished) { // a stop, or a result told from outside, came first and stands
		return state, nil
	}
	if err != nil {
		r.o.ledger.Release(id)
	}
	return state, err
}
