package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

// failures holds what decides whether a result counts as failed. Besides a trial that gave no value, that is a second
// lost trial in one place, a flat penalty, a value out of all proportion, and a broken constraint that reads only pass or fail. These say only "this
// went wrong", and no smooth model can follow their edges.
type failures struct {
	lost                     []int           // the latest lost results
	losses, crashes, cutOffs map[uint64]int  // at each point, by fingerprint
	closed                   map[uint64]bool // the points that will never get a value

	limit    float64   // above which a value is out of all proportion
	worst    []float64 // of each goal
	ties     int       // results that have them all
	verdicts []verdict // by constraint
	binaries []int     // the columns that are passed or failed
}

// A verdict is what a constraint has read so far.
type verdict struct {
	sides  [2]float64 // the reading when it was kept, and when it was broken
	counts [2]int
	graded bool // a side has had two readings that differ
}

const (
	minTies   = 3 // equal readings that are no accident
	maxLosses = 3 // how often a point is tried whose trials are all lost
)

func newFailures(goals int) failures {
	return failures{
		limit: math.Inf(1), losses: map[uint64]int{}, crashes: map[uint64]int{}, cutOffs: map[uint64]int{},
		closed: map[uint64]bool{}, worst: slices.Repeat([]float64{math.Inf(-1)}, goals),
	}
}

// Failed reports whether a result failed, or as good as failed.
func (h *History) Failed(i int) bool { return h.flagged(i) || h.columns[0][i] > h.limit }

// flagged is Failed without the limit, which depends on when the history was last screened.
func (h *History) flagged(i int) bool {
	if h.marks[i]&failed != 0 {
		return true
	}
	for _, column := range h.binaries {
		if h.columns[column][i] > 0 {
			return true
		}
	}
	return h.ties >= minTies && h.ties < h.valued && h.worstOfAll(i)
}

// noteFailure takes the new result i, which has no value. A lost one is excused if it is the first of late near its point.
func (h *History) noteFailure(i int, lost bool) {
	const near, latest = 0.1, 64
	key := search.Fingerprint(h.X(i))
	if h.marks[i] = failed; !lost {
		if i < maxIndexed || h.Noisy {
			h.crashes[key]++
		}
		return
	}
	if h.losses[key]++; h.losses[key] >= maxLosses {
		h.closed[key] = true
	}
	if !slices.ContainsFunc(h.lost, func(j int) bool { return search.Separation(h.Axes, h.X(i), h.X(j)) < near*near }) {
		h.marks[i] = excused
	}
	h.lost = append(h.lost[max(0, len(h.lost)-latest):], i)
}

// noteCutOff takes the new result i, which is censored. If its point has a reading, that has not been borne out.
func (h *History) noteCutOff(i int) {
	key := search.Fingerprint(h.X(i))
	if h.closed[key] = true; h.Noisy {
		h.cutOffs[key]++
	}
}

// noteReadings takes the new result i, which has a value.
func (h *History) noteReadings(i int) {
	for g, worst := range h.worst {
		if y := h.columns[g][i]; y > worst {
			h.worst[g], h.ties = y, 0
		}
	}
	if h.worstOfAll(i) {
		h.ties++
	}
	h.binaries = h.binaries[:0]
	for c, column := range h.columns[h.Goals():] {
		if c == len(h.verdicts) {
			h.verdicts = append(h.verdicts, verdict{})
		}
		v, y, side := &h.verdicts[c], column[i], 0
		if y > 0 {
			side = 1
		}
		if !math.IsNaN(y) {
			v.graded = v.graded || v.counts[side] > 0 && y != v.sides[side]
			v.sides[side], v.counts[side] = y, v.counts[side]+1
		}
		if !v.graded && v.counts[0]+v.counts[1] >= minTies {
			h.binaries = append(h.binaries, h.Goals()+c)
		}
	}
}

// findLimit sets the value above which one is out of all proportion, from the first results and the latest.
func (h *History) findLimit() {
	const fewest, each = 8, 64
	var values []float64
	for i := 0; i < h.Len(); i++ {
		if i == each {
			i = max(i, h.Len()-each)
		}
		if y := h.columns[0][i]; h.marks[i] == 0 && !math.IsNaN(y) {
			values = append(values, y)
		}
	}
	if h.limit = math.Inf(1); len(values) >= fewest {
		s := measure(values, slices.Min(values))
		h.limit = s.zero + 300*s.ceiling
	}
}

// graded reports whether a column has readings for a model of its own.
func (h *History) graded(column int) bool { return !slices.Contains(h.binaries, column) }

// worstOfAll reports whether result i has the worst value of every goal.
func (h *History) worstOfAll(i int) bool {
	for g, worst := range h.worst {
		if h.columns[g][i] != worst {
			return false
		}
	}
	return true
}

// mostlyFails reports whether the point of result i has failed more often than it has been read, or been cut off as often.
func (h *History) mostlyFails(i int) bool {
	key := search.Fingerprint(h.X(i))
	return h.crashes[key] > h.Readings(i) || h.cutOffs[key] >= max(h.Readings(i), 1)
}
