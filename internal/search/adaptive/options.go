package adaptive

import (
	"slices"

	"github.com/bopro-go/bopro/internal/search"
)

// options tries the incumbent under options that no result has. A normal model cannot expect one of
// many to be far the best.
type options struct {
	*study
	counts []map[int]int // results with each option, by axis; nil along an ordered one
	all    int           // options that are always active
	unseen int           // options that no result has
}

func newOptions(s *study) proposer {
	p := &options{study: s, counts: make([]map[int]int, len(s.Axes))}
	for d, a := range s.Axes {
		if a.Kind == search.Unordered && !a.Conditional {
			p.unseen += a.Levels
		}
		if a.Kind == search.Unordered {
			p.counts[d] = map[int]int{}
		}
	}
	p.all = p.unseen
	return p
}

func (p *options) option(d int, x []float64) int { return int(x[d] * float64(p.Axes[d].Levels)) }

func (p *options) observe(i int, _ bool) {
	for d, counts := range p.counts {
		if counts == nil {
			continue
		}
		k := p.option(d, p.X(i))
		if counts[k]++; counts[k] == 1 && !p.Axes[d].Conditional {
			p.unseen--
		}
	}
}

// bid paces the unseen options, so that each is tried within a part of the budget.
func (p *options) bid(r *request) bid {
	c := p.Constants
	if !r.modelled || p.Ordered() == len(p.Axes) {
		return bid{}
	}
	budget := float64(p.Budget)
	if p.Budget <= r.Spent {
		budget = max(3*float64(p.all), c.Horizon*float64(len(p.Axes)))
	}
	// With too many to see them all, the model's guesses are the better use of the budget.
	if pace := float64(p.unseen) / max(c.OptionsDeadline*budget-float64(r.Spent), 1); p.unseen > 0 && float64(p.unseen) < budget/2 {
		return bid{odds: min(pace*pace, 4)}
	}
	return bid{}
}

func (p *options) propose(r *request) bool {
	a := r.global()
	if a == nil {
		return false
	}
	m := r.begin(a)
	m.Add(p.untried(r, a.Centre))
	return m.Offer(r.Take, 1) > 0
}

// untried returns the centre under each option that is neither seen nor pending.
func (p *options) untried(r *request, centre []float64) (points []float64) {
	for d, counts := range p.counts {
		for k := 0; counts != nil && k < p.Axes[d].Levels && len(points) < 512*len(centre); k++ {
			pending := func(x []float64) bool { return p.option(d, x) == k }
			if counts[k] > 0 || slices.ContainsFunc(r.recentPending(), pending) {
				continue
			}
			x := slices.Clone(centre)
			x[d] = p.Axes[d].Option(k)
			if p.Domain.Snap(x); x[d] != centre[d] && p.Domain.Admits(x) {
				points = append(points, x...)
			}
		}
	}
	return points
}
