package bo

import (
	"context"
	"errors"
	"fmt"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/stopping"
)

// ErrStopped is returned by Progress when a trial is not worth finishing. The trial is then Stopped.
var ErrStopped = errors.New("bo: the trial was stopped early")

// Progress reports the objective's value so far at a step of a trial, such as an epoch. It returns
// [ErrStopped] if the curves of the finished trials show that this one is unlikely to become the
// best. The trial is then Stopped and needs no Tell. Otherwise it goes on, and ends as any other.
//
// Steps rise, by any amounts, and values are finite. A trial that is evaluated again after a resume
// may go back to an earlier step. With a journal, progress outlives the process but is not synced.
// A study with Options.Goals takes no progress.
func (o *Optimizer) Progress(id, step int, value float64) error {
	defer o.announce()
	return o.progress(id, stopping.Reading{Step: step, Value: value})
}

// Progress is [Optimizer.Progress] for the trial that [Optimizer.Run] is evaluating with ctx. The
// Evaluator should return any error that it gives, which may also be the context's. Outside Run it
// does nothing and returns nil, so an objective can be called on its own.
func Progress(ctx context.Context, step int, value float64) error {
	t, ok := ctx.Value(runningKey{}).(running)
	if !ok {
		return nil
	}
	if err := t.o.progress(t.id, stopping.Reading{Step: step, Value: value}); err != nil {
		return err
	}
	return ctx.Err()
}

// running is the trial that an Evaluator's context holds under runningKey.
type running struct {
	o  *Optimizer
	id int
}

type runningKey struct{}

// A refusal is an error of Progress that is no fault of the trial's point. It ends a Run.
type refusal struct{ error }

// errRefused matches every refusal.
var errRefused = errors.New("refused")

func (r refusal) Is(target error) bool { return target == errRefused }

func (r refusal) Unwrap() error { return r.error }

var errGoalsProgress = errors.New("there is no Progress with Options.Goals: one value cannot tell whether a trial will reach the front")

func (o *Optimizer) progress(id int, r stopping.Reading) error {
	o.writing.Lock()
	defer o.writing.Unlock()
	e, err := o.current(id)
	switch {
	case err != nil:
		return err
	case o.goals.several():
		err = refusal{errGoalsProgress}
	case e.State == Stopped:
		return ErrStopped
	case e.State.finished():
		err = fmt.Errorf("%w, as %s", errFinished, describeEnd(e.Trial))
	case !finite(r.Value):
		err = fmt.Errorf("the value is %v", r.Value)
	default:
		err = o.follow(e, r)
	}
	if err != nil && err != ErrStopped {
		return fmt.Errorf("bo: cannot record step %d of trial %d: %w", r.Step, id, err)
	}
	return err
}

// follow records a reading of an unfinished trial, and stops the trial if it should. The caller
// holds o.writing, as all do that change the curves.
func (o *Optimizer) follow(e entry, r stopping.Reading) error {
	if o.closed != nil {
		return refusal{o.closed}
	}
	c := &o.history.curves
	latest, started := c.latest[e.ID]
	repeated := started && r == latest.Reading
	if latest.live && !repeated && r.Step <= latest.Step {
		return fmt.Errorf("steps must rise, and it has reached step %d", latest.Step)
	}
	if o.journal != nil && !repeated {
		record := journal.Record{Event: journal.Progress, ID: e.ID, Step: r.Step, Value: r.Value}
		if err := o.journal.Note(record); err != nil {
			return refusal{err}
		}
	}
	o.mu.Lock()
	c.report(e.ID, r, o.goals.signs[0], true)
	hopeless := c.ShouldStop(e.ID)
	o.mu.Unlock()
	if !hopeless {
		return nil
	}
	stopped, _ := o.stopped(e)
	if err := o.commit(&change{entries: []entry{stopped}}); err != nil {
		return refusal{err}
	}
	return ErrStopped
}

// stopped returns an unfinished trial as it would be if it stopped now. It reports false if the
// trial has made no progress.
func (o *Optimizer) stopped(e entry) (entry, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	c := &o.history.curves
	latest, ok := c.latest[e.ID]
	cost, _ := c.Estimate(e.ID)
	e.State, e.Value, e.estimate = Stopped, latest.Value, o.goals.signs[0]*cost
	return e, ok
}

// curves holds the progress of a study's trials.
type curves struct {
	stopping.Rule
	latest map[int]latestReading // of each unfinished trial that has any
}

type latestReading struct {
	stopping.Reading      // as it was told
	live             bool // it came from the evaluation that is under way
}

func newCurves() curves { return curves{latest: map[int]latestReading{}} }

// report adds a reading to a curve, in place of any from its step on.
func (c *curves) report(id int, r stopping.Reading, sign float64, live bool) {
	latest, started := c.latest[id]
	c.latest[id] = latestReading{r, live}
	if started && r == latest.Reading {
		return
	}
	if started && r.Step <= latest.Step {
		earlier := c.Curve(id)
		c.Forget(id)
		for _, kept := range earlier {
			if kept.Step < r.Step {
				c.Report(id, kept.Step, kept.Value)
			}
		}
	}
	c.Report(id, r.Step, sign*r.Value)
}

// restart lets a trial's next reading go back to an earlier step.
func (c *curves) restart(id int) {
	if latest, ok := c.latest[id]; ok {
		c.latest[id] = latestReading{Reading: latest.Reading}
	}
}

func (c *curves) finish(e *entry, sign float64) {
	if e.eligible() {
		c.Finish(e.ID, sign*e.Value)
	}
	delete(c.latest, e.ID)
}
