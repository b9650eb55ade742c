package maximize

import (
	"math"
	"slices"
)

// unusual reports whether coordinate i has a usual value, and u is not that.
func (m *Maximizer) unusual(i int, u float64) bool { return math.Abs(u-m.Usual[i]) > 0 }

// charge takes the penalty for their changes from the scores of the candidates from some place on.
func (m *Maximizer) charge(from int) {
	for k := from; k < len(m.Scores) && m.Usual != nil; k++ {
		for i, u := range m.X[k*len(m.t):][:len(m.t)] {
			if m.unusual(i, u) {
				m.Scores[k] -= m.Penalty
			}
		}
	}
}

// place sets m.point to the offsets in m.t. A coordinate that misses its usual value only by rounding gets it.
func (m *Maximizer) place() {
	m.region.place(m.point, m.t)
	for i, usual := range m.Usual {
		if math.Abs(m.point[i]-usual) < 1e-15 {
			m.point[i] = usual
		}
	}
}

// Simplify adds the best candidate with more and more coordinates put back to their usual values, in
// the order of what each alone costs.
func (m *Maximizer) Simplify() {
	if m.Usual == nil || len(m.Scores) == 0 {
		return
	}
	best, domain := slices.Clone(m.At(m.Top(1)[0])), m.region.domain
	var axes []int
	var singles Candidates
	for i, u := range best {
		if m.unusual(i, u) {
			axes, singles.X = append(axes, i), append(singles.X, best...)
			singles.X[len(singles.X)-len(best)+i] = m.Usual[i]
		}
	}
	if len(axes) == 0 {
		return
	}
	singles.Scores = m.score.Rate(nil, singles.X)
	for _, k := range singles.Top(len(axes)) {
		best[axes[k]] = m.Usual[axes[k]]
		copy(m.point, best)
		if domain.Snap(m.point); domain.Admits(m.point) {
			m.X = append(m.X, m.point...)
		}
	}
	m.rate()
}
