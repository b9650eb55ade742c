package strategy

import "math"

// These rules on distance back up the models where they are too smooth to tell: at a sharp edge of
// failure, and between pending points when there seems to be noise.

// gap returns the squared distance between two points of the cube, in the region's units.
func (g *region) gap(a, b []float64) (sum float64) {
	for i, unit := range g.unit {
		d := (a[i] - b[i]) / unit
		if d != 0 && g.h.axes[i].Kind == Unordered {
			d = 1
		}
		sum += d * d
	}
	return sum
}

// shun lowers the scores of those of the best candidates that are unwanted, until one is not.
func (m *maximizer) shun(unwanted func(x []float64) bool) {
	for _, i := range m.top(128) {
		if !unwanted(m.at(i)) {
			return
		}
		m.scores[i] -= veto
	}
}

// keepClear shuns candidates that all but repeat a pending point. While evaluations fail often, it
// also shuns those that are not far nearer to a success than to any failure.
func (m *maximizer) keepClear(pending [][]float64) {
	h, failures := m.g.h, 0
	for _, r := range h.results[max(0, len(h.results)-10):] {
		if r.Failed {
			failures++
		}
	}
	m.shun(func(x []float64) bool {
		for _, p := range pending[max(0, len(pending)-crowd):] {
			if m.g.gap(x, p) < 0.01*0.01 {
				return true
			}
		}
		if failures < 3 {
			return false
		}
		success, failure := math.Inf(1), math.Inf(1)
		for _, i := range m.c.experts[0].members {
			if d := m.g.gap(x, h.results[i].X); h.results[i].Failed {
				failure = min(failure, d)
			} else {
				success = min(success, d)
			}
		}
		return failure < 4*4*success
	})
}
