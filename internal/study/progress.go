package study

import (
	"errors"
	"fmt"

	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A refusal is an error of Progress that is no fault of the trial.
type refusal struct{ error }

// ErrRefused matches every error of Progress that is no fault of the trial.
var ErrRefused = errors.New("refused")

func (r refusal) Is(target error) bool { return target == ErrRefused }

func (r refusal) Unwrap() error { return r.error }

var errGoalsProgress = errors.New("there is no Progress with Options.Goals: one value cannot tell whether a trial will reach the front")

// Progress records a reading of an unfinished trial, and stops the trial if the Judge says so. It
// reports whether the trial is Stopped.
func (l *Ledger) Progress(id int, r Reading) (stopped bool, err error) {
	l.writing.Lock()
	defer l.writing.Unlock()
	t, err := l.current(id)
	switch {
	case err != nil:
		return false, err
	case l.Goals.Several():
		err = refusal{errGoalsProgress}
	case t.State == trial.Stopped:
		return true, nil
	case t.State.Finished():
		err = finishedError(&t)
	case !floats.Finite(r.Value):
		err = fmt.Errorf("the value is %v", r.Value)
	default:
		stopped, err = l.follow(t, r)
	}
	if err != nil {
		return false, fmt.Errorf("cannot record step %d of trial %d: %w", r.Step, id, err)
	}
	return stopped, nil
}

// follow does the work of Progress. The caller holds l.writing, as all do that change the curves.
func (l *Ledger) follow(t trial.Trial, r Reading) (stopped bool, err error) {
	if l.closed != nil {
		return false, refusal{l.closed}
	}
	c := &l.history.curves
	latest, started := c.latest[t.ID]
	repeated := started && r == latest.Reading
	if latest.live && !repeated && r.Step <= latest.Step {
		return false, fmt.Errorf("steps must rise, and it has reached step %d", latest.Step)
	}
	if l.journal != nil && !repeated {
		if err := l.journal.Note(journal.Record{Event: journal.Progress, ID: t.ID, Step: r.Step, Value: r.Value}); err != nil {
			return false, refusal{err}
		}
	}
	l.mu.Lock()
	c.report(t.ID, r, l.Goals.Signs[0], true)
	hopeless := c.ShouldStop(t.ID)
	l.mu.Unlock()
	if !hopeless {
		return false, nil
	}
	t, _ = l.stopped(t)
	if err := l.commit(&change{entries: []entry{{Trial: t}}}); err != nil {
		return false, refusal{err}
	}
	return true, nil
}

// stopped returns an unfinished trial as it would be if it stopped now. It reports false if the
// trial has made no progress.
func (l *Ledger) stopped(t trial.Trial) (trial.Trial, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	c := &l.history.curves
	latest, ok := c.latest[t.ID]
	cost, _ := c.Estimate(t.ID)
	t.State, t.Value, t.Estimate = trial.Stopped, latest.Value, l.Goals.Signs[0]*cost
	return t, ok
}

// Curve returns a trial's progress, thinned if it is long.
func (l *Ledger) Curve(id int) []Reading {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.history.curves.curve(id, l.Goals.Signs[0])
}
