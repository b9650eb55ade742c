package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

// vicinity searches round defaults that lie close to an end of their ranges, for as long as nothing
// further off is better. Such a range is far too wide, and a model of all of it cannot tell apart
// settings that are within a small factor of the default. Distances here are in logits, which near
// an end are relative changes.
type vicinity struct {
	*study
	cramped float64  // the share of the axes that have such a default
	members []int    // results in the vicinity
	descent *descent // nil until there are enough
	stalled int      // own results since one was the best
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

func (p *vicinity) observe(i int, own bool) {
	if p.cramped == 0 || !p.holds(i) {
		return
	}
	if p.members = append(p.members, i); own && p.descent != nil {
		p.descent.judge(i)
	}
	if i == p.Best() {
		p.stalled = 0
	} else if own {
		p.stalled++
	}
}

func (p *vicinity) bid(t *turn) bid {
	// Once it has as many results as the trust region starts from, that can take over.
	if p.cramped == 0 || !t.modelled || p.front != nil || p.Best() < 0 || !p.holds(p.Best()) ||
		p.stalled > 2*len(p.Axes)+4 || float64(len(p.members)) > 2*p.Constants.LocalStart*float64(len(p.Axes)) {
		return bid{}
	}
	return bid{share: p.Constants.VicinityShare * p.cramped * t.shares.total()}
}

func (p *vicinity) propose(t *turn) bool {
	best := p.Best()
	if len(p.members) < min(p.Ordered()+2, 10) {
		x := slices.Clone(p.X(best))
		for d, u := range x {
			if p.Axes[d].Kind != search.Unordered {
				x[d] = 1 / (1 + math.Exp(-logit(u)-vicinityStep*t.Rand.NormFloat64()))
			}
		}
		return t.Take(p.inside(x))
	}
	if p.descent == nil {
		if p.descent = newDescent(t, best); p.descent == nil {
			return false
		}
	}
	if d := p.descent; !d.view.opened && (!d.Noisy() || !p.Eligible(d.Centre)) {
		d.Centre = best
	}
	return p.descent.step(t, p.holds)
}
