package trial

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space"
)

// Labels say what a study's objective and constraints are measurements of.
type Labels struct {
	Goal   string            // the name of the one objective, or nothing
	Limits []Limit           // by constraint
	Units  map[string]string // by the name of a goal or a limit; never changed in place
}

// Check returns an error for labels that a file could not hold, or that do not suit the goals.
func (l *Labels) Check(goals *Goals) error {
	switch {
	case l.Goal != "" && goals.Several():
		return fmt.Errorf("both Options.Goals and Labels.Goal, %.100q, are set: each Goal has its own Name", l.Goal)
	case !validName(l.Goal):
		return fmt.Errorf("goal %.100q: %w", l.Goal, errName)
	case len(l.Limits) > maxConstraints:
		return fmt.Errorf("%d limits pass the limit of %d", len(l.Limits), maxConstraints)
	}
	for name, unit := range l.Units {
		if !validName(name) || !validName(unit) {
			return fmt.Errorf("the unit %.100q of %.100q: %w", unit, name, errName)
		}
	}
	for i, limit := range l.Limits {
		switch {
		case limit.Name == "":
			return fmt.Errorf("the limit Labels.Limits[%d] has no name", i)
		case !validName(limit.Name):
			return fmt.Errorf("limit %.100q: %w", limit.Name, errName)
		case !floats.Finite(limit.Bound):
			return fmt.Errorf("the limit %q is not finite", limit)
		}
	}
	return nil
}

// WithUnits returns labels that also have the given units. A name can have only one.
func (l *Labels) WithUnits(units map[string]string) (*Labels, error) {
	with := &Labels{l.Goal, l.Limits, maps.Clone(l.Units)}
	for _, name := range slices.Sorted(maps.Keys(units)) {
		if was, ok := with.Units[name]; ok && was != units[name] {
			return nil, fmt.Errorf("the unit of %.100q is %.100q, and cannot become %.100q", name, was, units[name])
		} else if with.Units == nil {
			with.Units = map[string]string{}
		}
		with.Units[name] = units[name]
	}
	return with, nil
}

// Complete returns a result's constraints with NaN for each limit that they lack. The labels may be nil.
func (l *Labels) Complete(t *Trial) []float64 {
	if l == nil || t.State != Done || len(t.Constraints) >= len(l.Limits) {
		return t.Constraints
	}
	return slices.Concat(t.Constraints, slices.Repeat([]float64{math.NaN()}, len(l.Limits)-len(t.Constraints)))
}

// A Limit makes a constraint of a measured number.
type Limit struct {
	Name    string
	Bound   float64
	AtLeast bool
}

// String returns the limit as in "rss<=1000".
func (l Limit) String() string {
	if l.AtLeast {
		return l.Name + ">=" + space.FormatNumber(l.Bound)
	}
	return l.Name + "<=" + space.FormatNumber(l.Bound)
}

// Constraint returns a number that is at most 0 if the measured one keeps the limit.
func (l Limit) Constraint(measured float64) float64 {
	if l.AtLeast {
		return l.Bound - measured
	}
	return measured - l.Bound
}

// Measured returns the shortest number that gives the constraint.
func (l Limit) Measured(constraint float64) float64 {
	v := l.Bound + constraint
	if l.AtLeast {
		v = l.Bound - constraint
	}
	for digits := 1; digits < 17; digits++ {
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64); l.Constraint(short) == constraint {
			return short
		}
	}
	return v
}
