package report

import (
	"cmp"
	"slices"

	"github.com/bopro-go/bopro/bo"
)

// A study is a snapshot of an optimizer. Lists of trials are in order of ID unless they say otherwise.
type study struct {
	space     bo.Space
	params    []param
	maximizes bool
	best      *bo.Trial // nil if no trial is feasible
	axis      valueAxis

	trials       []*bo.Trial
	done, failed []*bo.Trial
	// The done trials fall into three groups. Excluded ones lie beyond the bounds or break a rule
	// on inputs, as results from elsewhere may.
	feasible, infeasible, excluded []*bo.Trial
	ranked                         []*bo.Trial // the feasible trials, best first
}

func newStudy(o *bo.Optimizer) *study {
	s := &study{space: o.Space(), maximizes: o.Maximizes()}
	trials := o.Trials()
	if best, ok := o.Best(); ok {
		s.best = &best
	}
	for i := range trials {
		s.trials = append(s.trials, &trials[i])
	}
	for _, p := range s.space {
		s.params = append(s.params, newParam(p.Info(), s.trials))
	}
	for _, t := range s.trials {
		switch t.State {
		case bo.Failed:
			s.failed = append(s.failed, t)
		case bo.Done:
			s.done = append(s.done, t)
			switch {
			case violates(t):
				s.infeasible = append(s.infeasible, t)
			case s.excludes(t):
				s.excluded = append(s.excluded, t)
			default:
				s.feasible = append(s.feasible, t)
			}
		}
	}
	s.ranked = slices.Clone(s.feasible)
	slices.SortFunc(s.ranked, func(a, b *bo.Trial) int {
		return cmp.Or(cmp.Compare(s.loss(a), s.loss(b)), cmp.Compare(a.ID, b.ID))
	})
	s.axis = s.valueAxis()
	return s
}

// loss returns a trial's value with the sign that makes lower better.
func (s *study) loss(t *bo.Trial) float64 {
	if s.maximizes {
		return -t.Value
	}
	return t.Value
}

func violates(t *bo.Trial) bool { return len(t.Constraints) > 0 && slices.Max(t.Constraints) > 0 }

// excludes reports whether a trial that meets its constraints is still barred from being best.
// Only the optimizer knows the rules on inputs, but a trial that beats its best must break one.
func (s *study) excludes(t *bo.Trial) bool {
	return s.best == nil || s.loss(t) < s.loss(s.best) ||
		slices.ContainsFunc(s.params, func(p param) bool { return p.outside(t.Point) })
}

// spread returns at most n items, evenly spaced through the list, from its first to its last.
func spread[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = items[int64(i)*int64(len(items)-1)/int64(max(n-1, 1))]
	}
	return picked
}

func first[T any](items []T, n int) []T { return items[:min(n, len(items))] }
