package bo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// State says how far a trial has come. The zero State belongs to no trial of a study.
type State uint8

// The states of a trial. Done, Failed and Stopped are final, and such a trial is called finished.
const (
	Pending   State = iota + 1 // asked for, and waiting for its result
	Done                       // has an Outcome
	Failed                     // the point is bad, and the search steers away from it
	Abandoned                  // the run was lost or its result retracted; the point may be tried again
	Stopped                    // ended early, and never the best; its Value is its last reading, or NaN if it has none
)

var stateNames = [...]string{Pending: "pending", Done: "done", Failed: "failed", Abandoned: "abandoned", Stopped: "stopped"}

// String returns "pending", "done", "failed", "abandoned" or "stopped".
func (s State) String() string {
	if s < Pending || s > Stopped {
		return fmt.Sprintf("State(%d)", s)
	}
	return stateNames[s]
}

func parseState(name string) (State, error) {
	if i := slices.Index(stateNames[:], name); i > 0 {
		return State(i), nil
	}
	return 0, fmt.Errorf("the state %.100q is not pending, done, failed, abandoned or stopped", name)
}

func (s State) finished() bool { return s == Done || s == Failed || s == Stopped }

// An Outcome is what an evaluation measured.
type Outcome struct {
	Value       float64
	Constraints []float64 // feasible when all are <= 0
}

// feasible is false if a constraint was not measured, and is NaN.
func (o Outcome) feasible() bool {
	return !slices.ContainsFunc(o.Constraints, func(c float64) bool { return !(c <= 0) })
}

// A Trial is one evaluation of a point.
type Trial struct {
	ID      int // its index in [Optimizer.Trials]
	Point   Point
	State   State
	Outcome       // zero unless the trial is Done or Stopped
	Err     error // why the trial Failed; only its text survives a journal

	// Values has a value for each of Options.Goals, and Value is the first of them. It is nil with
	// one objective, and for a trial without a result. In a result from elsewhere, a goal that was not
	// measured is NaN.
	Values []float64
}

// detached returns a copy that shares nothing mutable with t.
func (t Trial) detached() Trial {
	t.Constraints, t.Values = slices.Clone(t.Constraints), slices.Clone(t.Values)
	return t
}

// valued reports whether the trial has a value, be it only an early reading.
func (t *Trial) valued() bool { return t.State == Done || t.State == Stopped && !math.IsNaN(t.Value) }

// partial reports whether some goal was not measured.
func (t *Trial) partial() bool { return slices.ContainsFunc(t.Values, math.IsNaN) }

// stoppedUnread returns a trial, without ID or Point, that was stopped elsewhere and has no reading.
func stoppedUnread() Trial { return Trial{State: Stopped, Outcome: Outcome{Value: math.NaN()}} }

// failed returns a trial, without ID or Point, that failed for the cause.
func failed(cause error) Trial {
	if cause == nil {
		cause = errors.New("no cause was given")
	}
	return Trial{State: Failed, Err: cause}
}

// sameEnd reports whether two trials ended alike. Any two failures do.
func sameEnd(a, b Trial) bool {
	return a.State == b.State && sameValue(a.Value, b.Value) && sameValues(a.Values, b.Values) && sameValues(a.Constraints, b.Constraints)
}

// describeEnd says how a trial ended, for messages.
func describeEnd(t Trial) string {
	if t.State != Done {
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

// wraps is errors.Is for a user's error. A nil pointer returned as an error can panic when it is
// unwrapped, and that must fail one trial, not end the program.
func wraps(err, target error) bool {
	defer func() { _ = recover() }()
	return errors.Is(err, target)
}

// An Evaluator measures points. With more than one worker it is called concurrently. An error, a
// panic or a number that is not finite fails the trial; but see [ErrLost] and [Progress].
type Evaluator interface {
	Evaluate(context.Context, Point) (Outcome, error)
}

// An Objective is a function that serves as an [Evaluator] without constraints.
type Objective func(context.Context, Point) (float64, error)

// Evaluate calls f.
func (f Objective) Evaluate(ctx context.Context, p Point) (Outcome, error) {
	v, err := f(ctx, p)
	return Outcome{Value: v}, err
}
