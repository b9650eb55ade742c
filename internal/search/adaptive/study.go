package adaptive

import (
	"math"

	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// A study is what the proposers share: the results, and the models that more than one of them uses.
type study struct {
	*surrogate.History
	global  *surrogate.Global
	local   *surrogate.Local // round the incumbent; nil until the trust region first needs it
	whole   acquisition      // by the global model
	typical float64          // size of the objective's variation
	front   *front           // nil with one goal
	costs   *costs           // nil unless they count

	maximizer maximize.Maximizer
}

func newStudy(h *surrogate.History) *study {
	s := &study{History: h, global: surrogate.NewGlobal(h)}
	s.maximizer.Usual, s.maximizer.Penalty = h.Default, h.Constants.ChangePenalty
	if s.maximizer.Known = h.Known; h.Goals() > 1 {
		s.front = newFront(h)
	}
	return s
}

// incumbent returns the result to improve on. If every one is barred, it is the latest with a value.
func (s *study) incumbent() int {
	if s.local != nil && s.Eligible(s.local.Centre) {
		return s.local.Centre
	}
	i := s.Best()
	for j := s.Len() - 1; i < 0 && j >= 0; j-- {
		if !math.IsNaN(s.Value(j)) && !s.Failed(j) {
			i = j
		}
	}
	return i
}

// inside moves a point into the cube and onto its grid.
func (s *study) inside(x []float64) []float64 {
	for d, u := range x {
		x[d] = min(max(u, 0), 1)
	}
	if s.Domain.Snap(x); !s.Domain.Admits(x) {
		s.Domain.Project(x)
	}
	return x
}

// eliteSize is how many of the best results are parents of candidates.
const eliteSize = 3

// openGlobal prepares the acquisition over the whole cube, and reports whether there is a model.
func (s *study) openGlobal(r *request) bool {
	a, c, centre := &s.whole, s.Constants, s.incumbent()
	if s.front != nil {
		centre = s.front.focus(r, centre)
	}
	if centre < 0 || !s.global.Update(r.ctx, &a.posterior, centre) {
		return false
	}
	s.typical = a.posterior.Typical(0)
	if noisy := s.local != nil && s.local.Noisy() || s.Repeats() > 0 || a.posterior.NoisyLimits(); noisy && s.front == nil && !s.global.Divided() {
		centre = a.lowest(centre)
	}
	// Small gains are the trust region's business, so this score explores more, and wants a margin.
	multiplier, margin := math.Pow(c.VarianceMultiplier, 1-r.progress/2), c.Margin/float64(s.Valued())
	if len(s.Related) > 0 && !s.global.Divided() { // they have done the exploring
		multiplier, margin = c.GreedyMultiplier, 0
	}
	// A classifier of few results for each axis would bar good places that it has not seen.
	a.aim(r, centre, margin, c.GlobalExponent*r.coverage*r.coverage)
	// Cheap trials come first, and cost counts for less as the allowance runs out (Lee and others, 2020).
	a.Costs, a.CostExponent = s.costs.fitted(r), 1-r.progress
	a.surround(s, math.Inf(1))
	elite := s.Leaders(eliteSize)
	if s.front != nil && s.Feasible(centre) {
		a.Gain, elite, multiplier = s.front.gain(&a.posterior, centre, r.Rand), s.front.sample(r.Rand), c.GreedyMultiplier
	}
	a.posterior.VarianceMultiplier = multiplier
	for _, i := range elite {
		if i != centre {
			a.Elite = append(a.Elite, s.X(i))
		}
	}
	return true
}
