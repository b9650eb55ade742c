package study

import (
	"errors"
	"fmt"
	"math"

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

// Progress records a reading of an unfinished trial, and stops the trial if the Judge says so. It
// reports whether the trial is Stopped.
func (l *Ledger) Progress(id int, r Reading) (stopped bool, err error) {
	l.writing.Lock()
	defer l.writing.Unlock()
	t, err := l.current(id)
	switch {
	case err != nil:
		return false, err
	case t.State == trial.Stopped:
		return true, nil
	case t.State.Finished():
		err = finishedError(&t)
	case floats.Finite(r.Value): // any other is skipped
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
	l.report(t.ID, r, true)
	hopeless := l.hopeless(&t)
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

// hopeless asks the Judge about a trial. The caller holds both locks.
func (l *Ledger) hopeless(t *trial.Trial) bool {
	h, noise := &l.history, 0.0
	if l.Noisy {
		if h.holders(t.Point) > 1 { // if only the lucky repeats finished, their mean would mislead
			return false
		}
		var known bool
		if noise, known = h.standing.scatter.stddev(); !known {
			noise = math.NaN()
		}
	}
	return h.curves.ShouldStop(t.ID, h.standing.bar(), noise)
}

// stopped returns an unfinished trial as it would be if it stopped now. It reports false if the
// trial has made no progress.
func (l *Ledger) stopped(t trial.Trial) (trial.Trial, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	c := &l.history.curves
	latest, ok := c.latest[t.ID]
	cost, _ := c.Estimate(t.ID)
	end := l.Goals.Stop(latest.Value)
	t.State, t.Value, t.Values, t.Estimate = end.State, end.Value, end.Values, l.Goals.Signs[0]*cost
	return t, ok
}

// Curve returns a trial's progress, thinned if it is long.
func (l *Ledger) Curve(id int) []Reading {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.history.curves.curve(id, l.Goals.Signs[0])
}
