package strategy

import (
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/lbfgsb"
	"github.com/bopro-go/bopro/internal/panel"
)

// A maximizer looks for the committee's highest score in a region: random candidates, a few
// generations of changes to the best of them, and a climb by gradient.
type maximizer struct {
	candidates
	c   *committee
	g   *region
	rng *rand.Rand

	minimizer       lbfgsb.Minimizer
	t, point, other []float64
}

// begin starts a search with no candidates.
func (m *maximizer) begin(c *committee, g *region, rng *rand.Rand) {
	dim := len(g.centre)
	m.c, m.g, m.rng = c, g, rng
	m.t, m.point, m.other = panel.Resize(m.t, dim), panel.Resize(m.point, dim), panel.Resize(m.other, dim)
	m.reset()
}

// sample adds about count random candidates.
func (m *maximizer) sample(count int) {
	for i := range count {
		m.seed(i % 3)
	}
	m.rate()
}

// search improves on a sample.
func (m *maximizer) search(count int, without Piece) {
	if m.sample(count); len(m.scores) == 0 {
		return
	}
	for range 3 {
		parents := slices.Clone(m.top(6))
		for range count / 4 {
			m.breed(parents)
		}
		m.rate()
	}
	if without&Climb == 0 {
		m.climb(m.at(m.top(1)[0]), true)
		for i := 0; i < 3 && without&Hop == 0 && !m.g.pinned; i++ {
			m.hop()
		}
		m.rate()
	}
}

// rate scores the candidates that are new.
func (m *maximizer) rate() {
	if fresh := m.x[len(m.scores)*len(m.t):]; len(fresh) > 0 {
		m.scores = m.c.score(m.scores, fresh)
	}
}

// seed adds a candidate of one kind: uniform, a small step from the centre, or a change of one or two axes.
func (m *maximizer) seed(kind int) {
	clear(m.t)
	switch domain := m.g.h.Domain; {
	case kind == 0 && m.g.whole && domain.Ruled():
		if len(m.x) < 64*3*len(m.t) && domain.Sample(m.point, m.rng) {
			m.x = append(m.x, m.point...)
		}
		return
	case kind == 0:
		for i := range m.t {
			m.g.scatter(m.t, i, m.rng)
		}
	case kind == 1:
		m.g.jiggle(m.t, m.rng)
	default:
		for range 1 + m.rng.IntN(2) {
			m.g.scatter(m.t, m.rng.IntN(len(m.t)), m.rng)
		}
	}
	m.add(m.g.centre)
}

// breed changes one parent: in one coordinate, by a small step, or by mixing it with another.
func (m *maximizer) breed(parents []int) {
	pick := func() []float64 { return m.x[parents[m.rng.IntN(len(parents))]*len(m.t):][:len(m.t)] }
	parent := pick()
	m.g.offsets(m.t, parent)
	switch m.rng.IntN(4) {
	case 0:
		m.g.jiggle(m.t, m.rng)
	case 1:
		m.g.offsets(m.other, pick())
		for i, v := range m.other {
			if m.t[i] == 0 || v != 0 && m.rng.IntN(2) == 0 {
				m.t[i] = v
			}
		}
	default:
		m.g.scatter(m.t, m.rng.IntN(len(m.t)), m.rng)
	}
	m.add(parent)
}

// add makes a candidate of the offsets in m.t. If that breaks a rule, bisection finds where the
// way there from the admitted point anchor leaves the rules' region: optima often lie on its edge.
func (m *maximizer) add(anchor []float64) {
	domain := m.g.h.Domain
	m.g.place(m.point, m.t)
	if domain.Snap(m.point); domain.Ruled() && !domain.Admits(m.point) && !m.retreat(anchor, 4) {
		return
	}
	m.x = append(m.x, m.point...)
}

// retreat moves m.point towards anchor until it is admitted, and reports whether it stopped short of it.
func (m *maximizer) retreat(anchor []float64, steps int) (found bool) {
	h := m.g.h
	copy(m.t, m.point)
	in, out := 0.0, 1.0
	for range steps {
		share := (in + out) / 2
		for i, a := range anchor {
			if m.other[i] = a; h.axes[i].Kind != Unordered {
				m.other[i] += share * (m.t[i] - a)
			}
		}
		if h.Domain.Snap(m.other); h.Domain.Admits(m.other) {
			in, found = share, true
			copy(m.point, m.other)
		} else {
			out = share
		}
	}
	return found
}
