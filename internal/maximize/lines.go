package maximize

import "math"

// Changes adds the points that differ from one along a single coarse axis: all of them, or about
// limit at random if there are more.
func (m *Maximizer) Changes(from []float64, limit int) {
	g, total := m.region, 0.0
	for _, a := range g.axes {
		if a.Coarse() {
			total += float64(a.Levels - 1)
		}
	}
	stride := max(total/float64(limit), 1)
	for axis, a := range g.axes {
		if !a.Coarse() {
			continue
		}
		for rank := stride * m.rng.Float64(); int(rank) < a.Levels; rank += stride {
			copy(m.point, from)
			m.point[axis] = g.domain.Shift(axis, 0, int(rank))
			if g.domain.Snap(m.point); m.point[axis] != from[axis] && (g.domain.Admits(m.point) || g.domain.Project(m.point)) {
				m.X = append(m.X, m.point...)
			}
		}
	}
	m.rate()
}

// Lines adds about count candidates that differ from the centre along one axis, and by at least gap.
func (m *Maximizer) Lines(count int, gap float64) {
	g := m.region
	for range count {
		axis := m.rng.IntN(len(m.t))
		if g.axes[axis].Coarse() {
			continue
		}
		clear(m.t)
		for try := 0; try < 8 && math.Abs(m.t[axis]) < gap; try++ {
			g.scatter(m.t, axis, m.rng)
		}
		m.admit(g.Centre)
	}
	m.Changes(g.Centre, 3*count)
}
