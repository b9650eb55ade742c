package study

import (
	"slices"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A Draft collects the points of one ask. A ledger can have only one at a time that is not written.
type Draft struct {
	// The study as the draft found it. Trials, Spent and Pending go on to count the draft's own points.
	Tally
	Pending [][]float64 // within the space and the rules, oldest first
	Stage   Stage

	l          *Ledger
	want       int
	held       int // of those, that are not wanted yet
	comparison comparison
	change     change
	keys       map[string]int // how many trials a point has here, and in earlier asks that wait for a sync
	key        []byte
}

// Draft begins an ask for n points, or as many as the budget has room for unless that is 0. It takes
// those that are queued, and then the default if that is due.
func (l *Ledger) Draft(n, budget int) (*Draft, error) {
	l.writing.Lock()
	defer l.writing.Unlock()
	if l.closed != nil {
		return nil, l.closed
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	d, h := &Draft{Tally: l.tally(), l: l, want: n, keys: map[string]int{}}, &l.history
	if budget > 0 {
		d.want = max(min(n, budget-d.Spent), 0)
	}
	for _, id := range h.pendingIDs() {
		if t := h.at(id); !t.Barred {
			d.Pending = append(d.Pending, t.Point)
		}
	}
	d.beginComparison()
	dequeued := map[int]bool{}
	for e := range l.unsyncedAsks {
		d.Pending, dequeued[e.queued] = append(d.Pending, e.Point), true
		d.keys[string(d.keyOf(e.Point))]++
	}
	for i := 0; i < len(h.agenda.queue) && d.Wanted() > 0; i++ {
		if q := h.agenda.queue[i]; !dequeued[q.number] {
			d.Take(q.values)
			d.change.entries[d.Len()-1].queued = q.number
		}
	}
	if start := h.agenda.dueDefault(); start != nil && d.Wanted() > 0 && d.holders(start) == 0 {
		d.Take(start)
	}
	return d, nil
}

// unsyncedAsks yields the pending trials that wait for a sync. The caller holds either lock.
func (l *Ledger) unsyncedAsks(yield func(*entry) bool) {
	for _, c := range l.unsynced {
		for i := 0; i < c.fresh && c.entries[i].State == trial.Pending; i++ {
			if !yield(&c.entries[i]) {
				return
			}
		}
	}
}

// Len returns how many points the draft has.
func (d *Draft) Len() int { return len(d.change.entries) }

// Wanted returns how many more it takes.
func (d *Draft) Wanted() int { return d.want - d.held - d.Len() }

// Hold keeps back so many places, in place of any that it kept before.
func (d *Draft) Hold(places int) { d.held = max(places, 0) }

// keyOf returns a point's key, which is valid until the next call.
func (d *Draft) keyOf(point []float64) []byte {
	d.key = space.AppendKey(d.key[:0], point)
	return d.key
}

// holders returns how many trials a point has, abandoned ones aside. The caller holds l.mu.
func (d *Draft) holders(point []float64) int {
	return d.keys[string(d.keyOf(point))] + d.l.history.holders(point)
}

// IsNew reports whether a point is neither tried, pending nor in the draft.
func (d *Draft) IsNew(point []float64) bool {
	d.l.mu.Lock()
	defer d.l.mu.Unlock()
	return d.holders(point) == 0
}

// Take adds a copy of a point.
func (d *Draft) Take(point []float64) {
	point = slices.Clone(point)
	d.keys[string(d.keyOf(point))]++
	d.change.entries = append(d.change.entries, entry{Trial: trial.Trial{ID: trial.New, Point: point, State: trial.Pending}})
	d.Trials, d.Spent, d.Pending = d.Trials+1, d.Spent+1, append(d.Pending, point)
}

// Write numbers the draft's trials and writes them to the journal. If taken, they are given to workers.
// The next draft may then begin, and the caller must go on to Await.
func (d *Draft) Write(taken bool) {
	for i := range d.change.entries {
		d.change.entries[i].taken = taken
	}
	d.l.writing.Lock()
	defer d.l.writing.Unlock()
	d.l.write(&d.change)
}

// Await returns the trials of a written draft, once they are on disk and in the ledger.
func (d *Draft) Await() ([]trial.Trial, error) {
	d.l.writing.Lock()
	defer d.l.writing.Unlock()
	if err := d.l.await(&d.change); err != nil {
		return nil, err
	}
	trials := make([]trial.Trial, d.Len())
	for i, e := range d.change.entries {
		trials[i] = e.Trial
	}
	return trials, nil
}
