package adaptive

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// A watched proposer checks that another keeps the contract.
type watched struct {
	proposer
	t               *testing.T
	heard           int
	taken, credited int
}

func (w *watched) observe(result int, own bool) {
	if result != w.heard {
		w.t.Errorf("told of result %d after %d others", result, w.heard)
	}
	if w.heard++; own {
		w.credited++
	}
	w.proposer.observe(result, own)
}

func (w *watched) bid(r *request) bid {
	before := r.N
	b := w.proposer.bid(r)
	if !(b.share >= 0 && b.odds >= 0 && b.standby >= 0) || math.IsInf(b.share+b.odds+b.standby, 0) || r.N != before {
		w.t.Errorf("bid %+v, and took %d points", b, before-r.N)
	}
	return b
}

func (w *watched) propose(r *request) bool {
	before := r.N
	took := w.proposer.propose(r)
	if took {
		w.taken++
		before--
	}
	if r.N != before {
		w.t.Errorf("reported %v, with %d points too many", took, before-r.N)
	}
	return took
}

// studies between them give every proposer work.
func studies() map[string]search.Config {
	ruled := fixture.Cube(2, fixture.Options(6))
	ruled.Rule = func(x []float64) bool { return x[0]+x[1] < 1.5 }
	noisy := fixture.Config(fixture.Cube(0, fixture.Levels(12), fixture.Levels(9), fixture.Options(3)))
	noisy.Noisy, noisy.Budget = true, 70
	related := fixture.Config(fixture.Cube(3))
	related.Related = make([][]search.Result, 1)
	for x := range slices.Chunk(check.Uniform(5, 3*30), 3) {
		related.Related[0] = append(related.Related[0], search.Result{X: x, Value: fixture.Bowl(x)})
	}
	goals := fixture.Config(fixture.Cube(2, fixture.Levels(5)))
	goals.Worst = []float64{math.Inf(1), math.Inf(1)}
	wide := fixture.Config(fixture.Cube(2))
	wide.Default = []float64{0.02, math.NaN()}
	return map[string]search.Config{"wide": wide, "ruled": fixture.Config(ruled), "noisy": noisy, "related": related, "goals": goals}
}

// play runs a study in batches of two, in which some trials fail, and returns its points.
func play(t *testing.T, s search.Searcher, c search.Config, trials int) (points [][]float64) {
	for len(points) < trials {
		done := len(points)
		r := search.Request{N: 2, Trials: done, Spent: done, Claim: func(x []float64) bool {
			snapped := slices.Clone(x)
			if c.Domain.Snap(snapped); !slices.Equal(snapped, x) || !(slices.Min(x) >= 0 && slices.Max(x) <= 1) {
				t.Fatalf("offered %v", x)
			}
			fresh := c.Domain.Admits(x) && !slices.ContainsFunc(points, func(p []float64) bool { return slices.Equal(p, x) })
			if fresh {
				points = append(points, snapped)
			}
			return fresh
		}}
		if c.Noisy {
			r.Repeat = func(result int) bool { points = append(points, points[result]); return true }
		}
		check.OK(t, s.Suggest(t.Context(), r))
		if len(points) != done+2 {
			t.Fatalf("%d points for a request of 2", len(points)-done)
		}
		for i, x := range points[done:] {
			result := search.Result{X: x, Value: fixture.Ripples(x), Failed: x[0] > 0.9}
			if c.Default != nil {
				result.Value += 100 * math.Abs(x[0]-0.02)
			}
			if c.Noisy {
				result.Value += 0.05 * math.Sin(float64((done+i)*(done+i)))
			} else if c.Worst != nil {
				result.Values = []float64{result.Value, 1 - x[1]}
			}
			s.Observe(result)
		}
	}
	return points
}

func TestProposersConform(t *testing.T) {
	constants := tuning.Fitted
	constants.OptionsDeadline = 0.05
	taken := make([]int, len(proposers))
	for name, c := range studies() {
		t.Run(name, func(t *testing.T) {
			recipe := Recipe{Constants: &constants}
			s := recipe.Start(c).(*scheduler)
			for at, p := range s.proposers {
				s.proposers[at] = &watched{proposer: p, t: t}
			}
			points := play(t, s, c, 70)
			s.announce()
			for at, p := range s.proposers {
				w := p.(*watched)
				if taken[at] += w.taken; w.heard != len(points) || w.credited != w.taken && !c.Noisy {
					t.Errorf("%s heard of %d results, and %d of its %d", proposers[at].name, w.heard, w.credited, w.taken)
				}
			}
			if c.Threads = 3; fmt.Sprint(play(t, recipe.Start(c), c, 70)) != fmt.Sprint(points) {
				t.Error("another run, on more threads, differs")
			}
			ended, end := context.WithCancel(t.Context())
			end()
			if err := s.Suggest(ended, search.Request{N: 1, Trials: 70}); err != context.Canceled {
				t.Errorf("after the context's end: %v", err)
			}
		})
	}
	for at, p := range proposers {
		if taken[at] == 0 {
			t.Errorf("%s never proposed", p.name)
		}
	}
}

func TestSearchNeedsNoSingleProposer(t *testing.T) {
	c := studies()["ruled"]
	for _, p := range proposers {
		points := play(t, Recipe{Without: p.name}.Start(c), c, 40)
		if best := slices.Min(check.Values(slices.Concat(points...), 3, fixture.Bowl)); best > 0.05 {
			t.Errorf("without %s the search came no closer than %v", p.name, best)
		}
	}
}
