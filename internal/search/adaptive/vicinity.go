package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

// vicinity makes small relative changes to defaults that lie close to an end of their ranges, for as long as nothing
// further off is better. Such a range is far too wide, and the models need a few points near the default to see the
// scale that matters. Distances here are in logits, which near an end are relative changes.
type vicinity struct {
	*study
	cramped float64 // the share of the axes that have such a default
	members int     // results in the vicinity
}

// In logits:
const (
	crampedBeyond = 3 // a default within 5% of an end
	vicinityStep  = 0.2
	vicinityReach = 1.5
)

func logit(u float64) float64 { return math.Log(u / (1 - u)) }

func newVicinity(s *study) proposer {
	p := &vicinity{study: s}
	for d, u := range s.Default {
		a := s.Axes[d]
		steps := float64(a.Levels) * min(u, 1-u) * vicinityStep // values within a step
		if z := math.Abs(logit(u)); z > crampedBeyond && !math.IsInf(z, 1) && (a.Kind == search.Continuous || a.Kind == search.Ordered && steps > 1) {
			p.cramped += 1 / float64(len(s.Axes))
		}
	}
	return p
}

// holds reports whether result i is near the defaults.
func (p *vicinity) holds(i int) bool {
	for d, u := range p.Default {
		if math.Abs(logit(u)) > crampedBeyond && math.Abs(logit(min(max(p.X(i)[d], 0), 1))-logit(u)) > vicinityReach {
			return false
		}
	}
	return true
}

func (p *vicinity) observe(i int, _ bool) {
	if p.cramped > 0 && p.holds(i) {
		p.members++
	}
}

func (p *vicinity) bid(r *request) bid {
	if p.cramped == 0 || !r.modelled || p.front != nil || p.Best() < 0 || !p.holds(p.Best()) || p.members >= min(2*p.Ordered()+2, 16) {
		return bid{}
	}
	return bid{odds: 3 * p.Constants.DefaultShare * p.cramped}
}

func (p *vicinity) propose(r *request) bool {
	x := slices.Clone(p.X(p.Best()))
	for d, u := range x {
		if p.Axes[d].Kind != search.Unordered {
			x[d] = 1 / (1 + math.Exp(-logit(u)-vicinityStep*r.Rand.NormFloat64()))
		}
	}
	return r.Take(p.inside(x))
}
