package adaptive

import (
	"math"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// costs models the logarithm of what trials cost.
type costs struct {
	history   *surrogate.History
	model     *surrogate.Global
	posterior surrogate.Posterior
	low, high float64 // the least and the most that a trial has cost, above zero
}

// Charge implements [search.Spender].
func (s *study) Charge(x []float64, cost float64) {
	if s.costs == nil {
		h := surrogate.NewHistory(search.Config{Domain: s.Domain, Seed: s.Seed, Threads: 1, Logger: s.Logger}, s.Constants)
		h.Team = s.Team
		s.costs = &costs{history: h, model: surrogate.NewPlain(h), low: math.Inf(1)}
	}
	c := s.costs
	if cost > 0 {
		c.low, c.high = min(c.low, cost), max(c.high, cost)
	}
	if c.high > 0 { // a free trial counts as a little cheaper than any other
		c.history.Observe(search.Result{X: x, Value: math.Log(max(cost, c.low/2))})
	}
}

// price returns what is believed of the costs round a point, or nil if they hardly differ.
func (c *costs) price(t *turn, x []float64) *surrogate.Posterior {
	const alike = 1.5
	if c == nil || c.high < alike*c.low || c.history.Valued() < 3 || !c.model.Consult(t.ctx, &c.posterior, x) {
		return nil
	}
	return &c.posterior
}
