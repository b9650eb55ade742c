// Package surrogate turns results into predictions, in a pipeline that runs one way:
//
//  1. The results are kept as they were told.
//  2. A [History] sums them up. It takes a passing load out of noisy readings, averages repeats, says which
//     results count as failed, and ranks the rest.
//  3. An encoding makes a data set of one goal or constraint, with its transform and its imputed values.
//  4. A model of package gp or poe learns that: a [Global] one, a [Local] one, or an [Estimator]'s.
//
// A [Posterior] then predicts every goal and constraint, and the chance of failure. The package does no
// linear algebra of its own.
package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// A History holds a study's results, and what follows from them without a model.
type History struct {
	results
	Constants *tuning.Constants
	Team      *parallel.Team // its user calls Rest before it returns to the study

	violations []float64 // see search.Result.Violation
	marks      []mark
	leaders    []int // the best few, best first, wrong ones included

	ordered  []int // axes
	valued   int   // points that have values
	inBounds int   // those that are not barred
	varied   bool  // two results differ in value, violation or failing

	repeats
	failures
	load     load
	pool     pool
	plateaus plateaus
}

type mark uint8

const (
	failed   mark = 1 << iota
	excused       // lost, where no trial was lost before
	repeated      // counted with the first result at its point
	wrong         // a reading that nothing bears out
)

const maxLeaders = 24

// NewHistory returns an empty history.
func NewHistory(c search.Config, constants *tuning.Constants) *History {
	room := c.Backlog + c.Backlog/8
	h := &History{
		results:   results{Config: c, Axes: c.Domain.Axes(), bounds: map[int]bool{}, offsets: map[int][]float64{}},
		Constants: constants, Team: parallel.NewTeam(c.Threads), violations: make([]float64, 0, room), marks: make([]mark, 0, room),
		repeats: newRepeats(), failures: newFailures(c.Goals()),
	}
	for range c.Goals() {
		h.columns = append(h.columns, make([]float64, 0, room))
	}
	for d, a := range h.Axes {
		if a.Kind != search.Unordered {
			h.ordered = append(h.ordered, d)
		}
	}
	return h
}

// observe records a result.
func (h *History) observe(r search.Result) {
	i := h.Len()
	h.append(&r)
	h.violations, h.marks = append(h.violations, r.Violation()), append(h.marks, 0)
	switch {
	case r.Failed:
		h.noteFailure(i, r.Lost)
		h.varied = h.varied || h.valued > 0
	case r.Censored:
		h.noteCutOff(i)
		h.valued, h.varied = h.valued+1, h.varied || h.valued > 0
	case !h.merge(i):
		if h.valued++; !r.Barred {
			h.inBounds++
		}
		h.varied = h.varied || h.violations[i] != h.violations[0] ||
			slices.ContainsFunc(h.columns[:h.Goals()], func(values []float64) bool { return values[i] != values[0] })
		h.noteReadings(i)
		h.rank(i)
	}
	h.discardContradicted()
}

// Known reports whether the point with this [search.Fingerprint] has a value, or will never get
// one. In a long history it may miss some.
func (h *History) Known(fingerprint uint64) bool {
	_, ok := h.first[fingerprint]
	return ok || h.closed[fingerprint]
}

// rank puts result i among the leaders, if it is good enough.
func (h *History) rank(i int) {
	at := len(h.leaders)
	for at > 0 && h.ahead(i, h.leaders[at-1]) {
		at--
	}
	if at < maxLeaders && !math.IsInf(h.violations[i], 1) {
		h.leaders = slices.Insert(h.leaders, at, i)
		h.leaders = h.leaders[:min(len(h.leaders), maxLeaders)]
	}
}

func (h *History) ahead(i, j int) bool {
	if h.violations[i] != h.violations[j] {
		return h.violations[i] < h.violations[j]
	}
	return h.Value(i) < h.Value(j)
}

// Value returns a result's first goal, averaged over the repeats at its point, or NaN if it failed.
func (h *History) Value(i int) float64 { return h.reading(0, i) }

// AppendValues is like Value for every goal.
func (h *History) AppendValues(dst []float64, i int) []float64 {
	for g := range h.Goals() {
		dst = append(dst, h.reading(g, i))
	}
	return dst
}

// Valued returns how many points have values.
func (h *History) Valued() int { return h.valued }

// Candidates returns how many of those are not barred from being the incumbent.
func (h *History) Candidates() int { return h.inBounds }

// Varied reports whether any two results differ.
func (h *History) Varied() bool { return h.varied }

// Ordered returns how many axes have an order.
func (h *History) Ordered() int { return len(h.ordered) }

// counts reports whether result i is one to learn from.
func (h *History) counts(i int) bool { return h.marks[i]&(excused|repeated|wrong) == 0 }

// Eligible reports whether a result could be the incumbent.
func (h *History) Eligible(i int) bool {
	return h.marks[i] == 0 && !math.IsInf(h.violations[i], 1) && !h.Failed(i)
}

// Feasible reports whether a result is eligible and keeps its constraints.
func (h *History) Feasible(i int) bool { return h.violations[i] == 0 && h.Eligible(i) }

// Better reports whether result i would replace j, which may be -1, as the incumbent.
func (h *History) Better(i, j int) bool {
	return h.Eligible(i) && (j < 0 || !h.Eligible(j) || h.ahead(i, j))
}

// Leaders returns up to n of the best results, best first.
func (h *History) Leaders(n int) (best []int) {
	for _, i := range h.leaders {
		if len(best) < n && h.Eligible(i) {
			best = append(best, i)
		}
	}
	return best
}

// Best returns the incumbent, or -1.
func (h *History) Best() int {
	if at := slices.IndexFunc(h.leaders, h.Eligible); at >= 0 {
		return h.leaders[at]
	}
	return -1
}

// lendThreads returns how many threads a fit may use. It ends the team's helpers, which would spin on the cores meanwhile.
func (h *History) lendThreads() int {
	h.Team.Rest()
	return h.Threads
}
