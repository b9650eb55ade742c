package strategy

import (
	"math"
)

// lines adds candidates that differ from the centre along one axis, and by much.
func (m *maximizer) lines() {
	for range 49 {
		clear(m.t)
		axis := m.rng.IntN(len(m.t))
		for try := 0; try < 8 && math.Abs(m.t[axis]) < 0.07; try++ {
			m.g.scatter(m.t, axis, m.rng)
		}
		m.add(m.g.centre)
	}
	m.rate()
}

type option struct {
	axis int
	at   float64
}

// switches adds the centre under each option that has not been tried close to it. Models are too
// sure of options that did badly elsewhere.
func (m *maximizer) switches(pending [][]float64) {
	g, h := m.g, m.g.h
	const near, roughly = 0.2, 2.1 // squared length scales
	tried := map[option]bool{}
	for _, i := range m.c.experts[0].members {
		if 5*i > 2*len(h.results) { // a recent try stands, even if the centre has moved on
			g.noteOptions(tried, h.results[i].X, roughly)
		} else {
			g.noteOptions(tried, h.results[i].X, near)
		}
	}
	for _, x := range pending[max(0, len(pending)-crowd):] {
		g.noteOptions(tried, x, roughly)
	}
	for i, a := range h.axes {
		if a.Kind != Unordered || a.Levels > maxOneHot {
			continue
		}
		for k := range a.Levels {
			copy(m.point, g.centre)
			m.point[i] = (float64(k) + 0.5) / float64(a.Levels)
			if h.Domain.Snap(m.point); m.point[i] != g.centre[i] && !tried[option{i, m.point[i]}] && h.Domain.Admits(m.point) {
				m.x = append(m.x, m.point...)
			}
		}
	}
	m.rate()
}

// noteOptions marks the options of x, if x is within reach of the centre and shares all but two of its choices.
func (g *region) noteOptions(tried map[option]bool, x []float64, reach float64) {
	distance, changes := 0.0, 0
	for i, a := range g.h.axes {
		if gap := (x[i] - g.centre[i]) / g.unit[i]; a.Kind != Unordered {
			distance += gap * gap
		} else if gap != 0 {
			changes++
		}
	}
	if changes > 2 || distance > reach {
		return
	}
	for i, a := range g.h.axes {
		if a.Kind == Unordered {
			tried[option{i, x[i]}] = true
		}
	}
}
