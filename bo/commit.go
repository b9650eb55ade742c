package bo

import (
	"fmt"
	"slices"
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

// newID is the ID of a new trial until it is written.
const newID = -1

// commit makes the whole change or none of it. The caller holds o.writing, which is released while
// the disk is waited for.
func (o *Optimizer) commit(c *change) error {
	o.write(c)
	return o.await(c)
}

// write begins a change. The caller holds o.writing, and must go on to await it.
func (o *Optimizer) write(c *change) {
	next := o.history.len() + o.unsyncedTrials() // these change only under writing
	for i := range c.entries {
		if e := &c.entries[i]; e.ID == newID {
			e.ID = next + c.fresh
			c.fresh++
		}
	}
	journalled := o.journal != nil && (len(c.entries) > 0 || c.queue != nil)
	if c.err = o.closed; c.err == nil && journalled {
		c.err = o.append(c)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	if c.err == nil && journalled {
		o.unsynced = append(o.unsynced, c)
	} else {
		o.conclude(c, c.err)
	}
}

// await returns once a change is over, and syncs the journal unless another call is doing so. The
// caller holds o.writing, which is released meanwhile.
func (o *Optimizer) await(c *change) error {
	for !c.over {
		if o.syncing {
			o.synced.Wait()
		} else {
			o.sync()
		}
	}
	return c.err
}

func (o *Optimizer) sync() {
	covered := len(o.unsynced)
	o.syncing = true
	err := o.journal.Sync(&o.writing)
	o.syncing = false
	if err != nil { // those that were written meanwhile are gone from the file too
		covered = len(o.unsynced)
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, c := range o.unsynced[:covered] {
		o.conclude(c, err)
	}
	o.unsynced = slices.Delete(o.unsynced, 0, covered)
	o.synced.Broadcast()
}

// conclude makes a change in the history, unless it has failed. The caller holds both locks.
func (o *Optimizer) conclude(c *change, err error) {
	h := &o.history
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
func (o *Optimizer) unsyncedTrials() (n int) {
	for _, c := range o.unsynced {
		n += c.fresh
	}
	return n
}

// awaitAll returns once no change is under way to any trial of the history that matches. The caller
// holds o.writing, which is released meanwhile.
func (o *Optimizer) awaitAll(matches func(entry) bool) {
	concerned := func(c *change) bool { return c.fresh < len(c.entries) && slices.ContainsFunc(c.entries, matches) }
	for {
		i := slices.IndexFunc(o.unsynced, concerned)
		if i < 0 {
			return
		}
		_ = o.await(o.unsynced[i]) // its own caller gets the error
	}
}

// current returns a trial once no change to it is under way. The caller holds o.writing.
func (o *Optimizer) current(id int) (entry, error) {
	o.awaitAll(func(e entry) bool { return e.ID == id })
	e, ok := o.entry(id)
	if !ok {
		return e, fmt.Errorf("bo: there is no trial %d: the study has %d, numbered from 0", id, o.history.len())
	}
	return e, nil
}
