package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search/frame"
	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// transfer opens a study that has related ones: with the point that they like best on average, and
// then with the best of each. After that they speak through the global model.
type transfer struct {
	deaf
	*study
}

func newTransfer(s *study) proposer { return transfer{study: s} }

// advice returns the opinion to follow in this turn, or nil.
func (p transfer) advice(t *turn) *surrogate.Advice {
	at := t.Trials
	if p.Default != nil {
		at = max(at-1, 0)
	}
	if float64(at) >= p.Constants.Opening && t.modelled {
		return nil
	}
	if all := p.global.Advice(t.ctx); at < len(all) {
		return &all[at]
	}
	return nil
}

func (p transfer) bid(t *turn) bid {
	if p.advice(t) == nil {
		return bid{}
	}
	return bid{share: 1e6}
}

func (p transfer) propose(t *turn) bool {
	advice := p.advice(t)
	if advice == nil {
		return false
	}
	var g maximize.Region
	g.Surround(p.Domain, p.inside(slices.Clone(advice.Best[0])), slices.Repeat([]float64{0.3}, len(p.Axes)), frame.Frame{}, math.Inf(1))
	for _, x := range advice.Best {
		g.Elite = append(g.Elite, p.inside(slices.Clone(x)))
	}
	m := &p.maximizer
	m.Begin(advice, &g, t.Rand)
	for _, x := range g.Elite {
		if p.Domain.Admits(x) {
			m.Add(x)
		}
	}
	m.Search(mostCandidates)
	return m.Offer(t.Take, 1) > 0
}
