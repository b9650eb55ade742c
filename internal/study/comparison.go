package study

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A comparison lists the trials that read a challenger and the default in turn. A history keeps only its latest.
type comparison struct {
	trial.Pairing           // of its latest trial; zero if there has been no comparison
	challenger    []float64 // that trial's point
	members       []member  // in order of ID

	verdict *Verdict // nil if it has to be worked out
}

// A member is a trial of a comparison.
type member struct {
	id    int
	point []float64
	seat
}

// A seat is one half of a pair.
type seat struct {
	pair int
	side side
}

type side int

const (
	defending side = iota // the default
	challenging
)

// seatAt returns the n-th seat, from 0. Every other pair has the challenger first, so that a steady drift favours neither.
func seatAt(n int) seat { return seat{n/2 + 1, side((n + 1) / 2 % 2)} }

// maxSeatLosses is how often a seat's trial may be lost before that counts as a failure.
const maxSeatLosses = 3

// note takes a new trial. One that names a challenger which does not exist is an ordinary trial.
func (c *comparison) note(h *history, e *entry) {
	p := e.pairing
	if p.Comparison < max(c.Comparison, 1) || p.Pair < 1 || p.Pair > p.Pairs || p.Pairs > MaxPairs || !h.has(p.Challenger) || p.Challenger == e.ID {
		return
	}
	if p.Comparison != c.Comparison {
		*c = comparison{challenger: h.at(p.Challenger).Point}
	}
	m := member{e.ID, slices.Clone(e.Point), seat{p.Pair, defending}}
	if floats.Equal(e.Point, c.challenger) {
		m.side = challenging
	}
	c.Pairing, c.members, c.verdict = p, append(c.members, m), nil
}

// touch takes note that a trial has changed.
func (c *comparison) touch(id int) {
	if slices.ContainsFunc(c.members, func(m member) bool { return m.id == id }) {
		c.verdict = nil
	}
}

// current reports whether the comparison speaks for the study: the default is still the same, the challenger can
// still be the answer, and the search has not gone on for long since.
func (c *comparison) current(h *history) bool {
	if len(c.members) == 0 || slices.ContainsFunc(c.members, func(m member) bool { return m.side == defending && !h.agenda.start.Is(m.point) }) {
		return false
	}
	t, last := h.at(c.Challenger), c.members[len(c.members)-1].id
	return t.State == trial.Done && !t.Barred && floats.Equal(t.Point, c.challenger) && !h.agenda.start.Is(t.Point) &&
		h.len()-1-last <= max(2*c.Pairs, last/4)
}

// running reports whether a trial of the comparison is pending.
func (c *comparison) running(h *history) bool {
	return slices.ContainsFunc(c.members, func(m member) bool { return h.rows[m.id].state == trial.Pending })
}

// holder returns the trial in a seat. Its state is Abandoned if the seat is free.
func (c *comparison) holder(h *history, s seat) trial.Trial {
	holder, losses := trial.Trial{State: trial.Abandoned}, 0
	for _, m := range c.members {
		if m.seat != s {
			continue
		}
		t := trial.Trial{State: trial.Pending} // while it waits for a sync
		if h.has(m.id) {
			t = h.at(m.id)
		}
		switch {
		case t.State == trial.Abandoned:
			losses++
		case t.State == trial.Pending:
			holder = t
		case floats.Equal(t.Point, m.point):
			return t
		default: // a sheet has moved it
			return trial.Failure(nil)
		}
	}
	if holder.State == trial.Abandoned && losses >= maxSeatLosses {
		return trial.Failure(nil)
	}
	return holder
}

// A Stage says how far a study has come with its comparison.
type Stage int

// The stages.
const (
	Searching Stage = iota // no comparison is current
	Comparing
	Compared // it is decided or has had its pairs, and nothing has been asked for since
	Resumed  // like Compared, but the search has gone on
)

// stage returns the study's. The caller holds l.mu.
func (l *Ledger) stage(c *comparison) Stage {
	switch h := &l.history; {
	case !c.current(h):
		return Searching
	case !c.judge(h).over:
		return Comparing
	case c.members[len(c.members)-1].id < h.len()-1:
		return Resumed
	}
	return Compared
}

// beginComparison gives a new draft the comparison, with the trials that wait for a sync. The caller holds both locks.
func (d *Draft) beginComparison() {
	h := &d.l.history
	d.l.stage(&h.comparison) // so that the verdict is kept
	d.comparison = h.comparison
	d.comparison.members = slices.Clip(d.comparison.members)
	for e := range d.l.unsyncedAsks {
		d.comparison.note(h, e)
	}
	d.Stage = d.l.stage(&d.comparison)
}

// Challenge begins a comparison of a trial's point with the default, of up to so many pairs.
func (d *Draft) Challenge(t trial.Trial, pairs int) {
	d.comparison = comparison{Pairing: trial.Pairing{Comparison: d.comparison.Comparison + 1, Challenger: t.ID, Pairs: pairs}, challenger: t.Point}
	d.Stage = Comparing
}

// TakePairs takes the free seats of the comparison, in order. The study can afford so many more trials, and
// the comparison is cut short if they are too few.
func (d *Draft) TakePairs(affordable int) {
	d.l.mu.Lock()
	defer d.l.mu.Unlock()
	c, h := &d.comparison, &d.l.history
	var free []seat
	for n := range 2 * c.Pairs {
		if s := seatAt(n); c.holder(h, s).State == trial.Abandoned {
			free = append(free, s)
		}
	}
	p := c.Pairing
	if len(free) > max(affordable, 1) {
		p.Pairs = max(free[max(affordable, 0)].pair-1, free[0].pair)
	}
	for _, s := range free {
		if p.Pair = s.pair; p.Pair > p.Pairs || d.Wanted() == 0 {
			return
		}
		d.Take([...][]float64{defending: h.agenda.start.Values, challenging: c.challenger}[s.side])
		d.change.entries[d.Len()-1].pairing = p
	}
}

// SeatsLeft returns how many trials the comparison could still have had.
func (d *Draft) SeatsLeft() int {
	taken := map[seat]bool{}
	for _, m := range d.comparison.members {
		taken[m.seat] = true
	}
	return 2*d.comparison.Pairs - len(taken)
}

// Default returns what the latest trials at the default say of it: whether it could be the answer, for all that
// is known, and its mean cost, or 0.
func (d *Draft) Default() (viable bool, cost float64) {
	d.l.mu.Lock()
	defer d.l.mu.Unlock()
	h, bad, charges := &d.l.history, 0, 0.0
	for _, id := range h.agenda.atStart {
		t := h.at(id)
		if t.State == trial.Failed || t.State == trial.Done && !t.Eligible() {
			bad++
		} else if t.State != trial.Abandoned {
			viable = true
		}
		if t.Charged && t.State.Finished() {
			charges++
			cost += (t.Cost - cost) / charges
		}
	}
	return viable || bad == 0, cost
}
