package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A change is written to the journal, synced, and only then made in the history, so nothing is seen
// that a crash could take back. Changes that are written during one sync share the next.
type change struct {
	entries []entry   // new trials, and later states of others
	queue   []float64 // or else a point to queue

	fresh int // how many of the entries are new trials

	over bool // it has been made, or has failed
	err  error
}

// commit makes the whole change or none of it. The caller holds l.writing, which is released while
// the disk is waited for.
func (l *Ledger) commit(c *change) error {
	l.write(c)
	return l.await(c)
}

// write begins a change. The caller holds l.writing, and must go on to await it.
func (l *Ledger) write(c *change) {
	next := l.history.len() + l.unsyncedTrials() // these change only under writing
	for i := range c.entries {
		if e := &c.entries[i]; e.ID == trial.New {
			e.ID = next + c.fresh
			c.fresh++
		}
	}
	journalled := l.journal != nil && (len(c.entries) > 0 || c.queue != nil)
	if c.err = cmp.Or(l.closed, l.checkPoints(c)); c.err == nil && journalled {
		c.err = l.append(c)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if c.err == nil && journalled {
		l.unsynced = append(l.unsynced, c)
	} else {
		l.conclude(c, c.err)
	}
}

// checkPoints is the last guard against a point that a journal could not give back. One that is to be
// evaluated must also lie in the space. A result from elsewhere need not.
func (l *Ledger) checkPoints(c *change) (err error) {
	point := c.queue
	if point != nil {
		err = l.Space.Check(point)
	}
	for i := 0; i < len(c.entries) && err == nil; i++ {
		e := &c.entries[i]
		switch isNew := e.ID >= l.history.len(); {
		case isNew && e.State == trial.Pending:
			point, err = e.Point, l.Space.Check(e.Point)
		case isNew || e.moved:
			point, err = e.Point, l.Space.CheckActive(e.Point)
		}
	}
	if err != nil {
		return fmt.Errorf("the point %.500q is not valid: %w", l.Space.Format(point), err)
	}
	return nil
}

// await returns once a change is over, and syncs the journal unless another call is doing so. The
// caller holds l.writing, which is released meanwhile.
func (l *Ledger) await(c *change) error {
	for !c.over {
		if l.syncing {
			l.synced.Wait()
		} else {
			l.sync()
		}
	}
	return c.err
}

func (l *Ledger) sync() {
	covered := len(l.unsynced)
	l.syncing = true
	err := l.journal.Sync(&l.writing)
	l.syncing = false
	if err != nil { // those that were written meanwhile are gone from the file too
		covered = len(l.unsynced)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.unsynced[:covered] {
		l.conclude(c, err)
	}
	l.unsynced = slices.Delete(l.unsynced, 0, covered)
	l.synced.Broadcast()
}

// conclude makes a change in the history, unless it has failed. The caller holds both locks.
func (l *Ledger) conclude(c *change, err error) {
	h := &l.history
	switch c.over, c.err = true, err; {
	case err != nil:
		h.releases++ // the points of an ask
	case c.queue != nil:
		h.agenda.push(c.queue, false)
	default:
		for i := range c.entries {
			h.put(&c.entries[i])
		}
		h.rank()
	}
}

// unsyncedTrials returns how many new trials wait for a sync. The caller holds either lock.
func (l *Ledger) unsyncedTrials() (n int) {
	for _, c := range l.unsynced {
		n += c.fresh
	}
	return n
}

// awaitAll returns once no change is under way to any trial of the history that matches. The caller
// holds l.writing, which is released meanwhile.
func (l *Ledger) awaitAll(matches func(entry) bool) {
	concerned := func(c *change) bool { return c.fresh < len(c.entries) && slices.ContainsFunc(c.entries, matches) }
	for {
		i := slices.IndexFunc(l.unsynced, concerned)
		if i < 0 {
			return
		}
		_ = l.await(l.unsynced[i]) // its own caller gets the error
	}
}

// current returns a trial once no change to it is under way. The caller holds l.writing.
func (l *Ledger) current(id int) (trial.Trial, error) {
	l.awaitAll(func(e entry) bool { return e.ID == id })
	t, ok := l.Trial(id)
	if !ok {
		return t, fmt.Errorf("there is no trial %d: the study has %d, numbered from 0", id, l.history.len())
	}
	return t, nil
}

// append writes a change to the journal.
func (l *Ledger) append(c *change) error {
	d, scratch := l.Description(), make([]journal.Value, len(l.Space.Params))
	if c.queue != nil {
		r := journal.Record{Event: journal.Queue, Params: d.Params(c.queue, scratch)}
		return l.journal.Append(1, false, func(int) journal.Record { return r })
	}
	// Only an import must survive a crash whole: part of a batch is just fewer pending trials.
	return l.journal.Append(len(c.entries), c.entries[0].State != trial.Pending, func(i int) journal.Record {
		e := &c.entries[i]
		r := d.Record(&e.Trial, scratch)
		r.HasEstimate, r.Estimate = e.State == trial.Stopped && r.HasValue && !e.Censored, e.Estimate
		r.Queued, r.Retracted, r.Moved, r.Disallowed = e.queued, e.retracted, e.moved, e.Barred && l.Space.Contains(e.Point)
		r.Pairing = e.pairing
		return r
	})
}

// Close releases the journal, if there is one, and ends all change. Closing twice is harmless.
func (l *Ledger) Close() error {
	l.writing.Lock()
	defer l.writing.Unlock()
	if l.closed == nil {
		l.closed = errors.New("the optimizer is closed")
	}
	for len(l.unsynced) > 0 {
		_ = l.await(l.unsynced[0]) // its own caller gets the error
	}
	j := l.journal
	if l.journal = nil; j != nil {
		return j.Close()
	}
	return nil
}
