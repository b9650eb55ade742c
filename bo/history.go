package bo

import (
	"maps"
	"slices"

	"github.com/bopro-go/bopro/internal/space"
)

// An entry is a trial as the history keeps it.
type entry struct {
	Trial
	barred bool // outside the space or against the rules on inputs, so never the best
	added  bool // a result from elsewhere
	taken  bool // a Run is evaluating it
}

// A history holds the trials of a study, and keeps every summary of them up to date so that no
// question needs a pass over them. It has no lock of its own.
type history struct {
	sign     float64 // makes a value one to minimise
	entries  []entry // by ID
	finished []int   // IDs, in the order in which they became Done or Failed; only appended to
	pending  map[int]struct{}

	tried    map[string]int32 // by space.AppendKey: how many trials, abandoned ones aside, a point has
	releases int              // how often a point has left tried
	key      []byte

	best      int // its ID, or -1
	done      int // how many trials are Done
	sinceGain int // asked trials that have finished since best changed
}

func newHistory(sign float64) history {
	return history{sign: sign, pending: map[int]struct{}{}, tried: map[string]int32{}, best: -1}
}

// spent returns how much of the budget is used or promised.
func (h *history) spent() int { return len(h.finished) + len(h.pending) }

func (h *history) pendingIDs() []int { return slices.Sorted(maps.Keys(h.pending)) }

// put stores the next trial, or a later state of an unfinished one.
func (h *history) put(e entry) {
	held := false
	if e.ID == len(h.entries) {
		h.entries = append(h.entries, e)
	} else {
		held = h.entries[e.ID].State == Pending
		h.entries[e.ID] = e
		delete(h.pending, e.ID)
	}
	if holds := e.State != Abandoned; holds != held {
		h.hold(e.Point, holds)
	}
	switch {
	case e.State == Pending:
		h.pending[e.ID] = struct{}{}
	case e.State.finished():
		h.finish(e)
	}
}

// hold counts a trial into or out of those at its point.
func (h *history) hold(p Point, in bool) {
	h.key = space.AppendKey(h.key[:0], p.values)
	switch n := h.tried[string(h.key)]; {
	case in:
		h.tried[string(h.key)] = n + 1
	case n > 1:
		h.tried[string(h.key)] = n - 1
	default:
		delete(h.tried, string(h.key))
		h.releases++
	}
}

func (h *history) finish(e entry) {
	h.finished = append(h.finished, e.ID)
	if !e.added {
		h.sinceGain++
	}
	if e.State != Done {
		return
	}
	h.done++
	if !e.barred && e.feasible() && (h.best < 0 || h.sign*e.Value < h.sign*h.entries[h.best].Value) {
		h.best, h.sinceGain = e.ID, 0
	}
}
