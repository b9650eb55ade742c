package strategy

import (
	"math"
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

// sample fills the candidates with about count random ones.
func (m *maximizer) sample(c *committee, g *region, rng *rand.Rand, count int) {
	dim := len(g.centre)
	m.c, m.g, m.rng = c, g, rng
	m.t, m.point, m.other = panel.Resize(m.t, dim), panel.Resize(m.point, dim), panel.Resize(m.other, dim)
	m.reset()
	for i := range count {
		m.seed(i % 3)
	}
	m.rate()
}

// search improves on a sample.
func (m *maximizer) search(c *committee, g *region, rng *rand.Rand, count int, climb bool) {
	if m.sample(c, g, rng, count); len(m.scores) == 0 {
		return
	}
	for range int(knob("gens", 3)) {
		parents := slices.Clone(m.top(6))
		for range count / 4 {
			m.breed(parents)
		}
		m.rate()
	}
	if climb {
		m.climb(m.at(m.top(1)[0]), true)
		for range int(knob("hops", 0)) {
			m.hop()
		}
		m.rate()
	}
}

// switches fills the candidates with the centre under each option that has not been tried close to
// it, and reports whether there are any. Models are too sure of options that did badly elsewhere.
func (m *maximizer) switches(c *committee, g *region, pending [][]float64) bool {
	h, dim := g.h, len(g.centre)
	if h.ordered == dim {
		return false
	}
	m.c, m.g = c, g
	m.t, m.point, m.other = panel.Resize(m.t, dim), panel.Resize(m.point, dim), panel.Resize(m.other, dim)
	m.reset()
	type option struct {
		axis int
		at   float64
	}
	tried := map[option]bool{}
	note := func(x []float64, reach float64) {
		distance, changes := 0.0, 0
		for i, a := range h.axes {
			if gap := x[i] - g.centre[i]; a.Kind != Unordered {
				distance += math.Pow(gap/g.unit[i], 2)
			} else if gap != 0 {
				changes++
			}
		}
		for i, a := range h.axes {
			if a.Kind == Unordered && changes <= int(knob("swch", 2)) && distance <= reach {
				tried[option{i, x[i]}] = true
			}
		}
	}
	for _, i := range c.experts[0].members {
		reach := knob("swd", 0.1)
		if float64(i) > knob("swage", 0.4)*float64(len(h.results)) {
			reach = knob("swd2", 2)
		}
		note(h.results[i].X, reach)
	}
	for _, x := range pending[max(0, len(pending)-maxPending):] {
		note(x, knob("swd2", 2))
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
	return len(m.scores) > 0
}

func (m *maximizer) lines(c *committee, g *region, rng *rand.Rand, count int) {
	dim := len(g.centre)
	m.c, m.g, m.rng = c, g, rng
	m.t, m.point, m.other = panel.Resize(m.t, dim), panel.Resize(m.point, dim), panel.Resize(m.other, dim)
	m.reset()
	far := knob("far", 0.08)
	for range int(knob("lines", 24)) {
		clear(m.t)
		for range 1 {
			axis := rng.IntN(dim)
			for try := 0; try < 8 && math.Abs(m.t[axis]) < far; try++ {
				g.scatter(m.t, axis, rng)
			}
		}
		m.add(g.centre)
	}
	m.rate()
}

// rate scores the candidates that are new.
func (m *maximizer) rate() {
	if fresh := m.x[len(m.scores)*len(m.t):]; len(fresh) > 0 {
		m.scores = m.c.score(m.scores, fresh)
	}
}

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

// hop moves some coarse axes of the centre by one level, and lets the continuous ones adapt.
func (m *maximizer) hop() {
	h, x := m.g.h, slices.Clone(m.g.centre)
	step := 2*m.rng.IntN(2) - 1
	for i, a := range h.axes {
		if a.Kind == Ordered && a.Levels <= 32 && m.rng.Float64() < knob("hopp", 0.6) {
			if m.rng.Float64() < knob("hopflip", 0.25) {
				step = -step
			}
			x[i] = h.Domain.Shift(i, x[i], step)
		}
	}
	if h.Domain.Snap(x); !slices.Equal(x, m.g.centre) && h.Domain.Admits(x) {
		m.climb(x, false)
	}
}

// climb adds the local maximum that L-BFGS-B reaches from a candidate. Ordered axes of many
// levels move freely and are then rounded, after which the continuous ones climb again.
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
			if !inactive && (a.Kind == Continuous || relax && a.Kind == Ordered && a.Levels > int(knob("relax", 12))) {
				low[i], high[i] = math.Min(s[i], g.low[i]/g.unit[i]), math.Max(s[i], g.high[i]/g.unit[i])
				free, rounded = true, rounded || a.Kind == Ordered
			}
		}
		if !free {
			return
		}
		m.minimizer.Minimize(descent, s, low, high, lbfgsb.Options{
			Memory: 6, MaxEvaluations: int(knob("climb", 25)), ValueTolerance: 1e-4, FirstStep: 0.05,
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
