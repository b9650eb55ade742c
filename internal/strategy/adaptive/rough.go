package adaptive

import (
	"math"

	"github.com/bopro-go/bopro/internal/score"
	"github.com/bopro-go/bopro/internal/strategy"
)

// smoothness runs from 0 to 1, as the results near the incumbent of a rough space prove predictable.
// The search then trusts its models more, and its priors less.
func (s *study) smoothness() float64 {
	if s.basin == nil || !s.basin.Fitted() {
		return 0
	}
	c := s.Constants
	return min(max(math.Log(c.RuggedError/s.basin.Unexplained())/math.Log(c.RuggedError/c.SmoothError), 0), 1)
}

// ends appends a prior on where the optimum of a rough space lies, which weights the score as in πBO.
// Many settings act one way throughout, so their best level is the first or the last, and a model that
// reverts to its mean cannot expect that. An end counts for more if the best results are there, and for
// less the more the model has seen of it.
func (s *study) ends(bonuses []score.Bonus) []score.Bonus {
	if !s.Rough() || s.Best() < 0 {
		return bonuses
	}
	c, members, leaders := s.Constants, s.whole.posterior.Members(), s.Leaders(1+s.Len()/6)
	if s.front != nil {
		leaders = s.front.results[:min(len(s.front.results), shortFront)]
	}
	weight := c.EndBonus * (1 - s.smoothness())
	for axis, a := range s.Axes {
		for side := 0.0; side <= 1 && a.Kind == strategy.Ordered && a.Levels > 2; side++ {
			at := s.Domain.Shift(axis, side, 0)
			count := func(results []int) (n float64) {
				for _, i := range results {
					if s.X(i)[axis] == at {
						n++
					}
				}
				return n
			}
			support := (c.EndPrior + 2*count(leaders)) / (c.EndPrior + float64(len(leaders)))
			bonuses = append(bonuses, score.Bonus{Axis: axis, At: at, Log: weight * support / (1 + count(members)/c.EndMemory)})
		}
	}
	return bonuses
}
