package bo

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/stopping"
)

// A replayer puts a journal's records into the history of a study that nothing else can see yet.
type replayer struct {
	o        *Optimizer
	ruleless bool          // the study lacks its rules, so the records' word is taken for them
	values   []float64     // scratch
	dropped  map[int]Point // queued points that may no longer be suggested, by number
}

func newReplayer(o *Optimizer) *replayer {
	return &replayer{o: o, values: make([]float64, len(o.schema.Params)), dropped: map[int]Point{}}
}

func (p *replayer) finish() {
	h := &p.o.history
	h.rank()
	p.o.announced = len(h.endings)
	for _, number := range slices.Sorted(maps.Keys(p.dropped)) {
		p.o.opts.Logger.Warn("skipping a queued point that the space or its rules no longer allow", "point", p.dropped[number].String())
	}
}

// replay applies a record, by the rules under which it was written.
func (p *replayer) replay(r journal.Record) (err error) {
	if r.Event == journal.Progress {
		return p.progress(r)
	}
	s := p.o.schema
	for i, v := range r.Params {
		if p.values[i], err = s.recall(i, v, p.values); err != nil {
			return space.ParamError(s.Params[i].Name, err)
		}
	}
	if r.Event == journal.Queue {
		return p.queue(Point{s, slices.Clone(p.values)})
	}
	t, err := p.ending(r)
	if err != nil {
		return err
	}
	t.ID, t.Point = r.ID, Point{s, p.values}
	return p.change(t, r)
}

func (p *replayer) progress(r journal.Record) error {
	h := &p.o.history
	switch {
	case !h.has(r.ID):
		return fmt.Errorf("it is progress of trial %d, but the next new trial is %d: a line is missing", r.ID, h.len())
	case h.at(r.ID).State.finished():
		return fmt.Errorf("it is progress of trial %d, but an earlier line has it %s", r.ID, describeEnd(h.at(r.ID).Trial))
	}
	h.curves.report(r.ID, stopping.Reading{Step: r.Step, Value: r.Value}, p.o.goals.signs[0], false)
	return nil
}

func (p *replayer) queue(point Point) error {
	a := &p.o.history.agenda
	barred, err := p.o.space.Bars(point.values)
	if a.push(point.values, barred); barred {
		p.dropped[a.numbered] = point
	}
	return err
}

// ending returns a record's state, result and cause.
func (p *replayer) ending(r journal.Record) (Trial, error) {
	state, err := parseState(r.State)
	switch goals := &p.o.goals; {
	case err != nil || !state.finished():
		return Trial{State: state}, err
	case state == Failed:
		return failed(errors.New(r.Error)), nil
	case r.Values != nil || r.HasValue && !goals.several():
		return goals.ending(Trial{State: state, Outcome: Outcome{r.Value, r.Constraints}, Values: r.Values})
	case state == Stopped:
		return stoppedUnread(), nil
	}
	return Trial{}, errors.New("the trial is done but has no value")
}

func (p *replayer) change(t Trial, r journal.Record) error {
	h := &p.o.history
	e := entry{Trial: t, estimate: t.Value}
	if r.HasEstimate {
		e.estimate = r.Estimate
	}
	if t.ID == h.len() {
		e.added, e.queued = t.State.finished(), r.Queued
		delete(p.dropped, e.queued)
		return p.place(&e, r)
	}
	if !h.has(t.ID) {
		return fmt.Errorf("it is about trial %d, but the next new trial is %d: a line is missing", t.ID, h.len())
	}
	old := h.at(t.ID)
	e.barred, e.added = old.barred, old.added
	switch retracted := r.Retracted && t.State == Abandoned; {
	case r.Moved && t.State.finished() && !old.State.finished():
		return p.place(&e, r)
	case !sameValues(old.Point.values, t.Point.values):
		return fmt.Errorf("trial %d is at %v, but an earlier line has it at %v", t.ID, t.Point, old.Point)
	case sameEnd(old.Trial, t):
		return nil
	case old.State.finished() && !retracted || t.State == Pending:
		return fmt.Errorf("trial %d is %s, but an earlier line has it %s", t.ID, describeEnd(t), describeEnd(old.Trial))
	}
	h.put(&e)
	return nil
}

// place stores a trial at a point that has not been checked against the space.
func (p *replayer) place(e *entry, r journal.Record) error {
	barred, err := p.o.space.Bars(e.Point.values)
	e.barred = barred || p.ruleless && r.Disallowed
	p.o.history.put(e)
	return err
}

// recall reads the recorded value of field i, given those before it.
func (s *schema) recall(i int, v journal.Value, values []float64) (float64, error) {
	f := &s.Params[i]
	if v.Assumed && !f.Active(values) {
		return math.NaN(), nil
	}
	if recorded := v.Type != journal.Absent; recorded != f.Active(values) {
		switch {
		case !f.Conditional():
			return 0, space.ErrNoValue
		case !recorded:
			return 0, errors.New("its When has changed: it is now active in a trial that has no value for it")
		case !s.UnderLostOption(f, values):
			return 0, errors.New("its When has changed: it is now inactive in a trial that has a value for it")
		}
	}
	switch {
	case v.Type == journal.Absent:
		return math.NaN(), nil
	case v.Type == journal.Text && f.Kind == space.Choice:
		return f.Recall(v.Text)
	case v.Type == journal.Truth && f.Kind == space.Bool:
		return space.FromBool(v.Truth), nil
	case v.Type == journal.Number && !f.Unordered():
		return f.FromNumber(v.Number)
	}
	return 0, fmt.Errorf("its kind is %v, and the recorded value is of another", f.Kind)
}
