package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

const (
	maxOutliers = 4 // readings that can be too good to be true at one time
	outlierGap  = 3 // times the others' range: how good that is
)

// Screen sets aside the readings that are too good to be true: far below all others, and borne out
// neither by a repeat nor by a neighbour, though patience results have come since. A true narrow
// peak gains such a neighbour once the search looks there, and then counts again. Screen also
// finds the values that are out of all proportion.
func (h *History) Screen(patience int) {
	defer h.findLimit()
	suspects, _ := h.suspects()
	supported := map[int]bool{}
	for _, i := range suspects {
		if j := h.closest(i); h.sites[i] != nil {
			supported[i] = true
		} else if slices.Contains(suspects, j) {
			supported[i], supported[j] = true, true
		}
	}
	for _, i := range h.leaders {
		if h.marks[i] &^= wrong; slices.Contains(suspects, i) && !supported[i] && h.Len()-i > patience {
			h.marks[i] |= wrong
		}
	}
}

// discardContradicted leaves out each reading that is too good to be true, if another at its point is ordinary.
func (h *History) discardContradicted() {
	if h.readings == 0 {
		return
	}
	suspects, floor := h.suspects()
	for _, i := range suspects {
		if s := h.sites[i]; s != nil && len(s.values[0]) > 1 && slices.Max(s.values[0]) > floor {
			lowest := slices.IndexFunc(s.results, func(j int) bool { return h.columns[0][j] == s.values[0][0] && !h.discarded[j] })
			h.discarded[s.results[lowest]], s.values[0] = true, s.values[0][1:]
			h.settle(i)
			h.discardContradicted()
			return
		}
	}
}

// suspects returns the leaders that a gap of several times the range of the other values parts from
// those, and a value in that gap. Where no axis has an order, no neighbour could bear them out, and
// there are none.
func (h *History) suspects() (suspects []int, floor float64) {
	most := min(maxOutliers, h.valued/8, len(h.leaders)-1)
	if most < 1 || h.Ordered() == 0 || h.Goals() > 1 {
		return nil, 0
	}
	const samples = 32
	values := make([]float64, 0, samples)
	for k := range samples {
		if i := int(int64(k) * int64(h.Len()) / samples); h.marks[i]&^wrong == 0 && !h.flagged(i) {
			values = append(values, h.Value(i))
		}
	}
	slices.Sort(values)
	for k := most; k > 0 && len(values) > 0; k-- {
		last, next := h.leaders[k-1], h.leaders[k]
		span := values[len(values)*9/10] - h.Value(next)
		if h.violations[next] == 0 && span > 0 && (h.Value(next)-h.Value(last))/outlierGap > span {
			return h.leaders[:k], h.Value(next) - span
		}
	}
	return nil, 0
}

// closest returns the other result with a value that is nearest result i, among the latest.
func (h *History) closest(i int) int {
	nearest, least := -1, math.Inf(1)
	for j := max(0, h.Len()-4096); j < h.Len(); j++ {
		if d := search.Separation(h.Axes, h.X(i), h.X(j)); j != i && h.marks[j]&^wrong == 0 && d < least {
			nearest, least = j, d
		}
	}
	return nearest
}
