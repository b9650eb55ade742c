package strategy

import "slices"

// coarse reports whether an axis has so few ordered values that one step is a long way.
func (a Axis) coarse() bool { return a.Kind == Ordered && a.Levels <= 32 }

// A hold keeps the lead's coarse coordinates still for a while after a change of them has missed.
// A model that is unsure of the next values would otherwise spend its turns on them, and never
// finish with the continuous inputs.
type hold struct {
	strays int // such misses since the coarse coordinates last improved
	turns  int // left to wait
}

// note counts one result of the lead. The wait grows with the square of the misses.
func (h *hold) note(strayed bool) {
	if h.turns = max(h.turns-1, 0); strayed {
		h.strays++
		h.turns = h.strays * h.strays / 2
	}
}

// stray reports whether results i and j differ along a coarse axis, in a space that also has a
// continuous one.
func (h *history) stray(i, j int) bool {
	for d, a := range h.axes {
		if a.coarse() && h.results[i].X[d] != h.results[j].X[d] {
			return slices.ContainsFunc(h.axes, func(a Axis) bool { return a.Kind == Continuous })
		}
	}
	return false
}

// pin shuts the region along its coarse axes.
func (g *region) pin() {
	g.pinned = true
	for i, a := range g.h.axes {
		if a.coarse() {
			g.low[i], g.high[i] = 0, 0
		}
	}
}
