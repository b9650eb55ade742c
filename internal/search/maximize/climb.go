package maximize

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
	"github.com/bopro-go/bopro/internal/search"
)

// climbReach is how far a climb in the whole cube may move a coordinate.
const climbReach = 0.1

// Climb adds the local maximum that L-BFGS-B reaches from the best candidate, in at most so many
// evaluations. Ordered axes move freely and are then rounded, after which the continuous ones climb
// again; in the whole cube, those whose steps matter stay as they are.
func (m *Maximizer) Climb(evaluations int) {
	g := m.region
	score, smooth := m.score.(Smooth)
	if !smooth || len(m.Scores) == 0 || evaluations == 0 || g.domain.Listed() != nil {
		return
	}
	defer m.rate()
	defer func(original *Region) { m.region = original }(g)
	start := slices.Clone(m.At(m.Top(1)[0]))
	at, dim := slices.Clone(start), len(start)
	s, low, high := make([]float64, dim), make([]float64, dim), make([]float64, dim)
	for _, relax := range []bool{true, false} {
		if !relax && len(g.frame.Axes) > 0 { // no direction of a rotated region keeps an axis still
			g = g.straighten(slices.Clone(at))
			m.region = g
		}
		g.offsets(s, at)
		free, rounded := false, false
		for i, a := range g.axes {
			s[i] /= g.unit[i]
			low[i], high[i] = s[i], s[i]
			loose := relax && a.Kind == search.Ordered && a.Levels > 2 && (!g.whole || float64(a.Levels)*g.unit[i] > 200)
			if inactive := a.Conditional && at[i] == search.Inactive; !inactive && (a.Kind == search.Continuous || loose) {
				low[i], high[i] = min(s[i], g.low[i]/g.unit[i]), max(s[i], g.high[i]/g.unit[i])
				if g.whole { // far from the data a score often rises all the way to a corner, for its variance alone
					low[i], high[i] = max(low[i], s[i]-climbReach/g.unit[i]), min(high[i], s[i]+climbReach/g.unit[i])
				}
				free, rounded = true, rounded || loose
			}
		}
		if !free {
			return
		}
		descent := func(s, gradient []float64) float64 { return m.descent(score, s, gradient) }
		m.minimizer.Minimize(descent, s, low, high, lbfgsb.Options{
			Memory: 6, MaxEvaluations: evaluations, ValueTolerance: 1e-4, FirstStep: 0.05,
		})
		if m.placeScaled(s); !m.settle(start, 20) {
			return
		}
		m.X = append(m.X, m.point...)
		if copy(at, m.point); !rounded {
			return
		}
	}
}

// placeScaled sets m.point to the offsets s, which are in the region's units.
func (m *Maximizer) placeScaled(s []float64) {
	for i, v := range s {
		m.t[i] = v * m.region.unit[i]
	}
	m.place()
}

// descent returns minus the score at the scaled offsets s, and its gradient.
func (m *Maximizer) descent(smooth Smooth, s, gradient []float64) float64 {
	g := m.region
	m.placeScaled(s)
	score := smooth.Slope(gradient, m.point)
	for _, i := range g.frame.Axes { // a rotated box may stick out of the cube, where place holds a coordinate still
		if x := m.point[i]; x == 0 && gradient[i] < 0 || x == 1 && gradient[i] > 0 {
			gradient[i] = 0
		}
	}
	g.frame.Apply(gradient, len(s))
	for i := range gradient {
		gradient[i] *= -g.unit[i]
	}
	return -score
}
