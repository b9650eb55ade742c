package explain

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/internal/goals"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// Limits on the results that models are fitted to.
const fewestResults, mostResults = 10, 300

// A study is a snapshot of an optimizer that has an answer.
type study struct {
	ctx    context.Context
	space  bo.Space
	params []bo.ParamInfo
	opts   bo.Options

	results []bo.Trial // Done, with every goal
	answer  bo.Trial
	base    []bo.Trial // the results at the default, if any

	signs []float64 // by goal
	goals []*model  // of each value times its sign, so lower is better
}

func newStudy(ctx context.Context, o *bo.Optimizer) (s *study, ok bool) {
	s = &study{ctx: ctx, space: o.Space(), opts: o.Options()}
	if s.answer, ok = o.Best(); ok && s.opts.Noisy {
		t, err := o.Recommend(ctx)
		s.answer, ok = t, err == nil
	}
	for _, p := range s.space {
		s.params = append(s.params, p.Info())
	}
	s.results = slices.DeleteFunc(o.Trials(), func(t bo.Trial) bool { return t.State != bo.Done || slices.ContainsFunc(t.Values, math.IsNaN) })
	s.findBase()

	for i, g := range goals.All(s.opts) {
		sign := goals.Sign(g)
		s.signs = append(s.signs, sign)
		s.goals = append(s.goals, &model{study: s, of: func(t *bo.Trial) float64 { return sign * goals.Value(t, i) }})
	}
	return s, ok
}

// findBase takes the first result whose parameters are at their defaults, where they have one, and its repeats.
func (s *study) findBase() {
	if !slices.ContainsFunc(s.params, func(p bo.ParamInfo) bool { return p.Default != nil }) {
		return
	}
	const early = 1000 // a default that makes only part of a point is tried at the start
	i := slices.IndexFunc(s.results, func(t bo.Trial) bool { return t.Default })
	for j := 0; i < 0 && j < min(len(s.results), early); j++ {
		values := s.results[j].Point.Values()
		if !slices.ContainsFunc(s.params, func(p bo.ParamInfo) bool {
			v, active := values[p.Name]
			return active && p.Default != nil && v != p.Default
		}) {
			i = j
		}
	}
	if i >= 0 {
		s.base = s.repeats(s.results[i].Point)
	}
}

func (s *study) repeats(p bo.Point) (trials []bo.Trial) {
	at := p.Vector()
	for _, t := range s.results {
		if floats.Equal(t.Point.Vector(), at) {
			trials = append(trials, t)
		}
	}
	return trials
}

// worthModelling reports whether there are results enough. Of too many it keeps the best, those at the
// default and the answer, and an even spread of the rest.
func (s *study) worthModelling() bool {
	if len(s.results) > mostResults {
		const repeats = 10
		own := s.repeats(s.answer.Point)
		kept := slices.Concat(s.base[:min(len(s.base), repeats)], own[:min(len(own), repeats)])
		for i := range mostResults / 2 {
			kept = append(kept, s.results[int64(i)*int64(len(s.results))/(mostResults/2)])
		}
		kept = append(kept, s.ranked()[:mostResults-len(kept)]...)
		slices.SortFunc(kept, func(a, b bo.Trial) int { return a.ID - b.ID })
		s.results = slices.CompactFunc(kept, func(a, b bo.Trial) bool { return a.ID == b.ID })
	}
	return len(s.results) >= fewestResults
}

// ranked returns the results by the first goal, best first, with those that cannot be the best at the end.
func (s *study) ranked() []bo.Trial {
	return slices.SortedStableFunc(slices.Values(s.results), func(a, b bo.Trial) int {
		if a.Eligible && !b.Eligible {
			return -1
		} else if a.Eligible != b.Eligible {
			return 1
		}
		return cmp.Compare(s.goals[0].of(&a), s.goals[0].of(&b))
	})
}
