package adaptive

import (
	"math"
	"testing"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

func TestTheTrendLeadsToTheBowlThoughItsPointsAreRounded(t *testing.T) {
	s := newStudy(surrogate.NewHistory(fixture.Config(fixture.Cube(2)), &tuning.Fitted))
	observe := func(x []float64) { s.Observe(search.Result{X: x, Value: fixture.Bowl(x)}) }
	observe([]float64{0.5, 0.5})
	p := newTrend(s)
	for s.Len() < 30 && s.lead < 0 {
		r := &search.Request{N: 1, Trials: s.Len(), Slack: func([]float64) float64 { return 1e-4 }}
		r.ClaimRounded = func(x []float64, _ func([]float64) float64) []float64 {
			return []float64{math.Round(x[0]*1e4) / 1e4, math.Round(x[1]*1e4) / 1e4}
		}
		turn := &turn{Request: r, Design: search.NewDesign(&s.Config, r, s.History), study: s}
		p.propose(turn)
		observe(turn.latest())
		p.observe(s.Len()-1, true)
	}
	if s.lead < 0 || !(s.Value(s.lead) < s.Value(0)/4) {
		t.Errorf("the lead is result %d of %d", s.lead, s.Len())
	}
}
