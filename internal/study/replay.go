package study

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// Open returns the ledger in a journal, which it creates if need be and holds until Close.
func Open(c Config, path string) (l *Ledger, err error) {
	r := newReplayer(c)
	if r.journal, err = journal.Open(path, r.study.Header(), c.Logger, r.replay); err != nil {
		return nil, err
	}
	if r.finish(); c.Labels != nil {
		r.units = r.journal.Labels().Units
	}
	if n := r.history.len(); n > 0 {
		c.Logger.Info("study resumed", "journal", path, "trials", n, "pending", len(r.history.pending))
	}
	return r.Ledger, nil
}

// Read returns a snapshot of the ledger in a journal, which it neither locks nor writes. The Config is
// made from the journal's own description.
func Read(path string, configure func(journal.Description) (Config, error)) (l *Ledger, err error) {
	err = journal.View(path, func(file *journal.Snapshot) error {
		l, err = read(path, file, configure)
		return err
	})
	return l, err
}

func read(path string, file *journal.Snapshot, configure func(journal.Description) (Config, error)) (*Ledger, error) {
	if err := file.Infer(); err != nil {
		return nil, err
	}
	var c Config
	d, err := file.Header.Description()
	if err == nil {
		c, err = configure(d)
	}
	if err != nil {
		return nil, fmt.Errorf("journal %s: its description of the study: %w", path, err)
	}
	r := newReplayer(c)
	r.ruleless = true
	if err := file.Replay(r.replay); err != nil {
		return nil, err
	}
	r.finish()
	r.closed = errors.New("the study came from Read, and is read-only")
	return r.Ledger, nil
}

// A replayer puts a journal's records into a ledger that nothing else can see yet.
type replayer struct {
	*Ledger
	study    journal.Description
	ruleless bool              // the study lacks its rules, so the records' word is taken for them
	point    []float64         // scratch
	dropped  map[int][]float64 // queued points that may no longer be suggested, by number
}

func newReplayer(c Config) *replayer {
	return &replayer{Ledger: New(c), study: c.Description(), point: make([]float64, len(c.Space.Params)), dropped: map[int][]float64{}}
}

func (p *replayer) finish() {
	p.history.rank()
	p.announced = len(p.history.endings)
	for _, number := range slices.Sorted(maps.Keys(p.dropped)) {
		p.Logger.Warn("skipping a queued point that the space or its rules no longer allow", "point", p.Space.Format(p.dropped[number]))
	}
}

// replay applies a record, by the rules under which it was written.
func (p *replayer) replay(r *journal.Record) error {
	if r.Event == journal.Progress {
		return p.progress(r)
	}
	if err := p.study.Point(p.point, r); err != nil {
		return err
	}
	if r.Event == journal.Queue {
		return p.queue(slices.Clone(p.point))
	}
	t, err := p.study.Ending(r)
	if err != nil {
		return err
	}
	t.Constraints = p.Labels.Complete(&t)
	if t.ID, t.Point, t.Estimate = r.ID, p.point, t.Value; r.HasEstimate {
		t.Estimate = r.Estimate
	}
	if t.Charged = r.HasCost && r.Cost >= 0; t.Charged {
		t.Cost = r.Cost
	}
	return p.change(&entry{Trial: t}, r)
}

func (p *replayer) progress(r *journal.Record) error {
	h := &p.history
	if !h.has(r.ID) {
		return fmt.Errorf("it is progress of trial %d, but the next new trial is %d: a line is missing", r.ID, h.len())
	}
	if t := h.at(r.ID); t.State.Finished() {
		return fmt.Errorf("it is progress of trial %d, but an earlier line has it %s", r.ID, t.End())
	}
	p.report(r.ID, Reading{r.Step, r.Value}, false)
	return nil
}

func (p *replayer) queue(point []float64) error {
	a := &p.history.agenda
	barred, err := p.Space.Bars(point)
	if a.push(point, barred); barred {
		p.dropped[a.numbered] = point
	}
	return err
}

func (p *replayer) change(e *entry, r *journal.Record) error {
	h := &p.history
	if e.ID == h.len() {
		e.Added, e.queued, e.pairing = e.State.Finished(), r.Queued, r.Pairing
		delete(p.dropped, e.queued)
		return p.place(e, r)
	}
	if !h.has(e.ID) {
		return fmt.Errorf("it is about trial %d, but the next new trial is %d: a line is missing", e.ID, h.len())
	}
	old := h.at(e.ID)
	e.Barred, e.Added = old.Barred, old.Added
	switch retracted := r.Retracted && e.State == trial.Abandoned; {
	case r.Moved && e.State.Finished() && !old.State.Finished():
		return p.place(e, r)
	case !floats.Equal(old.Point, e.Point):
		return fmt.Errorf("trial %d is at %s, but an earlier line has it at %s", e.ID, p.Space.Format(e.Point), p.Space.Format(old.Point))
	case old.SameEnd(&e.Trial):
		e.charge = true
	case old.State.Finished() && !retracted || e.State == trial.Pending:
		return fmt.Errorf("trial %d is %s, but an earlier line has it %s", e.ID, e.End(), old.End())
	}
	h.put(e)
	return nil
}

// place stores a trial at a point that has not been checked against the space.
func (p *replayer) place(e *entry, r *journal.Record) error {
	barred, err := p.Space.Bars(e.Point)
	e.Barred = barred || p.ruleless && r.Disallowed
	if barred {
		if fault := p.Space.CheckActive(e.Point); fault != nil {
			p.Logger.Warn("the journal has a trial that does not suit the space's conditions: it is kept, but cannot be best", "trial", e.ID, "cause", fault.Error())
		}
	}
	p.history.put(e)
	return err
}
