package surrogate

import (
	"math"
	"slices"
)

// cliffs recognises readings that say only "this went wrong": a flat penalty, and a constraint that
// is passed or failed. No smooth model can follow their edges, so they count as failures.
type cliffs struct {
	literal bool // readings are taken as they are, as when the model is to predict them

	worst     []float64 // of each goal
	ties      int       // results that have them all
	penalised bool      // it is a flat penalty
	verdicts  []verdict
	binaries  []int // the columns that are passed or failed
}

// A verdict is what a constraint has read so far.
type verdict struct {
	sides  [2]float64 // the reading when it was kept, and when it was broken
	counts [2]int
	graded bool // a side has had two readings that differ
}

// minTies is how many equal readings are no accident.
const minTies = 3

func (v *verdict) binary() bool { return !v.graded && v.counts[0]+v.counts[1] >= minTies }

// noteCliffs takes the new result i.
func (h *History) noteCliffs(i int) {
	if h.worst == nil {
		h.worst = slices.Repeat([]float64{math.Inf(-1)}, h.Goals())
	}
	for g, worst := range h.worst {
		if y := h.columns[g][i]; y > worst {
			h.worst[g], h.ties = y, 0
		}
	}
	if h.worstOfAll(i) {
		h.ties++
	}
	if penalised := h.ties >= minTies && h.ties < h.valued; penalised != h.penalised {
		h.penalised = penalised
		h.revision++
	}
	for c, column := range h.columns[h.Goals():] {
		if c == len(h.verdicts) {
			h.verdicts = append(h.verdicts, verdict{})
		}
		v, y, side := &h.verdicts[c], column[i], 0
		if y > 0 {
			side = 1
		} else if y != y {
			continue
		}
		binary := v.binary()
		v.graded = v.graded || v.counts[side] > 0 && y != v.sides[side]
		if v.sides[side], v.counts[side] = y, v.counts[side]+1; v.binary() != binary {
			h.revision++
			if h.binaries = slices.DeleteFunc(h.binaries, func(b int) bool { return b == h.Goals()+c }); !binary {
				h.binaries = append(h.binaries, h.Goals()+c)
			}
		}
	}
}

// graded reports whether a column has readings for a model of its own.
func (h *History) graded(column int) bool { return !slices.Contains(h.binaries, column) }

// Void reports whether a result failed, or as good as failed.
func (h *History) Void(i int) bool {
	if h.marks[i]&failed != 0 || h.literal {
		return h.marks[i]&failed != 0
	}
	for _, column := range h.binaries {
		if h.columns[column][i] > 0 {
			return true
		}
	}
	return h.penalised && h.worstOfAll(i)
}

// worstOfAll reports whether result i has the worst value of every goal.
func (h *History) worstOfAll(i int) bool {
	for g, worst := range h.worst {
		if h.columns[g][i] != worst {
			return false
		}
	}
	return true
}
