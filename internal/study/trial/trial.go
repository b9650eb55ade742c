// Package trial is the vocabulary that a study's ledger shares with its files: a trial, its states,
// and the goals that its values answer.
package trial

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// State says how far a trial has come. The zero State belongs to no trial of a study.
type State uint8

// The states of a trial, in the order of those of package bo.
const (
	Pending State = iota + 1
	Done
	Failed
	Abandoned
	Stopped
)

var stateNames = [...]string{Pending: "pending", Done: "done", Failed: "failed", Abandoned: "abandoned", Stopped: "stopped"}

// String returns "pending", "done", "failed", "abandoned" or "stopped".
func (s State) String() string {
	if s < Pending || s > Stopped {
		return fmt.Sprintf("State(%d)", s)
	}
	return stateNames[s]
}

// ParseState is the inverse of String.
func ParseState(name string) (State, error) {
	if i := slices.Index(stateNames[:], name); i > 0 {
		return State(i), nil
	}
	return 0, fmt.Errorf("the state %.100q is not pending, done, failed, abandoned or stopped", name)
}

// Finished reports whether the state is final.
func (s State) Finished() bool { return s == Done || s == Failed || s == Stopped }

// New is the ID of a trial that a study has yet to number.
const New = -1

// A Trial is one evaluation of a point. Its slices are shared, and must not be changed.
type Trial struct {
	ID    int
	Point []float64 // as a space.Schema lays it out
	State State

	Value       float64   // if Stopped, the last reading, or NaN if there is none
	Values      []float64 // with several goals, the value of each, or NaN; Value is the first
	Constraints []float64 // NaN where one was not measured
	Err         error     // why it Failed
	Estimate    float64   // if Stopped, the value that it would probably have reached
	Censored    bool      // it is Stopped, and its Value is a bound: the true one is no better

	Cost    float64
	Charged bool // it has a Cost, if only of 0

	Barred bool // outside the space or against the rules on inputs, so never the best
	Added  bool // a result from elsewhere
}

// A Pairing places a trial in a comparison, which reads a challenger and the default in turn. The zero value is in none.
type Pairing struct {
	Comparison  int // counted from 1
	Challenger  int // the ID of an earlier trial, whose point is compared
	Pair, Pairs int // which pair it is in, from 1, and the most that there will be
}

// AllValues returns the value of each goal, even if there is only one.
func (t *Trial) AllValues() []float64 {
	if t.Values == nil {
		return []float64{t.Value}
	}
	return t.Values
}

// Failure returns a trial, without ID or Point, that failed for the cause.
func Failure(cause error) Trial {
	if cause == nil {
		cause = errors.New("no cause was given")
	}
	return Trial{State: Failed, Err: cause}
}

// Unread returns a trial, without ID or Point, that was stopped elsewhere and has no reading.
func Unread() Trial { return Trial{State: Stopped, Value: math.NaN()} }

// CheckCost returns an error for a number that no trial can cost.
func CheckCost(cost float64) error {
	if !(cost >= 0) || math.IsInf(cost, 1) {
		return fmt.Errorf("the cost is %v, and must be finite and not negative", cost)
	}
	return nil
}

// Valued reports whether the trial has a value, be it only an early reading.
func (t *Trial) Valued() bool { return t.State == Done || t.State == Stopped && !math.IsNaN(t.Value) }

// Partial reports whether some goal was not measured.
func (t *Trial) Partial() bool { return slices.ContainsFunc(t.Values, math.IsNaN) }

// Unmeasured reports whether some constraint was not measured.
func (t *Trial) Unmeasured() bool { return slices.ContainsFunc(t.Constraints, math.IsNaN) }

// Feasible reports whether every constraint was measured and is kept.
func (t *Trial) Feasible() bool {
	return !slices.ContainsFunc(t.Constraints, func(c float64) bool { return !(c <= 0) })
}

// Eligible reports whether the trial can be the best.
func (t *Trial) Eligible() bool { return t.State == Done && !t.Barred && t.Feasible() && !t.Partial() }

// SameEnd reports whether two trials ended alike. Any two failures do.
func (t *Trial) SameEnd(u *Trial) bool {
	return t.State == u.State && t.Censored == u.Censored && floats.Same(t.Value, u.Value) && floats.Equal(t.Values, u.Values) && floats.Equal(t.Constraints, u.Constraints)
}

// End says how a trial ended, for messages.
func (t *Trial) End() string {
	if t.Censored {
		return fmt.Sprintf("censored at %v", t.Value)
	} else if t.State != Done {
		return t.State.String()
	}
	text := fmt.Sprintf("done with value %v", t.Value)
	if t.Values != nil {
		text = fmt.Sprintf("done with values %v", t.Values)
	}
	if len(t.Constraints) > 0 {
		text += fmt.Sprintf(" and constraints %v", t.Constraints)
	}
	return text
}

// Cause returns why the trial failed, or nothing.
func (t *Trial) Cause() string {
	if t.Err == nil {
		return ""
	}
	return fmt.Sprint(t.Err) // unlike a call of Error, this survives a nil pointer
}
