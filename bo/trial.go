package bo

import "github.com/bopro-go/bopro/internal/study/trial"

// State says how far a trial has come. The zero State belongs to no trial of a study.
type State uint8

// The states of a trial. Done, Failed and Stopped are final, and such a trial is called finished.
const (
	Pending   State = iota + 1 // asked for, and waiting for its result
	Done                       // has an Outcome
	Failed                     // the point is bad, and the search steers away from it
	Abandoned                  // the run was lost or its result retracted; the point may be tried again
	Stopped                    // ended early, and never the best; its Value is its last reading or its bound, or NaN
)

// String returns "pending", "done", "failed", "abandoned" or "stopped".
func (s State) String() string { return trial.State(s).String() }

// An Outcome is what an evaluation measured.
type Outcome struct {
	Value       float64
	Constraints []float64 // feasible when all are <= 0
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

	Cost     float64 // as given to [Optimizer.Charge], or 0
	Censored bool    // it is Stopped, and its Value is a bound: see [Censored]

	// A study sets the rest, and ignores them in a trial that it is given.

	Eligible bool      // it can be the best: it is Done and feasible, has every goal, and keeps the space and its rules
	Default  bool      // its point is the one that the parameters' defaults make, if they make a whole one
	Curve    []Reading // its progress, thinned if that is long
}

// A Reading is a trial's value so far, as given to [Progress].
type Reading struct {
	Step  int
	Value float64
}

// inner returns the trial's ID and how it ended, with the given point.
func (t *Trial) inner(point []float64) trial.Trial {
	return trial.Trial{
		ID: t.ID, Point: point, State: trial.State(t.State), Value: t.Value, Values: t.Values, Constraints: t.Constraints, Err: t.Err,
		Censored: t.Censored, Cost: t.Cost, Charged: t.Cost != 0,
	}
}
