package study

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// Settle gives a trial the state, result and cause of end, and returns the state that it then has. It also
// takes end's cost, unless the trial has one. With stop, a trial that has made progress is Stopped instead.
func (l *Ledger) Settle(id int, end trial.Trial, stop bool) (trial.State, error) {
	l.writing.Lock()
	defer l.writing.Unlock()
	t, err := l.current(id)
	if err != nil {
		return 0, err
	}
	next := entry{Trial: t, charge: true}
	switch {
	case len(l.Labels.Complete(&end)) > len(end.Constraints):
		err = fmt.Errorf("it needs a constraint for each of the limits %q", l.Labels.Limits)
	case t.SameEnd(&end) || stop && t.State == trial.Stopped:
	case t.State.Finished():
		err = finishedError(&t)
	default:
		next = entry{Trial: end}
		next.ID, next.Point, next.Barred, next.Added = id, t.Point, t.Barred, t.Added
		if stop {
			if stopped, ok := l.stopped(t); ok {
				next.Trial = stopped
			}
		}
	}
	if next.Cost, next.Charged = t.Cost, t.Charged; !t.Charged {
		next.Cost, next.Charged = end.Cost, end.Charged
	}
	if !next.charge || next.Charged != t.Charged {
		err = cmp.Or(l.commit(&change{entries: []entry{next}}), err)
	}
	if err != nil {
		return t.State, fmt.Errorf("cannot record trial %d as %s: %w", id, end.End(), err)
	}
	return next.State, nil
}

// Retract makes a finished trial Abandoned, and leaves one that is so already.
func (l *Ledger) Retract(id int) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	t, err := l.current(id)
	switch {
	case err != nil || t.State == trial.Abandoned:
		return err
	case t.State == trial.Pending:
		err = errors.New("it is pending, and has no result")
	default:
		t = trial.Trial{ID: id, Point: t.Point, State: trial.Abandoned, Barred: t.Barred, Added: t.Added, Cost: t.Cost, Charged: t.Charged}
		err = l.commit(&change{entries: []entry{{Trial: t, retracted: true}}})
	}
	if err != nil {
		return fmt.Errorf("cannot retract trial %d: %w", id, err)
	}
	return nil
}

// Admit checks a result from elsewhere, and returns it as a new trial for Add.
func (l *Ledger) Admit(t trial.Trial) (trial.Trial, error) {
	end, err := l.Goals.Ending(t)
	if err = cmp.Or(err, trial.CheckCost(t.Cost)); err != nil {
		return end, err
	}
	end.Cost, end.Charged = t.Cost, t.Charged
	end.ID, end.Point, end.Added, end.Estimate = trial.New, t.Point, true, end.Value
	end.Constraints = l.Labels.Complete(&end)
	end.Barred, err = l.Space.Bars(t.Point)
	return end, err
}

// Add records all of the admitted results or none. One whose ID has been set finishes that trial,
// perhaps at another point than the one that was asked for.
func (l *Ledger) Add(results []trial.Trial) error {
	entries := make([]entry, len(results))
	for i, t := range results {
		entries[i].Trial = t
	}
	l.writing.Lock()
	defer l.writing.Unlock()
	if err := l.checkAmendments(entries); err != nil {
		return err
	}
	return l.commit(&change{entries: entries})
}

// checkAmendments readies the entries that finish a trial. The caller holds l.writing.
func (l *Ledger) checkAmendments(entries []entry) error {
	ids := map[int]bool{}
	for i := range entries {
		if id := entries[i].ID; ids[id] {
			return fmt.Errorf("trial %d has two results", id)
		} else if id != trial.New {
			ids[id] = true
		}
	}
	if len(ids) == 0 {
		return nil
	}
	l.awaitAll(func(e entry) bool { return ids[e.ID] })
	for i := range entries {
		e := &entries[i]
		switch old, known := l.Trial(e.ID); {
		case e.ID == trial.New:
		case !known:
			return fmt.Errorf("there is no trial %d", e.ID)
		case old.State.Finished():
			return fmt.Errorf("trial %d: %w", e.ID, finishedError(&old))
		case old.Charged && e.Charged && old.Cost != e.Cost:
			return fmt.Errorf("trial %d has been charged %v already, and this is %v", e.ID, old.Cost, e.Cost)
		default:
			if old.Charged {
				e.Cost, e.Charged = old.Cost, true
			}
			e.Added, e.moved = old.Added, !floats.Equal(e.Point, old.Point)
		}
	}
	return nil
}

// Enqueue queues a point, which must not be barred.
func (l *Ledger) Enqueue(point []float64) error {
	switch barred, err := l.Space.Bars(point); {
	case err != nil:
		return err
	case barred:
		return l.Space.WhyBarred(point)
	}
	l.writing.Lock()
	defer l.writing.Unlock()
	return l.commit(&change{queue: point})
}
