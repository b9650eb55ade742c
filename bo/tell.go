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
	end, err := measured(Outcome{value, constraints})
	if err != nil {
		return fmt.Errorf("bo: trial %d: %w", id, err)
	}
	defer o.announce()
	return o.settle(id, end)
}

// Fail records that a trial's point is bad: the search steers away from it and never suggests it
// again. The cause, which may be nil, becomes the trial's Err.
func (o *Optimizer) Fail(id int, cause error) error {
	defer o.announce()
	return o.settle(id, failed(cause))
}

// Abandon records that a trial's run was lost, which says nothing about its point. The trial no
// longer counts towards the budget, and the point may be suggested again.
func (o *Optimizer) Abandon(id int) error { return o.settle(id, Trial{State: Abandoned}) }

// settle gives a trial the state, outcome and cause of end.
func (o *Optimizer) settle(id int, end Trial) error {
	o.writing.Lock()
	defer o.writing.Unlock()
	e, ok := o.entry(id)
	var err error
	switch {
	case !ok:
		return fmt.Errorf("bo: there is no trial %d: the study has %d, numbered from 0", id, len(o.history.entries))
	case sameEnd(e.Trial, end):
		return nil
	case e.State.finished():
		err = fmt.Errorf("%w, as %s", errFinished, describeEnd(e.Trial))
	default:
		end.ID, end.Point = id, e.Point
		err = o.commit([]entry{{Trial: end, barred: e.barred}})
	}
	if err != nil {
		return fmt.Errorf("bo: cannot record trial %d as %s: %w", id, describeEnd(end), err)
	}
	return nil
}

// Add records a result from elsewhere as a new trial. The point may come from any space with the
// same parameter names. One outside the bounds or against the rules on inputs informs the search
// but is never the best. Different values at one point are taken as noise.
func (o *Optimizer) Add(p Point, value float64, constraints ...float64) error {
	e, err := o.admit(Trial{Point: p, Outcome: Outcome{value, constraints}})
	if err != nil {
		return fmt.Errorf("bo: cannot add the result: %w", err)
	}
	return o.addEntries([]entry{e})
}

// AddAll is like [Optimizer.Add] for many results: it adds all of them or none, and syncs the
// journal once. The trials get new IDs. One whose State is not set is Done, or Failed if it has
// an Err. Pending and Abandoned trials have no result and are skipped, so the Trials of one study
// can be passed to another.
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

func (o *Optimizer) addEntries(entries []entry) error {
	if err := o.create(entries); err != nil {
		return fmt.Errorf("bo: no result was added: %w", err)
	}
	o.announce()
	return nil
}

// admit checks a result from elsewhere.
func (o *Optimizer) admit(t Trial) (entry, error) {
	p, err := o.schema.adopt(t.Point)
	if err != nil {
		return entry{}, err
	}
	switch {
	case t.State == Failed || t.State == 0 && t.Err != nil:
		t = failed(t.Err)
	case t.State == Done || t.State == 0:
		if t, err = measured(t.Outcome); err != nil {
			return entry{}, err
		}
	default:
		return entry{}, fmt.Errorf("%v is not a state", t.State)
	}
	t.Point = p
	barred, err := o.space.Bars(p.values)
	return entry{Trial: t, barred: barred, added: true}, err
}
