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
	whole   view     // through the global model
	typical float64  // size of the objective's variation
	basin   *descent // round the incumbent; nil until the trust region first needs it
	front   *front   // nil with one goal
	costs   *costs   // nil unless they count
	lead    int      // a result that may lie in a better basin, or -1

	maximizer maximize.Maximizer
}

func newStudy(h *surrogate.History) *study {
	s := &study{History: h, global: surrogate.NewGlobal(h), lead: -1}
	s.maximizer.Usual, s.maximizer.Price = h.Default, h.Constants.ChangePrice
	if s.maximizer.Known = h.Known; h.Goals() > 1 {
		s.front = newFront(h)
	}
	return s
}

// incumbent returns the result to improve on. If every one is barred, it is the latest with a value.
func (s *study) incumbent() int {
	if s.basin != nil && s.Eligible(s.basin.Centre) {
		return s.basin.Centre
	}
	i := s.Best()
	for j := s.Len() - 1; i < 0 && j >= 0; j-- {
		if !math.IsNaN(s.Value(j)) && !s.Void(j) {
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

// tying reports whether a point would more likely than not read the same as a result.
func (s *study) tying(x []float64) bool { return s.Plateaus().LogNew(x) < -math.Ln2 }

// eliteSize is how many of the best results are parents of candidates.
const eliteSize = 3

// openGlobal prepares the view of the whole cube, and reports whether there is a model.
func (s *study) openGlobal(t *turn) bool {
	v, c, centre := &s.whole, s.Constants, s.incumbent()
	if s.front != nil {
		centre = s.front.focus(t, centre)
	}
	if centre < 0 || !s.global.Consult(t.ctx, &v.posterior, s.X(centre)) {
		return false
	}
	s.typical = v.posterior.Typical(0)
	if noisy := s.basin != nil && s.basin.Noisy() || s.Repeats() > 0 || v.posterior.NoisyLimits(); noisy && s.front == nil && !s.global.Divided() {
		centre = v.posterior.Lowest(centre)
	}
	// Small gains are the trust region's business, so this model is bolder, and wants a margin.
	boldness, margin := math.Pow(c.Boldness, 1-t.progress/2), c.Margin/float64(s.Valued())
	if len(s.Related) > 0 && !s.global.Divided() { // they have done the exploring
		boldness, margin = c.Timidity, 0
	}
	// A classifier of few results for each axis would bar good places that it has not seen.
	v.aim(t, centre, margin, c.GlobalWariness*t.coverage*t.coverage)
	// Cheap trials come first, and cost counts for less as the allowance runs out (Lee and others, 2020).
	v.Costs, v.Thrift = s.costs.price(t, s.X(centre)), 1-t.progress
	v.surround(s, math.Inf(1))
	elite := s.Leaders(eliteSize)
	if s.front != nil && s.Feasible(centre) {
		v.Gain, elite, boldness = s.front.gain(&v.posterior, centre, t.Rand), s.front.sample(t.Rand), c.Timidity
	}
	v.posterior.Boldness *= boldness
	for _, i := range elite {
		if i != centre {
			v.Elite = append(v.Elite, s.X(i))
		}
	}
	return true
}
