package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// transfer opens a study that has related ones: with the point that they like best on average, and
// then with the best of each. After that they speak through the global model.
type transfer struct {
	modelOnly
	*study
}

const adviceCandidates = 480

func newTransfer(s *study) proposer { return transfer{study: s} }

// advice returns that to follow in this turn, or nil.
func (p transfer) advice(r *request) *surrogate.Advice {
	at := r.Trials
	if p.Default != nil {
		at = max(at-1, 0)
	}
	if float64(at) >= p.Constants.Opening && r.modelled {
		return nil
	}
	if all := p.global.Advice(r.ctx); at < len(all) {
		return &all[at]
	}
	return nil
}

func (p transfer) bid(r *request) bid {
	if p.advice(r) == nil {
		return bid{}
	}
	return bid{share: 1e6}
}

func (p transfer) propose(r *request) bool {
	advice := p.advice(r)
	if advice == nil {
		return false
	}
	var g maximize.Region
	g.Surround(p.Domain, p.inside(slices.Clone(advice.Best[0])), slices.Repeat([]float64{0.3}, len(p.Axes)), frame.Frame{}, math.Inf(1))
	for _, x := range advice.Best {
		g.Elite = append(g.Elite, p.inside(slices.Clone(x)))
	}
	m := &p.maximizer
	m.Begin(advice, &g, r.Rand)
	for _, x := range g.Elite {
		if p.Domain.Admits(x) {
			m.Add(x)
		}
	}
	m.Search(adviceCandidates)
	return m.Offer(r.Take, 1) > 0
}
