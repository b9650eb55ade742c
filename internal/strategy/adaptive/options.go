package adaptive

import (
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
)

// options tries the incumbent under options that have not had a fair trial. A normal model is too
// sure of an option that did badly elsewhere, and cannot expect one of many to be far the best.
type options struct {
	*study
	counts []map[int]int // results with each option, by axis; nil along an ordered one
	unseen int           // options that no result has
}

func newOptions(s *study) proposer {
	p := &options{study: s, counts: make([]map[int]int, len(s.Axes))}
	for d, a := range s.Axes {
		if a.Kind == strategy.Unordered && !a.Conditional {
			p.unseen += a.Levels
		}
		if a.Kind == strategy.Unordered {
			p.counts[d] = map[int]int{}
		}
	}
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

// bid paces the unseen options, so that each is tried within a part of the budget. Once the trust
// region is at work, it also wants those that were seen only far from the incumbent.
func (p *options) bid(t *turn) bid {
	c := p.Constants
	if !t.modelled || p.Ordered() == len(p.Axes) {
		return bid{}
	}
	if p.near(t) && len(p.untried(t)) > 0 {
		return bid{share: c.OptionsShare}
	}
	budget := float64(p.Budget)
	if p.Budget <= t.Spent {
		budget = max(3*float64(p.unseen+t.Spent), c.Horizon*float64(len(p.Axes)))
	}
	// With too many to see them all, the model's guesses are the better use of the budget.
	if pace := float64(p.unseen) / max(c.OptionsDeadline*budget-float64(t.Spent), 1); p.unseen > 0 && float64(p.unseen) < budget/2 {
		return bid{share: t.shares.Total() * min(pace*pace*c.OptionsPace, 4)}
	}
	return bid{}
}

func (p *options) near(t *turn) bool {
	return p.basin != nil && !p.Rough() && float64(p.Valued()) >= p.Constants.OptionsStart*float64(len(p.Axes))
}

func (p *options) propose(t *turn) bool {
	v := t.global()
	if v == nil {
		return false
	}
	m := t.begin(v)
	m.Add(p.untried(t))
	return m.Offer(t.Take, 1) > 0
}

// maxNear is the most options of a choice that are all tried close to the incumbent.
const maxNear = 16

// untried returns the incumbent under each option that has not had a fair trial.
func (p *options) untried(t *turn) (points []float64) {
	v := t.global()
	if v == nil {
		return nil
	}
	centre, scales, c := v.Centre, v.posterior.Scales(), p.Constants
	tried := map[[2]int]bool{}
	note := func(x []float64, reach float64) {
		distance, changes := 0.0, 0
		for d, counts := range p.counts {
			if gap := (x[d] - centre[d]) / min(scales[d], 1); counts == nil {
				distance += gap * gap
			} else if gap != 0 {
				changes++
			}
		}
		for d, counts := range p.counts {
			if counts != nil && changes <= 2 && distance <= reach {
				tried[[2]int{d, p.option(d, x)}] = true
			}
		}
	}
	for _, i := range v.posterior.Members() {
		if 5*i > 2*p.Len() { // a recent try stands, even if the centre has moved on
			note(p.X(i), c.OptionsRecentReach)
		} else {
			note(p.X(i), c.OptionsReach)
		}
	}
	for _, x := range t.Pending[max(0, len(t.Pending)-crowd):] {
		note(x, c.OptionsRecentReach)
	}
	for d, counts := range p.counts {
		a := p.Axes[d]
		for k := 0; counts != nil && k < a.Levels && len(points) < 512*len(centre); k++ {
			if tried[[2]int{d, k}] || counts[k] > 0 && (a.Levels > maxNear || !p.near(t)) {
				continue
			}
			x := slices.Clone(centre)
			x[d] = a.Option(k)
			if p.Domain.Snap(x); x[d] != centre[d] && p.Domain.Admits(x) {
				points = append(points, x...)
			}
		}
	}
	return points
}
