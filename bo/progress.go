package bo

import (
	"context"
	"errors"

	"github.com/bopro-go/bopro/internal/study"
)

// ErrStopped is returned by Progress when a trial is not worth finishing. The trial is then Stopped.
var ErrStopped = errors.New("bo: the trial was stopped early")

// Progress reports the objective's value so far at a step of a trial, such as an epoch. It returns
// [ErrStopped] if the curves of the finished trials show that this one is unlikely to become the
// best. The trial is then Stopped and needs no Tell. Otherwise it goes on, and ends as any other.
//
// Steps rise, by any amounts. A value that is not finite is skipped. A trial that is evaluated again after a resume
// may go back to an earlier step. With a journal, progress outlives the process but is not synced.
// With Options.Goals the value is the first goal's, and a trial stops if it would be behind the whole front in that.
func (o *Optimizer) Progress(id, step int, value float64) error {
	defer o.announce()
	return o.progress(id, step, value)
}

// Progress is [Optimizer.Progress] for the trial that [Optimizer.Run] is evaluating with ctx. The
// Evaluator should return any error that it gives, which may also be the context's. Outside Run it
// does nothing and returns nil, so an objective can be called on its own.
func Progress(ctx context.Context, step int, value float64) error {
	t, ok := ctx.Value(runningKey{}).(running)
	if !ok {
		return nil
	}
	if err := t.o.progress(t.id, step, value); err != nil {
		return err
	}
	return ctx.Err()
}

// SetUnit adds to the Units in the [Labels] of the study that [Optimizer.Run] is evaluating with ctx, for an
// objective that learns its unit only as it measures. The journal has it with the trial's result. A name's
// unit cannot change. Outside Run it does nothing.
func SetUnit(ctx context.Context, name, unit string) error {
	t, ok := ctx.Value(runningKey{}).(running)
	if !ok {
		return nil
	}
	return prevented("cannot set a unit", t.o.ledger.SetUnit(name, unit))
}

// running is the trial that an Evaluator's context holds under runningKey.
type running struct {
	o  *Optimizer
	id int
}

type runningKey struct{}

func (o *Optimizer) progress(id, step int, value float64) error {
	stopped, err := o.ledger.Progress(id, study.Reading{Step: step, Value: value})
	if stopped {
		return ErrStopped
	}
	return named(err)
}
