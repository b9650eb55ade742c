package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/search"
)

// costs models the logarithm of what the latest trials cost.
type costs struct {
	model     gp.Ensemble
	x, y      []float64
	fresh     int     // costs since the last fit
	low, high float64 // the least and the most that a trial has cost, above zero
}

const maxCosts = 128

// Charge implements [search.Spender].
func (s *study) Charge(x []float64, cost float64) {
	if s.costs == nil {
		s.costs = &costs{model: gp.Ensemble{Options: gp.EnsembleOptions{Members: 1, Seed: s.Seed}}, low: math.Inf(1)}
		for _, a := range s.Axes {
			s.costs.model.Options.Inputs = append(s.costs.model.Options.Inputs, gp.Input{High: 1, Categorical: a.Kind == search.Unordered})
		}
	}
	c := s.costs
	if cost > 0 {
		c.low, c.high = min(c.low, cost), max(c.high, cost)
	}
	if len(c.y) == maxCosts {
		c.x, c.y = slices.Delete(c.x, 0, len(x)), slices.Delete(c.y, 0, 1)
	}
	if c.high > 0 { // a free trial counts as a little cheaper than any other
		c.x, c.y, c.fresh = append(c.x, x...), append(c.y, math.Log(max(cost, c.low/2))), c.fresh+1
	}
}

// fitted returns the model, or nil if the costs hardly differ.
func (c *costs) fitted(r *request) *gp.Ensemble {
	const alike, steps = 1.5, 40
	if c == nil || c.high < alike*c.low || len(c.y) < 3 {
		return nil
	}
	if c.model.Options.Steps = steps; c.fresh > len(c.y)/16 && c.model.Fit(r.ctx, c.x, c.y, nil) == nil {
		c.fresh = 0
	}
	if c.model.Len() == 0 {
		return nil
	}
	return &c.model
}
