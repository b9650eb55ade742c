package trial

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space"
)

// Input past one of these limits is refused at once.
const (
	maxConstraints = 1024
	maxGoals       = 6
)

// A Goal is one of several objectives.
type Goal struct {
	Name     string
	Maximize bool
	Worst    *float64
}

// Goals is what a study seeks. One objective counts as one goal without a name.
type Goals struct {
	Names []string  // nil with one objective
	Signs []float64 // the factor that turns a value into one to minimise, and back
	Worst []float64 // to minimise; +Inf if not given
}

// One returns the goals of a study with one objective.
func One(maximize bool) *Goals {
	return &Goals{Signs: []float64{signOf(maximize)}, Worst: []float64{math.Inf(1)}}
}

// Several checks a list of goals.
func Several(list []Goal) (*Goals, error) {
	if n := len(list); n < 2 || n > maxGoals {
		return nil, fmt.Errorf("the list Options.Goals needs 2 to %d goals, or none for one objective, and has %d", maxGoals, n)
	}
	s := new(Goals)
	for i, g := range list {
		sign, worst := signOf(g.Maximize), math.Inf(1)
		if g.Worst != nil {
			worst = sign * *g.Worst
		}
		switch {
		case g.Name == "":
			return nil, fmt.Errorf("the goal Options.Goals[%d] has no name", i)
		case !validName(g.Name):
			return nil, fmt.Errorf("goal %.100q: %w", g.Name, errName)
		case slices.Contains(s.Names, g.Name):
			return nil, fmt.Errorf("goal %q: the name is repeated", g.Name)
		case !(worst > math.Inf(-1)):
			return nil, fmt.Errorf("goal %q: its Worst is %v, which leaves no result of interest", g.Name, *g.Worst)
		}
		s.Names, s.Signs, s.Worst = append(s.Names, g.Name), append(s.Signs, sign), append(s.Worst, worst)
	}
	return s, nil
}

var errName = fmt.Errorf("the name must be UTF-8, within the limit of %d bytes", space.MaxText)

func validName(name string) bool { return len(name) <= space.MaxText && utf8.ValidString(name) }

func signOf(maximize bool) float64 {
	if maximize {
		return -1
	}
	return 1
}

// List is the inverse of Several, and nil with one objective. Every Worst in it is finite.
func (s *Goals) List() (list []Goal) {
	for j, name := range s.Names {
		g := Goal{Name: name, Maximize: s.Signs[j] < 0}
		if worst := s.Signs[j] * s.Worst[j]; floats.Finite(worst) {
			g.Worst = &worst
		}
		list = append(list, g)
	}
	return list
}

// Count returns how many values a result has.
func (s *Goals) Count() int { return len(s.Signs) }

// Several reports whether there is more than one.
func (s *Goals) Several() bool { return s.Names != nil }

// AppendCosts appends the trial's values, each as one to minimise.
func (s *Goals) AppendCosts(costs []float64, t *Trial) []float64 {
	if t.Values == nil {
		return append(costs, s.Signs[0]*t.Value)
	}
	for j, v := range t.Values {
		costs = append(costs, s.Signs[j]*v)
	}
	return costs
}

// CheckCount returns an error unless there is a value for each goal.
func (s *Goals) CheckCount(values int) error {
	switch {
	case values == s.Count():
		return nil
	case s.Several():
		return fmt.Errorf("the number of values is %d, but Options.Goals has the %d goals %q", values, s.Count(), s.Names)
	}
	return fmt.Errorf("the number of values is %d, but without Options.Goals there is one objective", values)
}

// Measured returns a trial, without ID or Point, that has the values and constraints, or failed for
// lack of finite ones. It shares nothing with its arguments.
func (s *Goals) Measured(values, constraints []float64) (Trial, error) {
	t, err := s.partlyMeasured(values, constraints)
	if j := slices.IndexFunc(t.Values, math.IsNaN); j >= 0 {
		return s.lacks(j, t.Values[j]), nil
	}
	if i := slices.IndexFunc(t.Constraints, math.IsNaN); i >= 0 {
		return Failure(fmt.Errorf("constraint %d is NaN", i+1)), nil
	}
	return t, err
}

// partlyMeasured is like Measured, but takes NaN for a constraint that was not measured, and
// for some of several goals.
func (s *Goals) partlyMeasured(values, constraints []float64) (Trial, error) {
	if err := s.CheckCount(len(values)); err != nil {
		return Trial{}, err
	}
	if len(constraints) > maxConstraints {
		return Trial{}, fmt.Errorf("%d constraints pass the limit of %d", len(constraints), maxConstraints)
	}
	for j, v := range values {
		if math.IsInf(v, 0) || math.IsNaN(v) && !slices.ContainsFunc(values, floats.Finite) {
			return s.lacks(j, v), nil
		}
	}
	for i, c := range constraints {
		if math.IsInf(c, 0) {
			return Failure(fmt.Errorf("constraint %d is %v", i+1, c)), nil
		}
	}
	t := Trial{State: Done, Value: values[0], Constraints: append([]float64(nil), constraints...)}
	if s.Several() {
		t.Values = append([]float64(nil), values...)
	}
	return t, nil
}

// lacks returns a trial that failed because the value of goal j is v.
func (s *Goals) lacks(j int, v float64) Trial {
	if s.Several() {
		return Failure(fmt.Errorf("the value of goal %q is %v", s.Names[j], v))
	}
	return Failure(fmt.Errorf("the value is %v", v))
}

// Stop returns a trial, without ID or Point, that was stopped with a value for the first goal.
func (s *Goals) Stop(value float64) Trial {
	t := Trial{State: Stopped, Value: value, Estimate: value}
	if s.Several() {
		t.Values = append([]float64{value}, slices.Repeat([]float64{math.NaN()}, s.Count()-1)...)
	}
	return t
}

// Ending checks how a trial from elsewhere ended, and returns that without ID or Point.
func (s *Goals) Ending(t Trial) (end Trial, err error) {
	values := t.Values
	if len(values) == 0 {
		values = []float64{t.Value}
	}
	switch {
	case t.State == Failed || t.State == 0 && t.Err != nil:
		return Failure(t.Err), nil
	case t.State == 0 && slices.ContainsFunc(t.Constraints, math.IsNaN):
		return s.Measured(values, t.Constraints)
	case t.State == 0:
		return s.partlyMeasured(values, t.Constraints)
	case t.State == Stopped && (!floats.Finite(values[0]) || slices.ContainsFunc(values, func(v float64) bool { return math.IsInf(v, 0) })):
		return Unread(), nil
	case t.State != Done && t.State != Stopped:
		return Trial{}, fmt.Errorf("%v is not a state", t.State)
	}
	if end, err = s.partlyMeasured(values, t.Constraints); end.State == Done {
		end.State, end.Censored = t.State, t.Censored && t.State == Stopped
	}
	return end, err
}
