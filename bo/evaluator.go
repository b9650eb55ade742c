package bo

import (
	"context"
	"fmt"
)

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
