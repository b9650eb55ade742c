package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
)

// globalSearch maximises the global model's expected gain over the whole cube.
type globalSearch struct {
	deaf
	*study
}

func newGlobalSearch(s *study) proposer { return globalSearch{study: s} }

func (globalSearch) bid(t *turn) bid { return bid{t.shares.global, t.shares.global} }

// Limits on the time of a global search. One trial of a long history or a large batch is worth less.
const (
	searchEffort, longSearchEffort   = 4e7, 1.5e7 // operations
	fewestCandidates, mostCandidates = 72, 480
)

func (p globalSearch) propose(t *turn) bool {
	v, effort := t.global(), searchEffort
	if v == nil {
		return false
	}
	if p.global.Divided() || t.busy() {
		effort = longSearchEffort
	}
	m := t.search(v, int(min(max(effort/v.posterior.Cost(), fewestCandidates), mostCandidates)))
	if p.front != nil { // it has no trust region to take the small steps
		return t.take(m, nil)
	}
	scales := v.posterior.Scales(v.Centre)
	return t.take(m, func(x []float64) bool {
		return slices.ContainsFunc(v.posterior.Members(), func(i int) bool { return p.alike(x, p.X(i), scales) })
	})
}

// alike reports whether two points differ only by small steps along continuous axes. Dividing by
// the square of a length scale makes any step along an idle axis small, and few along the others. A
// model that allows for noise would gladly try again what differs only in an idle float.
func (p globalSearch) alike(a, b, scales []float64) bool {
	sum, least := 0.0, p.Constants.LeastStep/math.Sqrt(float64(p.Valued()))
	for d, u := range a {
		gap := (u - b[d]) / (scales[d] * scales[d])
		if sum += gap * gap; sum >= least*least || gap != 0 && p.Axes[d].Kind != strategy.Continuous {
			return false
		}
	}
	return true
}
