package strategy

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/lbfgsb"
)

// hop moves some coarse axes of the centre by one level, and lets the continuous ones adapt.
func (m *maximizer) hop() {
	h, x := m.g.h, slices.Clone(m.g.centre)
	step := 2*m.rng.IntN(2) - 1
	for i, a := range h.axes {
		if a.coarse() && m.rng.Float64() < 0.6 {
			if m.rng.Float64() < 0.25 {
				step = -step
			}
			x[i] = h.Domain.Shift(i, x[i], step)
		}
	}
	if h.Domain.Snap(x); !slices.Equal(x, m.g.centre) && h.Domain.Admits(x) {
		m.climb(x, false)
	}
}

// climb adds the local maximum that L-BFGS-B reaches from a candidate. If loose, ordered axes
// move freely and are then rounded, after which the continuous ones climb again.
func (m *maximizer) climb(from []float64, loose bool) {
	g, h := m.g, m.g.h
	start := slices.Clone(from)
	dim := len(start)
	s, low, high := make([]float64, dim), make([]float64, dim), make([]float64, dim)
	byInput := make([]float64, h.width)
	descent := func(s, gradient []float64) float64 {
		for i, v := range s {
			m.t[i] = v * g.unit[i]
		}
		g.place(m.point, m.t)
		score := m.c.gradient(byInput, m.point)
		for i := range gradient {
			gradient[i] = -byInput[h.first[i]]
		}
		if len(g.turn.features) > 0 { // a turned box may stick out of the cube, where place holds a coordinate still
			g.back.apply(gradient, dim)
			for _, i := range g.turn.features {
				if x := m.point[i]; x == 0 && gradient[i] > 0 || x == 1 && gradient[i] < 0 {
					gradient[i] = 0
				}
			}
			g.turn.apply(gradient, dim)
		}
		for i := range gradient {
			gradient[i] *= g.unit[i]
		}
		return -score
	}
	at := slices.Clone(start)
	for _, relax := range []bool{loose, false} {
		g.offsets(s, at)
		free, rounded := false, false
		for i, a := range h.axes {
			s[i] /= g.unit[i]
			low[i], high[i] = s[i], s[i]
			inactive := a.Conditional && at[i] == Inactive
			if !inactive && (a.Kind == Continuous || relax && a.Kind == Ordered && a.Levels > 2) {
				low[i], high[i] = math.Min(s[i], g.low[i]/g.unit[i]), math.Max(s[i], g.high[i]/g.unit[i])
				free, rounded = true, rounded || a.Kind == Ordered
			}
		}
		if !free {
			return
		}
		m.minimizer.Minimize(descent, s, low, high, lbfgsb.Options{
			Memory: 6, MaxEvaluations: 25, ValueTolerance: 1e-4, FirstStep: 0.05,
		})
		for i, v := range s {
			m.t[i] = v * g.unit[i]
		}
		g.place(m.point, m.t)
		if h.Domain.Snap(m.point); h.Domain.Ruled() && !h.Domain.Admits(m.point) && !m.retreat(start, 20) {
			return
		}
		m.x = append(m.x, m.point...)
		if copy(at, m.point); !rounded {
			return
		}
	}
}
