package bo

import (
	"errors"
	"fmt"
)

var errFinished = errors.New("it has already finished")

// Tell records the result of a trial, with the values of its constraints if it has any. A number
// that is not finite makes the trial Failed. With a journal, the result is on disk when Tell
// returns nil; after an error nothing has changed, and the result can be told again.
//
// A late result for an abandoned trial is taken. Telling the same result twice is harmless, and
// telling a different one is an error.
func (o *Optimizer) Tell(id int, value float64, constraints ...float64) error {
	if o.goals.several() {
		return fmt.Errorf("bo: trial %d: Tell takes one value, but Options.Goals has %q: use TellValues", id, o.goals.names)
	}
	return o.TellValues(id, []float64{value}, constraints...)
}

// TellValues is like [Optimizer.Tell] with a value for each of Options.Goals, in their order. Any
// other number of values is an error, and leaves the trial as it was.
func (o *Optimizer) TellValues(id int, values []float64, constraints ...float64) error {
	if err := o.goals.checkCount(len(values)); err != nil {
		return fmt.Errorf("bo: TellValues for trial %d: %w", id, err)
	}
	end, err := o.goals.measured(values, constraints)
	if err != nil {
		return fmt.Errorf("bo: trial %d: %w", id, err)
	}
	defer o.announce()
	_, err = o.settle(id, end)
	return err
}

// Fail records that a trial's point is bad: the search steers away from it and never suggests it
// again. The cause, which may be nil, becomes the trial's Err.
// A cause that wraps [ErrStopped] makes a trial that has reported progress Stopped instead.
func (o *Optimizer) Fail(id int, cause error) error {
	defer o.announce()
	_, err := o.settle(id, failed(cause))
	return err
}

// Abandon records that a trial's run was lost, through no known fault of its point. The trial no
// longer counts towards the budget, and the point may be suggested again.
func (o *Optimizer) Abandon(id int) error {
	_, err := o.settle(id, Trial{State: Abandoned})
	return err
}

// settle gives a trial the state, result and cause of end, and returns the state that it then has.
func (o *Optimizer) settle(id int, end Trial) (State, error) {
	stop := wraps(end.Err, ErrStopped)
	o.writing.Lock()
	defer o.writing.Unlock()
	e, err := o.current(id)
	switch was := e.State; {
	case err != nil:
		return 0, err
	case sameEnd(e.Trial, end) || stop && was == Stopped:
		return was, nil
	case was.finished():
		err = fmt.Errorf("%w, as %s", errFinished, describeEnd(e.Trial))
	default:
		end.ID, end.Point = id, e.Point
		next := entry{Trial: end, barred: e.barred, added: e.added}
		if stop {
			if stopped, ok := o.stopped(e); ok {
				next = stopped
			}
		}
		if err = o.commit(&change{entries: []entry{next}}); err == nil {
			return next.State, nil
		}
	}
	return e.State, fmt.Errorf("bo: cannot record trial %d as %s: %w", id, describeEnd(end), err)
}

// Retract withdraws the result of a finished trial, which becomes Abandoned, so that the right one
// can be told. The models forget the result, and any progress, when they are next used. Retracting
// an abandoned trial is harmless.
func (o *Optimizer) Retract(id int) error {
	o.writing.Lock()
	defer o.writing.Unlock()
	e, err := o.current(id)
	switch {
	case err != nil || e.State == Abandoned:
		return err
	case e.State == Pending:
		err = errors.New("it is pending, and has no result")
	default:
		e.Trial, e.retracted = Trial{ID: id, Point: e.Point, State: Abandoned}, true
		err = o.commit(&change{entries: []entry{e}})
	}
	if err != nil {
		return fmt.Errorf("bo: cannot retract trial %d: %w", id, err)
	}
	return nil
}

// Add records a result from elsewhere as a new trial. The point may come from any space with the
// same parameter names. One outside the bounds or against the rules on inputs informs the search
// but is never the best. Different values at one point are taken as noise. With Options.Goals, use
// [Optimizer.AddAll].
func (o *Optimizer) Add(p Point, value float64, constraints ...float64) error {
	if o.goals.several() {
		return fmt.Errorf("bo: Add takes one value, but Options.Goals has %q: use AddAll with Trial.Values", o.goals.names)
	}
	e, err := o.admit(Trial{Point: p, Outcome: Outcome{value, constraints}})
	if err != nil {
		return fmt.Errorf("bo: cannot add the result: %w", err)
	}
	return o.addEntries([]entry{e})
}

// AddAll is like [Optimizer.Add] for many results: it adds all of them or none, and syncs the
// journal once. The trials get new IDs. One whose State is not set is Done, or Failed if it has
// an Err. Pending and Abandoned trials have no result and are skipped, so the Trials of one study
// can be passed to another. With Options.Goals a result is in Values. In a trial whose State is
// set to Done, a constraint that is NaN was not measured: the result is learnt from, but not feasible.
// So is one in which some goals are NaN: it trains the others, and is never on the front.
func (o *Optimizer) AddAll(trials []Trial) error {
	entries := make([]entry, 0, len(trials))
	for i, t := range trials {
		if t.State == Pending || t.State == Abandoned {
			continue
		}
		e, err := o.admit(t)
		if err != nil {
			return fmt.Errorf("bo: cannot add the trial at index %d: %w", i, err)
		}
		entries = append(entries, e)
	}
	return o.addEntries(entries)
}

// addEntries records all of the results or none. One whose ID is not newID finishes that trial,
// perhaps at another point than the one that was asked for.
func (o *Optimizer) addEntries(entries []entry) error {
	o.writing.Lock()
	err := o.checkAmendments(entries)
	if err == nil {
		err = o.commit(&change{entries: entries})
	}
	o.writing.Unlock()
	if err != nil {
		return fmt.Errorf("bo: no result was added: %w", err)
	}
	o.announce()
	return nil
}

// checkAmendments readies the entries that finish a trial. The caller holds o.writing.
func (o *Optimizer) checkAmendments(entries []entry) error {
	ids := map[int]bool{}
	for i := range entries {
		if id := entries[i].ID; ids[id] {
			return fmt.Errorf("trial %d has two results", id)
		} else if id != newID {
			ids[id] = true
		}
	}
	if len(ids) == 0 {
		return nil
	}
	o.awaitAll(func(e entry) bool { return ids[e.ID] })
	for i := range entries {
		e := &entries[i]
		switch old, known := o.entry(e.ID); {
		case e.ID == newID:
		case !known:
			return fmt.Errorf("there is no trial %d", e.ID)
		case old.State.finished():
			return fmt.Errorf("trial %d: %w, as %s", e.ID, errFinished, describeEnd(old.Trial))
		default:
			e.added, e.moved = old.added, !sameValues(e.Point.values, old.Point.values)
		}
	}
	return nil
}

// admit checks a result from elsewhere, and returns it as a new trial.
func (o *Optimizer) admit(t Trial) (entry, error) {
	p, err := o.schema.adopt(t.Point)
	if err != nil {
		return entry{}, err
	}
	if t, err = o.goals.ending(t); err != nil {
		return entry{}, err
	}
	t.ID, t.Point = newID, p
	barred, err := o.space.Bars(p.values)
	return entry{Trial: t, barred: barred, added: true, estimate: t.Value}, err
}
