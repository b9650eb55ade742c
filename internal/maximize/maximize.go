// Package maximize finds the best admitted points of a region of the unit cube, under any score.
package maximize

import (
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/lbfgsb"
	"github.com/bopro-go/bopro/internal/panel"
	"github.com/bopro-go/bopro/internal/strategy"
)

// A Score says how much a point of the cube is wanted.
type Score interface {
	// Rate appends the scores of the points x.
	Rate(scores, x []float64) []float64
}

// A Smooth score can be climbed.
type Smooth interface {
	Score
	// Slope returns about the score of one point, and writes its gradient.
	Slope(gradient, x []float64) float64
}

// A Maximizer gathers scored candidates, all of them snapped and admitted. The zero value is ready.
type Maximizer struct {
	Candidates
	Known func(fingerprint uint64) bool // if set, names points of a discrete space that are not wanted

	seen   [2048]uint64 // candidates' fingerprints, inverted; one that is overwritten is only scored twice
	score  Score
	region *Region
	rng    *rand.Rand

	minimizer       lbfgsb.Minimizer
	t, point, other []float64
}

// Begin starts a search with no candidates.
func (m *Maximizer) Begin(s Score, g *Region, rng *rand.Rand) {
	dim := len(g.Centre)
	m.score, m.region, m.rng = s, g, rng
	m.t, m.point, m.other = panel.Resize(m.t, dim), panel.Resize(m.point, dim), panel.Resize(m.other, dim)
	if m.Reset(); g.discrete {
		clear(m.seen[:])
	}
}

// Region returns the one that is being searched.
func (m *Maximizer) Region() *Region { return m.region }

// maxListed is the most rows of a pool that are all scored.
const maxListed = 2048

// Search adds about count random candidates, and a few generations of changes to the best of them.
// In the whole cube it also tries the changes of one coarse axis.
func (m *Maximizer) Search(count int) {
	g := m.region
	if rows := g.domain.Listed(); rows != nil && len(rows) <= maxListed*len(m.t) && g.whole {
		m.Add(rows)
		return
	}
	if m.Sample(count); g.whole {
		m.Changes(g.Centre, count)
		for _, x := range g.Elite {
			m.Changes(x, count/len(g.Elite))
		}
	}
	for generation := 0; generation < 3 && len(m.Scores) > 0; generation++ {
		parents := slices.Clone(m.Top(6))
		for range count / 4 {
			m.breed(parents)
		}
		m.rate()
	}
	if g.whole && len(m.Scores) > 0 {
		m.Changes(m.At(m.Top(1)[0]), count)
	}
}

// Sample adds about count random candidates.
func (m *Maximizer) Sample(count int) {
	for i := range count {
		m.seed(i % 3)
	}
	m.rate()
}

// Add adds the snapped, admitted points x.
func (m *Maximizer) Add(x []float64) {
	m.X = append(m.X, x...)
	m.rate()
}

// rate scores the candidates that are new.
func (m *Maximizer) rate() {
	if m.region.discrete {
		m.dropRepeats()
	}
	if fresh := m.X[len(m.Scores)*len(m.t):]; len(fresh) > 0 {
		m.Scores = m.score.Rate(m.Scores, fresh)
	}
}

// dropRepeats removes the new candidates that are known, or are candidates already.
func (m *Maximizer) dropRepeats() {
	dim := len(m.t)
	kept := m.X[:len(m.Scores)*dim]
	for x := range slices.Chunk(m.X[len(kept):], dim) {
		key := strategy.Fingerprint(x)
		if slot := &m.seen[key%uint64(len(m.seen))]; *slot != ^key && (m.Known == nil || !m.Known(key)) {
			*slot, kept = ^key, append(kept, x...)
		}
	}
	m.X = kept
}

// seed adds a candidate of one kind: uniform, a small step from a good point, or a change of one or
// two of its axes.
func (m *Maximizer) seed(kind int) {
	g := m.region
	from := g.Centre
	if kind > 0 {
		from = g.good(m.rng)
	}
	g.offsets(m.t, from)
	switch ruled := g.whole && g.domain.Ruled(); {
	case kind == 0 && ruled:
		if len(m.X) < 64*3*len(m.t) && g.domain.Sample(m.point, m.rng) {
			m.X = append(m.X, m.point...)
		}
		return
	case kind == 2 && ruled && m.rng.IntN(2) == 0 && g.domain.Neighbour(m.point, from, m.rng):
		m.X = append(m.X, m.point...)
		return
	case kind == 0:
		for i := range m.t {
			g.scatter(m.t, i, m.rng)
		}
	case kind == 1:
		m.step()
	default:
		m.scatter(1 + m.rng.IntN(2))
	}
	m.admit(from)
}

func (m *Maximizer) scatter(axes int) {
	for range axes {
		m.region.scatter(m.t, m.rng.IntN(len(m.t)), m.rng)
	}
}

// step moves the offsets a little: by a jiggle, or where that would be rounded away, along a few axes.
func (m *Maximizer) step() {
	if g := m.region; g.whole && g.axes[m.rng.IntN(len(m.t))].Coarse() {
		m.scatter(2 + m.rng.IntN(2))
	} else {
		g.jiggle(m.t, m.rng)
	}
}

// breed changes one parent: in one coordinate, by a small step, or by mixing it with another.
func (m *Maximizer) breed(parents []int) {
	pick := func() []float64 { return m.X[parents[m.rng.IntN(len(parents))]*len(m.t):][:len(m.t)] }
	parent := pick()
	m.region.offsets(m.t, parent)
	switch m.rng.IntN(4) {
	case 0:
		m.step()
	case 1:
		m.region.offsets(m.other, pick())
		for i, v := range m.other {
			if m.t[i] == 0 || v != 0 && m.rng.IntN(2) == 0 {
				m.t[i] = v
			}
		}
	default:
		m.scatter(1)
	}
	m.admit(parent)
}

// admit makes a candidate of the offsets in m.t, or of a point close by if they break a rule.
func (m *Maximizer) admit(anchor []float64) {
	if m.region.place(m.point, m.t); m.settle(anchor, 4) {
		m.X = append(m.X, m.point...)
	}
}

// settle snaps m.point and moves it within the rules, and reports whether it could. If the domain
// cannot project it, bisection finds where the way there from the admitted point anchor leaves the
// rules' region: optima often lie on its edge.
func (m *Maximizer) settle(anchor []float64, steps int) (found bool) {
	g := m.region
	if g.domain.Snap(m.point); !g.domain.Ruled() || g.domain.Admits(m.point) || g.domain.Project(m.point) {
		return true
	}
	copy(m.t, m.point)
	in, out := 0.0, 1.0
	for range steps {
		share := (in + out) / 2
		for i, a := range anchor {
			if m.other[i] = a; g.axes[i].Kind != strategy.Unordered {
				m.other[i] += share * (m.t[i] - a)
			}
		}
		if g.domain.Snap(m.other); g.domain.Admits(m.other) {
			in, found = share, true
			copy(m.point, m.other)
		} else {
			out = share
		}
	}
	return found
}
