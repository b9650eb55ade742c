package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
)

// globalSearch maximises the global model's expected gain over the whole cube.
type globalSearch struct{ deaf }

func newGlobalSearch(*study) proposer { return globalSearch{} }

func (globalSearch) bid(t *turn) bid { return bid{t.shares.global, t.shares.global} }

// Limits on the time of a global search: fewer candidates as the experts grow.
const (
	searchEffort                     = 5e7 // operations
	fewestCandidates, mostCandidates = 192, 480
)

// Limits on the time of a global search: fewer candidates as the experts grow.
func (globalSearch) propose(t *turn) bool {
	v := t.global()
	if v == nil {
		return false
	}
	s, m := t.study, t.search(v, int(min(max(searchEffort/v.posterior.Cost(), fewestCandidates), mostCandidates)))
	scales, least := v.posterior.Scales(v.Centre), s.Constants.X1*math.Pow(25/float64(s.Valued()), s.Constants.X3)
	stale := func(x []float64) bool {
		return s.front == nil && slices.ContainsFunc(v.posterior.Members(), func(i int) bool {
			sum := 0.0
			for d, u := range s.X(i) {
				gap := (x[d] - u) / scales[d]
				if sum += gap * gap; sum >= least*least || gap != 0 && s.Axes[d].Kind != strategy.Continuous {
					return false
				}
			}
			return true
		})
	}
	return t.take(m, stale)
}
