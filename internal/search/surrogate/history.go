// Package surrogate turns results into predictions. It has a global model, which is a product of
// Gaussian-process experts on the leaves of a tree, and local models on the neighbours of a point.
// Each predicts every goal and constraint, and the chance of failure, through a [Posterior].
package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// A History holds a study's results as the models see them, each known by its position.
type History struct {
	search.Config
	Axes      []search.Axis
	Constants *tuning.Constants
	Team      *parallel.Team // its user calls Rest before it returns to the study

	points
	columns    [][]float64 // each goal, halved so that no difference overflows, and then each constraint; NaN if not read
	violations []float64   // see search.Result.Violation
	marks      []mark
	leaders    []int // the best few, best first, wrong ones included

	ordered  int  // axes
	valued   int  // results that have values of their own
	varied   bool // two results differ in value, violation or failing
	revision int  // grows when what is known of an earlier result changes

	offsets          map[int][]float64 // by result; see search.Result.Offsets
	lost             []int             // the latest lost results
	losses, failures map[uint64]int    // at each point, by fingerprint

	bounds  map[int]*bound  // by censored result
	bounded map[uint64]bool // their points, by fingerprint

	repeats
	cliffs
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
	h := &History{
		Config: c, Axes: c.Domain.Axes(), Constants: constants, Team: parallel.NewTeam(c.Threads),
		columns: make([][]float64, c.Goals()), losses: map[uint64]int{}, failures: map[uint64]int{},
	}
	room := c.Backlog + c.Backlog/8
	for g := range h.columns {
		h.columns[g] = make([]float64, 0, room)
	}
	h.violations, h.marks = make([]float64, 0, room), make([]mark, 0, room)
	h.ordered = len(newLayout(h.Axes).smooth)
	return h
}

// Observe records a result.
func (h *History) Observe(r search.Result) {
	i := h.Len()
	h.keep(i, r.X)
	if r.Offsets != nil {
		if h.offsets == nil {
			h.offsets = map[int][]float64{}
		}
		h.offsets[i] = slices.Clone(r.Offsets)
	}
	h.record(&r)
	if r.Failed && !r.Lost && (i < maxIndexed || h.Noisy) {
		h.failures[search.Fingerprint(h.X(i))]++
	}
	if r.Failed {
		h.varied = h.varied || h.valued > 0
		return
	}
	if r.Censored {
		h.censor(i)
		h.valued, h.varied = h.valued+1, h.varied || h.valued > 0
		return
	}
	if h.merge(i) {
		return
	}
	h.valued++
	h.varied = h.varied || h.violations[i] != h.violations[0] ||
		slices.ContainsFunc(h.columns[:h.Goals()], func(values []float64) bool { return values[i] != values[0] })
	h.noteCliffs(i)
	h.rank(i)
}

// record appends a result's readings and marks.
func (h *History) record(r *search.Result) {
	goals := h.Goals()
	for len(h.columns) < goals+len(r.Constraints) {
		h.columns = append(h.columns, slices.Repeat([]float64{math.NaN()}, h.Len()))
	}
	for c := range h.columns {
		y := math.NaN()
		switch {
		case r.Failed:
		case c == 0:
			y = r.Value / 2
		case c < goals:
			y = r.Values[c] / 2
		case c-goals < len(r.Constraints):
			y = r.Constraints[c-goals]
		}
		h.columns[c] = append(h.columns[c], y)
	}
	var m mark
	if r.Lost && h.lose(h.Len()) {
		m = excused
	} else if r.Failed {
		m = failed
	}
	h.violations, h.marks = append(h.violations, r.Violation()), append(h.marks, m)
}

// maxLosses is how often a point is tried whose trials are all lost.
const maxLosses = 3

// lose counts the lost result i, and reports whether it is the first of late to be lost near its point.
func (h *History) lose(i int) bool {
	const near, latest = 0.1, 64
	h.losses[search.Fingerprint(h.X(i))]++
	again := slices.ContainsFunc(h.lost, func(j int) bool { return search.Separation(h.Axes, h.X(i), h.X(j)) < near*near })
	h.lost = append(h.lost[max(0, len(h.lost)-latest):], i)
	return !again
}

// Known reports whether the point with this [search.Fingerprint] has a value, or will never get
// one. In a long history it may miss some.
func (h *History) Known(fingerprint uint64) bool {
	_, ok := h.first[fingerprint]
	return ok || h.bounded[fingerprint] || h.losses[fingerprint] >= maxLosses
}

// mostlyFails reports whether the point of result i has failed more often than it has been read.
func (h *History) mostlyFails(i int) bool {
	return h.failures[search.Fingerprint(h.X(i))] > h.Readings(i)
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

// Len returns the number of results.
func (h *History) Len() int { return len(h.marks) }

// Value returns half a result's first goal, or NaN if it failed.
func (h *History) Value(i int) float64 { return h.columns[0][i] }

// AppendValues appends half of each of a result's goals.
func (h *History) AppendValues(dst []float64, i int) []float64 {
	for _, values := range h.columns[:h.Goals()] {
		dst = append(dst, values[i])
	}
	return dst
}

// Valued returns how many points have values.
func (h *History) Valued() int { return h.valued }

// Varied reports whether any two results differ.
func (h *History) Varied() bool { return h.varied }

// Revision changes whenever what is known of an earlier result does.
func (h *History) Revision() int { return h.revision }

// Eligible reports whether a result could be the incumbent.
func (h *History) Eligible(i int) bool {
	return h.marks[i] == 0 && !math.IsInf(h.violations[i], 1) && !h.Void(i)
}

// Feasible reports whether a result is eligible and keeps its constraints.
func (h *History) Feasible(i int) bool { return h.violations[i] == 0 && h.Eligible(i) }

// Better reports whether result i would replace j, which may be -1, as the incumbent.
func (h *History) Better(i, j int) bool {
	return h.Eligible(i) && (j < 0 || !h.Eligible(j) || h.ahead(i, j))
}

// Compare orders results, best first.
func (h *History) Compare(i, j int) int {
	if h.Better(i, j) {
		return -1
	} else if h.Better(j, i) {
		return 1
	}
	return 0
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

// Gain returns by how much result i is lower than j, or infinity if either is infeasible.
func (h *History) Gain(i, j int) float64 {
	if !h.Feasible(i) || !h.Feasible(j) {
		return math.Inf(1)
	}
	return h.Value(j) - h.Value(i)
}

// Ordered returns how many axes have an order.
func (h *History) Ordered() int { return h.ordered }
