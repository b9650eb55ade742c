package bo

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// State says how far a trial has come. The zero State belongs to no trial of a study.
type State uint8

// The states of a trial. Done and Failed are final, and such a trial is called finished.
const (
	Pending   State = iota + 1 // asked for, and waiting for its result
	Done                       // has an Outcome
	Failed                     // the point is bad, and the search steers away from it
	Abandoned                  // the run was lost, which says nothing about the point
)

var stateNames = [...]string{Pending: "pending", Done: "done", Failed: "failed", Abandoned: "abandoned"}

// String returns "pending", "done", "failed" or "abandoned".
func (s State) String() string {
	if s < Pending || s > Abandoned {
		return fmt.Sprintf("State(%d)", s)
	}
	return stateNames[s]
}

func parseState(name string) (State, error) {
	if i := slices.Index(stateNames[:], name); i > 0 {
		return State(i), nil
	}
	return 0, fmt.Errorf("the state %.100q is not pending, done, failed or abandoned", name)
}

func (s State) finished() bool { return s == Done || s == Failed }

// An Outcome is what an evaluation measured.
type Outcome struct {
	Value       float64
	Constraints []float64 // feasible when all are <= 0
}

func (o Outcome) feasible() bool {
	return !slices.ContainsFunc(o.Constraints, func(c float64) bool { return c > 0 })
}

// A Trial is one evaluation of a point.
type Trial struct {
	ID      int // its index in [Optimizer.Trials]
	Point   Point
	State   State
	Outcome       // zero unless the trial is Done
	Err     error // why the trial Failed; only its text survives a journal
}

// detached returns a copy that shares nothing mutable with t.
func (t Trial) detached() Trial {
	t.Constraints = slices.Clone(t.Constraints)
	return t
}

// measured returns a trial, without ID or Point, that has the outcome or failed for lack of a
// finite one.
func measured(o Outcome) (Trial, error) {
	if len(o.Constraints) > maxConstraints {
		return Trial{}, fmt.Errorf("%d constraints pass the limit of %d", len(o.Constraints), maxConstraints)
	}
	if !finite(o.Value) {
		return failed(fmt.Errorf("the value is %v", o.Value)), nil
	}
	for i, c := range o.Constraints {
		if !finite(c) {
			return failed(fmt.Errorf("constraint %d is %v", i+1, c)), nil
		}
	}
	return Trial{State: Done, Outcome: Outcome{o.Value, append([]float64(nil), o.Constraints...)}}, nil
}

// failed returns a trial, without ID or Point, that failed for the cause.
func failed(cause error) Trial {
	if cause == nil {
		cause = errors.New("no cause was given")
	}
	return Trial{State: Failed, Err: cause}
}

// sameEnd reports whether two trials ended alike. Any two failures do.
func sameEnd(a, b Trial) bool {
	return a.State == b.State && a.Value == b.Value && slices.Equal(a.Constraints, b.Constraints)
}

// describeEnd says how a trial ended, for messages.
func describeEnd(t Trial) string {
	switch {
	case t.State != Done:
		return t.State.String()
	case len(t.Constraints) == 0:
		return fmt.Sprintf("done with value %v", t.Value)
	}
	return fmt.Sprintf("done with value %v and constraints %v", t.Value, t.Constraints)
}

// An Evaluator measures points. With more than one worker it is called concurrently. An error, a
// panic or a number that is not finite fails the trial; but see [ErrLost].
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
