package bo

import (
	"context"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/bopro-go/bopro/internal/space"
)

// A Goal is one of several objectives.
type Goal struct {
	Name     string
	Maximize bool
	Worst    *float64 // results beyond this are of no interest; nil: judged from the front so far
}

// Objectives is a function that serves as the [Evaluator] of a study with Options.Goals. It returns
// a value for each goal, in their order, and any constraints.
type Objectives func(context.Context, Point) (values, constraints []float64, err error)

// Evaluate calls f, and keeps only the first value. [Optimizer.Run] calls f itself, and keeps all.
func (f Objectives) Evaluate(ctx context.Context, p Point) (Outcome, error) {
	values, constraints, err := f(ctx, p)
	if err != nil {
		return Outcome{}, err
	}
	if len(values) == 0 {
		return Outcome{}, fmt.Errorf("bo: the Objectives returned no value at %v", p)
	}
	return Outcome{values[0], constraints}, nil
}

// Front returns the feasible trials that no other dominates, by being better in some goal and worse
// in none. They are in order of the first goal, best first. With one objective they are the trials
// that share the best value.
func (o *Optimizer) Front() []Trial {
	o.mu.Lock()
	defer o.mu.Unlock()
	ids, _ := o.history.standing.front.Front()
	trials := make([]Trial, len(ids))
	for i, id := range ids {
		trials[i] = o.history.at(id).detached()
	}
	return trials
}

func cloneGoals(goals []Goal) (clone []Goal) {
	for _, g := range goals {
		if g.Worst != nil {
			worst := *g.Worst
			g.Worst = &worst
		}
		clone = append(clone, g)
	}
	return clone
}

// checkedGoals returns a copy of the goals in which every Worst is finite.
func checkedGoals(goals []Goal) ([]Goal, error) {
	if n := len(goals); n == 1 || n > maxGoals {
		return nil, fmt.Errorf("the list Options.Goals needs 2 to %d goals, or none for one objective, and has %d", maxGoals, n)
	}
	goals = cloneGoals(goals)
	for i, g := range goals {
		switch {
		case g.Name == "":
			return nil, fmt.Errorf("the goal Options.Goals[%d] has no name", i)
		case len(g.Name) > space.MaxText || !utf8.ValidString(g.Name):
			return nil, fmt.Errorf("goal %.100q: the name must be UTF-8, within the limit of %d bytes", g.Name, space.MaxText)
		case slices.ContainsFunc(goals[:i], func(h Goal) bool { return h.Name == g.Name }):
			return nil, fmt.Errorf("goal %q: the name is repeated", g.Name)
		case g.Worst == nil || finite(*g.Worst):
		case math.IsInf(signOf(g.Maximize)**g.Worst, 1):
			goals[i].Worst = nil
		default:
			return nil, fmt.Errorf("goal %q: its Worst is %v, which leaves no result of interest", g.Name, *g.Worst)
		}
	}
	return goals, nil
}

// signOf returns the factor that turns a value into one to minimise, and back.
func signOf(maximize bool) float64 {
	if maximize {
		return -1
	}
	return 1
}

// A goalSet is what a study seeks. One objective counts as one goal without a name.
type goalSet struct {
	names []string // nil with one objective
	signs []float64
	worst []float64 // to minimise; +Inf if not given
}

func newGoalSet(opts *Options) goalSet {
	if opts.Goals == nil {
		return goalSet{signs: []float64{signOf(opts.Maximize)}, worst: []float64{math.Inf(1)}}
	}
	var s goalSet
	for _, g := range opts.Goals {
		sign, worst := signOf(g.Maximize), math.Inf(1)
		if g.Worst != nil {
			worst = sign * *g.Worst
		}
		s.names, s.signs, s.worst = append(s.names, g.Name), append(s.signs, sign), append(s.worst, worst)
	}
	return s
}

func (s *goalSet) count() int { return len(s.signs) }

func (s *goalSet) several() bool { return s.names != nil }

// appendCosts appends the trial's values, each as one to minimise.
func (s *goalSet) appendCosts(costs []float64, t *Trial) []float64 {
	if t.Values == nil {
		return append(costs, s.signs[0]*t.Value)
	}
	for j, v := range t.Values {
		costs = append(costs, s.signs[j]*v)
	}
	return costs
}

// checkCount returns an error unless there is a value for each goal.
func (s *goalSet) checkCount(values int) error {
	switch {
	case values == s.count():
		return nil
	case s.several():
		return fmt.Errorf("the number of values is %d, but Options.Goals has the %d goals %q", values, s.count(), s.names)
	}
	return fmt.Errorf("the number of values is %d, but without Options.Goals there is one objective", values)
}

// measured returns a trial, without ID or Point, that has the values and constraints, or failed for
// lack of finite ones. It shares nothing with its arguments.
func (s *goalSet) measured(values, constraints []float64) (Trial, error) {
	t, err := s.partlyMeasured(values, constraints)
	if j := slices.IndexFunc(t.Values, math.IsNaN); j >= 0 {
		return s.lacks(j, t.Values[j]), nil
	}
	if i := slices.IndexFunc(t.Constraints, math.IsNaN); i >= 0 {
		return failed(fmt.Errorf("constraint %d is NaN", i+1)), nil
	}
	return t, err
}

// partlyMeasured is like measured, but takes NaN for a constraint that was not measured, and
// for some of several goals.
func (s *goalSet) partlyMeasured(values, constraints []float64) (Trial, error) {
	if err := s.checkCount(len(values)); err != nil {
		return Trial{}, err
	}
	if len(constraints) > maxConstraints {
		return Trial{}, fmt.Errorf("%d constraints pass the limit of %d", len(constraints), maxConstraints)
	}
	for j, v := range values {
		if math.IsInf(v, 0) || math.IsNaN(v) && !slices.ContainsFunc(values, finite) {
			return s.lacks(j, v), nil
		}
	}
	for i, c := range constraints {
		if math.IsInf(c, 0) {
			return failed(fmt.Errorf("constraint %d is %v", i+1, c)), nil
		}
	}
	t := Trial{State: Done, Outcome: Outcome{values[0], append([]float64(nil), constraints...)}}
	if s.several() {
		t.Values = append([]float64(nil), values...)
	}
	return t, nil
}

// lacks returns a trial that failed because the value of goal j is v.
func (s *goalSet) lacks(j int, v float64) Trial {
	if s.several() {
		return failed(fmt.Errorf("the value of goal %q is %v", s.names[j], v))
	}
	return failed(fmt.Errorf("the value is %v", v))
}

// ending checks how a trial from elsewhere ended, and returns that without ID or Point.
func (s *goalSet) ending(t Trial) (end Trial, err error) {
	values := t.Values
	if len(values) == 0 {
		values = []float64{t.Value}
	}
	switch {
	case t.State == Failed || t.State == 0 && t.Err != nil:
		return failed(t.Err), nil
	case t.State == 0 && slices.ContainsFunc(t.Constraints, math.IsNaN):
		return s.measured(values, t.Constraints)
	case t.State == 0:
		return s.partlyMeasured(values, t.Constraints)
	case t.State == Stopped && slices.ContainsFunc(values, func(v float64) bool { return !finite(v) }):
		return stoppedUnread(), nil
	case t.State != Done && t.State != Stopped:
		return Trial{}, fmt.Errorf("%v is not a state", t.State)
	}
	if end, err = s.partlyMeasured(values, t.Constraints); end.State == Done {
		end.State = t.State
	}
	return end, err
}
