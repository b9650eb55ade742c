// Package maximize finds the best admitted points of a region of the unit cube, under any score.
package maximize

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/internal/search"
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

	// A candidate loses Penalty for each coordinate in which it is not Usual, which is nil, or NaN where nothing is.
	Usual   []float64
	Penalty float64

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

// Search adds about count candidates: random ones and mutations of good points, and then a few
// generations bred from the best so far.
func (m *Maximizer) Search(count int) {
	g := m.region
	if rows := g.domain.Listed(); rows != nil && len(rows) <= maxListed*len(m.t) && g.whole {
		m.Add(rows)
		return
	}
	first, brood := max(count/3, simd.MaxWidth), max(count/6, simd.MaxWidth) // fewer may take as long to score
	m.Sample(first)
	for generation := 0; generation < min(4, (count-first)/brood) && len(m.Scores) > 0; generation++ {
		parents := slices.Clone(m.Top(5))
		for range brood {
			m.breed(parents)
		}
		m.rate()
	}
}

// Sample adds about count random candidates.
func (m *Maximizer) Sample(count int) {
	for i := range count {
		m.seed(i % 4)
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
		from := len(m.Scores)
		m.Scores = m.score.Rate(m.Scores, fresh)
		m.charge(from)
	}
}

// dropRepeats removes the new candidates that are known, or are candidates already.
func (m *Maximizer) dropRepeats() {
	dim := len(m.t)
	kept := m.X[:len(m.Scores)*dim]
	for x := range slices.Chunk(m.X[len(kept):], dim) {
		key := search.Fingerprint(x)
		if slot := &m.seen[key%uint64(len(m.seen))]; *slot != ^key && (m.Known == nil || !m.Known(key)) {
			*slot, kept = ^key, append(kept, x...)
		}
	}
	m.X = kept
}

// seed adds a candidate of one kind: uniform, a move from a good point that suits the rules, or a
// mutation of one.
func (m *Maximizer) seed(kind int) {
	g := m.region
	from := g.Centre
	if kind > 0 {
		from = g.good(m.rng)
	}
	g.offsets(m.t, from)
	switch ruled := g.whole && g.domain.Ruled(); {
	case kind == 0 && ruled:
		if len(m.X) < 64*4*len(m.t) && g.domain.Sample(m.point, m.rng) {
			m.X = append(m.X, m.point...)
		}
		return
	case kind == 2 && ruled && g.domain.Neighbour(m.point, from, m.rng):
		m.X = append(m.X, m.point...)
		return
	case kind == 0:
		for i := range m.t {
			g.scatter(m.t, i, m.rng)
		}
	default:
		m.mutate()
	}
	m.admit(from)
}

// mutate changes the offsets along some axes, mostly few, by steps of a random size.
func (m *Maximizer) mutate() {
	size := math.Exp(-4 * m.rng.Float64())
	for range int(math.Pow(float64(len(m.t)+1), m.rng.Float64()*m.rng.Float64())) {
		m.region.step(m.t, m.rng.IntN(len(m.t)), size, m.rng)
	}
}

// breed adds a mutation of one parent, or of a mix of two.
func (m *Maximizer) breed(parents []int) {
	pick := func() []float64 { return m.X[parents[m.rng.IntN(len(parents))]*len(m.t):][:len(m.t)] }
	parent := pick()
	m.region.offsets(m.t, parent)
	if m.rng.IntN(2) == 0 {
		m.region.offsets(m.other, pick())
		for i, v := range m.other {
			if m.t[i] == 0 || v != 0 && m.rng.IntN(2) == 0 {
				m.t[i] = v
			}
		}
	}
	m.mutate()
	m.admit(parent)
}

// admit makes a candidate of the offsets in m.t, or of a point close by if they break a rule.
func (m *Maximizer) admit(anchor []float64) {
	if m.place(); m.settle(anchor, 4) {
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
			if m.other[i] = a; g.axes[i].Kind != search.Unordered {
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
