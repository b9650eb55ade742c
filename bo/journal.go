package bo

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
)

// openJournal replays the journal into the history. Nothing else can see o yet.
func (o *Optimizer) openJournal() (err error) {
	header := journal.Header{Maximize: o.opts.Maximize, Params: o.schema.journalParams()}
	if o.journal, err = journal.Open(o.opts.Journal, header, o.opts.Logger, o.replay); err != nil {
		return err
	}
	o.announced = len(o.history.finished)
	if n := len(o.history.entries); n > 0 {
		o.opts.Logger.Info("study resumed", "journal", o.opts.Journal, "trials", n, "pending", len(o.history.pending))
	}
	return nil
}

func (s *schema) journalParams() []journal.Param {
	params := make([]journal.Param, len(s.Params))
	for i := range s.Params {
		params[i] = journal.Param{Name: s.Params[i].Name, Kind: s.Params[i].Kind.String()}
	}
	return params
}

// toRecord returns t as a record whose Params are values.
func toRecord(t Trial, values []journal.Value) journal.Record {
	for i, v := range t.Point.values {
		switch kind := t.Point.schema.Params[i].Kind; {
		case math.IsNaN(v):
			values[i] = journal.Value{}
		case kind == space.Choice:
			values[i] = journal.Value{Type: journal.Text, Text: t.Point.text(i)}
		case kind == space.Bool:
			values[i] = journal.Value{Type: journal.Truth, Truth: v != 0}
		default:
			values[i] = journal.Value{Type: journal.Number, Number: v}
		}
	}
	return journal.Record{
		ID: t.ID, State: t.State.String(), Params: values,
		HasValue: t.State == Done, Value: t.Value, Constraints: t.Constraints, Error: causeText(t),
	}
}

// causeText returns why a trial failed, or nothing.
func causeText(t Trial) string {
	if t.Err == nil {
		return ""
	}
	return fmt.Sprint(t.Err) // unlike a call of Error, this survives a nil pointer
}

// replay applies a record, by the rules under which it was written.
func (o *Optimizer) replay(r journal.Record) error {
	t, err := o.schema.fromRecord(r)
	if err != nil {
		return err
	}
	e := entry{Trial: t}
	switch old, known := o.entry(t.ID); {
	case t.ID == len(o.history.entries):
		e.added = t.State.finished()
		if e.barred, err = o.space.Bars(t.Point.values); err != nil {
			return err
		}
	case !known:
		return fmt.Errorf("it is about trial %d, but the next new trial is %d: a line is missing", t.ID, len(o.history.entries))
	case !slices.EqualFunc(old.Point.values, t.Point.values, sameValue):
		return fmt.Errorf("trial %d is at %v, but an earlier line has it at %v", t.ID, t.Point, old.Point)
	case sameEnd(old.Trial, t):
		return nil
	case old.State.finished() || t.State == Pending:
		return fmt.Errorf("trial %d is %s, but an earlier line has it %s", t.ID, describeEnd(t), describeEnd(old.Trial))
	default:
		e.Point, e.barred = old.Point, old.barred
	}
	o.history.put(e)
	return nil
}

func sameValue(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func (s *schema) fromRecord(r journal.Record) (Trial, error) {
	state, err := parseState(r.State)
	t := Trial{State: state}
	switch {
	case err != nil:
	case state == Done && !r.HasValue:
		err = errors.New("the trial is done but has no value")
	case state == Done:
		t, err = measured(Outcome{r.Value, r.Constraints})
	case state == Failed:
		t = failed(errors.New(r.Error))
	}
	if err != nil {
		return Trial{}, err
	}
	t.ID, t.Point = r.ID, Point{s, make([]float64, len(s.Params))}
	for i, v := range r.Params {
		if t.Point.values[i], err = s.recall(i, v, t.Point.values); err != nil {
			return Trial{}, space.ParamError(s.Params[i].Name, err)
		}
	}
	return t, nil
}

// recall reads the recorded value of field i, given those before it.
func (s *schema) recall(i int, v journal.Value, values []float64) (float64, error) {
	f := &s.Params[i]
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
