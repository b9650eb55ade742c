package lbfgsb

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// cauchyPoint sets m.target to the first local minimiser of the model along
// project(x - t·grad), and history.c to Wᵀ(target - x). The path is straight
// between the times at which variables meet their bounds, and passing one costs
// O(n + len²). It reports whether the model curves upwards.
func (m *Minimizer) cauchyPoint() bool {
	h := &m.history
	x, g, d := m.current.x, m.current.grad, m.direction
	k := h.len
	p, c, w, mw := h.p[:2*k], h.c[:2*k], h.w[:2*k], h.mw[:2*k]

	moving := 0
	for i := range x {
		m.target[i], d[i], m.breaks[i] = x[i], 0, math.Inf(1)
		if m.canDescend(i) {
			d[i] = -g[i]
			m.breaks[i] = (m.boundAhead(i, d[i]) - x[i]) / d[i]
			moving++
		}
	}
	h.multiplyWT(p, d)
	h.multiplyM(mw, p)
	clear(c)
	slope := -floats.Dot(d, d)
	curvature := -h.theta*slope - floats.Dot(p, mw)
	if !(curvature > 0) {
		return false
	}
	leastCurvature := epsilon * curvature

	t := 0.0
	for ; moving > 0; moving-- {
		b := indexOfLeast(m.breaks)
		dt := m.breaks[b] - t
		if rest := max(-slope/curvature, 0); !(rest >= dt) {
			t += rest
			floats.AddScaled(c, rest, p)
			break
		}
		t = m.breaks[b]
		m.target[b] = m.boundAhead(b, d[b])
		d[b], m.breaks[b] = 0, math.Inf(1)

		for j := range k {
			s, y := h.pair(j)
			w[j], w[k+j] = y[b], h.theta*s[b]
		}
		h.multiplyM(mw, w)
		floats.AddScaled(c, dt, p)
		slope += dt*curvature + g[b]*(g[b]+h.theta*(m.target[b]-x[b])-floats.Dot(mw, c))
		curvature -= g[b] * (h.theta*g[b] + 2*floats.Dot(mw, p) + g[b]*floats.Dot(mw, w))
		curvature = max(curvature, leastCurvature)
		floats.AddScaled(p, g[b], w)
	}
	for i := range x {
		if d[i] != 0 {
			m.target[i] = clamp(x[i]+t*d[i], m.low[i], m.high[i])
		}
	}
	return true
}

// boundAhead returns the bound that variable i meets when it moves by d.
func (m *Minimizer) boundAhead(i int, d float64) float64 {
	if d > 0 {
		return m.high[i]
	}
	return m.low[i]
}

// longestStep returns the largest t, up to limit, that keeps x + t·d in the
// box, and the variable that sets it, or -1.
func (m *Minimizer) longestStep(x, d []float64, limit float64) (t float64, blocking int) {
	t, blocking = limit, -1
	for i, di := range d {
		if room := m.boundAhead(i, di) - x[i]; math.Abs(room) < t*math.Abs(di) {
			t, blocking = room/di, i
		}
	}
	return t, blocking
}

func indexOfLeast(v []float64) int {
	least := 0
	for i := range v {
		if v[i] < v[least] {
			least = i
		}
	}
	return least
}
