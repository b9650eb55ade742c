package bo

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
)

// openJournal replays the journal into the history. Nothing else can see o yet.
func (o *Optimizer) openJournal() (err error) {
	r := newReplayer(o)
	header := journal.Header{Maximize: o.opts.Maximize, Study: o.describe()}
	if o.journal, err = journal.Open(o.opts.Journal, header, o.opts.Logger, r.replay); err != nil {
		return err
	}
	r.finish()
	if n := o.history.len(); n > 0 {
		o.opts.Logger.Info("study resumed", "journal", o.opts.Journal, "trials", n, "pending", len(o.history.pending))
	}
	return nil
}

// describe returns the study as a journal records it.
func (o *Optimizer) describe() journal.Study {
	s, defaults := journal.Study{Noisy: o.opts.Noisy, Labels: o.opts.labels}, o.schema.defaults()
	for _, g := range o.opts.Goals {
		s.Goals = append(s.Goals, journal.Goal{Name: g.Name, Direction: journal.Direction(g.Maximize), Worst: g.Worst})
	}
	for i := range o.schema.Params {
		f := &o.schema.Params[i]
		p := journal.Param{
			Name: f.Name, Kind: f.Kind.String(), Step: f.Step, Log: f.Log, Levels: f.Levels, Options: f.Options,
			Parent: f.Parent, When: f.ParentOptions, Default: toValue(defaults, i),
		}
		if f.Kind == space.Float || f.Kind == space.Int {
			p.Low, p.High = &f.Low, &f.High
		}
		s.Params = append(s.Params, p)
	}
	return s
}

// append writes a change to the journal.
func (o *Optimizer) append(c *change) error {
	values := make([]journal.Value, len(o.schema.Params))
	if c.queue != nil {
		r := journal.Record{Event: journal.Queue, Params: toValues(Point{o.schema, c.queue}, values)}
		return o.journal.Append(1, false, func(int) journal.Record { return r })
	}
	// Only an import must survive a crash whole: part of a batch is just fewer pending trials.
	return o.journal.Append(len(c.entries), c.entries[0].State != Pending, func(i int) journal.Record {
		e := &c.entries[i]
		r := toRecord(e.Trial, values)
		r.HasEstimate, r.Estimate = e.State == Stopped && r.HasValue, e.estimate
		r.Queued, r.Retracted, r.Moved, r.Disallowed = e.queued, e.retracted, e.moved, e.barred && !o.outside(e.Point)
		return r
	})
}

// toRecord returns t as a record whose Params are values.
func toRecord(t Trial, values []journal.Value) journal.Record {
	return journal.Record{
		ID: t.ID, State: t.State.String(), Params: toValues(t.Point, values), Error: causeText(t),
		HasValue: t.valued(), Value: t.Value, Values: t.Values, Constraints: t.Constraints,
	}
}

func toValues(p Point, values []journal.Value) []journal.Value {
	for i := range values {
		values[i] = toValue(p, i)
	}
	return values
}

func toValue(p Point, i int) journal.Value {
	switch v, kind := p.values[i], p.schema.Params[i].Kind; {
	case math.IsNaN(v):
		return journal.Value{}
	case kind == space.Choice:
		return journal.Value{Type: journal.Text, Text: p.text(i)}
	case kind == space.Bool:
		return journal.Value{Type: journal.Truth, Truth: v != 0}
	default:
		return journal.Value{Type: journal.Number, Number: v}
	}
}

// causeText returns why a trial failed, or nothing.
func causeText(t Trial) string {
	if t.Err == nil {
		return ""
	}
	return fmt.Sprint(t.Err) // unlike a call of Error, this survives a nil pointer
}
