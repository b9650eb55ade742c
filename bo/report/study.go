package report

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/internal/goals"
	"github.com/bopro-go/bopro/internal/chart"
)

// A study is a snapshot of an optimizer, as seen by one of its goals. Lists of trials are in order
// of ID unless they say otherwise.
type study struct {
	o      *bo.Optimizer
	noisy  bool
	labels bo.Labels
	space  bo.Space
	params []param
	best   *bo.Trial // with several goals, the compromise; nil if no trial is feasible

	trials                []*bo.Trial
	done, failed, stopped []*bo.Trial
	// The done trials fall into three groups. Excluded ones lie beyond the bounds or break a rule
	// on inputs, as results from elsewhere may.
	feasible, infeasible, excluded []*bo.Trial

	goal
	axis   valueAxis
	ranked []*bo.Trial // the feasible trials, best first
	goals  []*study    // the same snapshot as each goal sees it

	partial []*bo.Trial // results that lack a goal; they are not among the done
}

// A goal is one of several, or the only objective.
type goal struct {
	index     int
	name      string
	maximizes bool
	worst     *float64
}

// newStudy returns the snapshot for the first goal.
func newStudy(o *bo.Optimizer) *study {
	opts := o.Options()
	s := &study{o: o, noisy: opts.Noisy, labels: *cmp.Or(opts.Labels, new(bo.Labels)), space: o.Space()}
	if best, ok := o.Best(); ok { // before the trials, so that it is among them
		s.best = &best
	}
	trials := o.Trials()
	for i := range trials {
		s.add(&trials[i])
	}
	for _, p := range s.space {
		s.params = append(s.params, newParam(p.Info(), s.trials))
	}
	all := goals.All(opts)
	s.goals = make([]*study, len(all))
	for i, g := range all {
		unit := s.labels.Units[g.Name]
		if g.Name = cmp.Or(g.Name, "value"); unit != "" && unit != g.Name {
			g.Name += " (" + unit + ")"
		}
		s.goals[i] = s.seenBy(goal{i, chart.Shorten(g.Name, maxName), g.Maximize, g.Worst})
	}
	return s.goals[0]
}

func (s *study) add(t *bo.Trial) {
	s.trials = append(s.trials, t)
	switch t.State {
	case bo.Failed:
		s.failed = append(s.failed, t)
	case bo.Stopped:
		s.stopped = append(s.stopped, t)
	case bo.Done:
		if slices.ContainsFunc(t.Values, math.IsNaN) {
			s.partial = append(s.partial, t)
			return
		}
		s.done = append(s.done, t)
		switch {
		case t.Eligible:
			s.feasible = append(s.feasible, t)
		case violation(t) > 0 || slices.ContainsFunc(t.Constraints, math.IsNaN):
			s.infeasible = append(s.infeasible, t)
		default:
			s.excluded = append(s.excluded, t)
		}
	}
}

func (s study) seenBy(g goal) *study {
	s.goal, s.ranked = g, slices.Clone(s.feasible)
	slices.SortFunc(s.ranked, func(a, b *bo.Trial) int {
		return cmp.Or(cmp.Compare(g.loss(a), g.loss(b)), cmp.Compare(a.ID, b.ID))
	})
	s.axis = s.valueAxis(len(s.failed)+len(s.stopped) > 0)
	return &s
}

func (s *study) several() bool { return len(s.goals) > 1 }

// finished counts the trials that used budget.
func (s *study) finished() int { return len(s.done) + len(s.partial) + len(s.failed) + len(s.stopped) }

// heading names a section that each goal has.
func (s *study) heading(section string) string {
	if s.several() {
		return section + ": " + s.name
	}
	return section
}

func (s *study) predict(ctx context.Context, p bo.Point) (mean, stddev float64, err error) {
	return s.o.PredictGoal(ctx, p, s.index)
}

// reading returns a done trial's value for the goal.
func (g goal) reading(t *bo.Trial) float64 { return goals.Value(t, g.index) }

// sign turns a value into one of which less is better, and back.
func (g goal) sign() float64 { return goals.Sign(bo.Goal{Maximize: g.maximizes}) }

func (g goal) loss(t *bo.Trial) float64 { return g.sign() * g.reading(t) }

// violation returns the greatest of a trial's measured constraints, if that is positive, or else 0.
func violation(t *bo.Trial) (most float64) {
	for _, c := range t.Constraints {
		if c > most {
			most = c
		}
	}
	return most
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

// listOf returns a list of the trial, or an empty one for nil.
func listOf(t *bo.Trial) []*bo.Trial {
	if t == nil {
		return nil
	}
	return []*bo.Trial{t}
}

func first[T any](items []T, n int) []T { return items[:min(n, len(items))] }
