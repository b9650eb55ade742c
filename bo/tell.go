package bo

import (
	"fmt"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// Tell records the result of a trial, with the values of its constraints if it has any. A number
// that is not finite makes the trial Failed. With a journal, the result is on disk when Tell
// returns nil; after an error nothing has changed, and the result can be told again.
//
// A late result for an abandoned trial is taken. Telling the same result twice is harmless, and
// telling a different one is an error.
func (o *Optimizer) Tell(id int, value float64, constraints ...float64) error {
	if o.goals.Several() {
		return fmt.Errorf("bo: trial %d: Tell takes one value, but Options.Goals has %q: use TellValues", id, o.goals.Names)
	}
	return o.TellValues(id, []float64{value}, constraints...)
}

// TellValues is like [Optimizer.Tell] with a value for each of Options.Goals, in their order. Any
// other number of values is an error, and leaves the trial as it was.
func (o *Optimizer) TellValues(id int, values []float64, constraints ...float64) error {
	if err := o.goals.CheckCount(len(values)); err != nil {
		return fmt.Errorf("bo: TellValues for trial %d: %w", id, err)
	}
	end, err := o.goals.Measured(values, constraints)
	if err != nil {
		return fmt.Errorf("bo: trial %d: %w", id, err)
	}
	defer o.announce()
	_, err = o.settle(id, end)
	return err
}

// Fail records that a trial's point is bad: the search steers away from it, and suggests it again only
// in a noisy study. The cause, which may be nil, becomes the trial's Err.
// A cause that wraps [ErrStopped] makes a trial that has reported progress Stopped instead, and so
// does one that wraps the error of [Censored].
func (o *Optimizer) Fail(id int, cause error) error {
	end, err := o.ending(cause)
	if err != nil {
		return fmt.Errorf("bo: trial %d: %w", id, err)
	}
	defer o.announce()
	_, err = o.settle(id, end)
	return err
}

// Abandon records that a trial's run was lost, through no known fault of its point. The trial no
// longer counts towards the budget, and the point may be suggested again.
func (o *Optimizer) Abandon(id int) error {
	_, err := o.settle(id, trial.Trial{State: trial.Abandoned})
	return err
}

// settle ends a trial, and returns the state that it then has.
func (o *Optimizer) settle(id int, end trial.Trial) (trial.State, error) {
	state, err := o.ledger.Settle(id, end, wraps(end.Err, ErrStopped))
	return state, named(err)
}

// Retract withdraws the result of a finished trial, which becomes Abandoned, so that the right one
// can be told. The models forget the result, and any progress, when they are next used. Retracting
// an abandoned trial is harmless.
func (o *Optimizer) Retract(id int) error { return named(o.ledger.Retract(id)) }

// Add records a result from elsewhere as a new trial. The point may come from any space with the
// same parameter names. One outside the bounds or against the rules on inputs informs the search
// but is never the best. Different values at one point are taken as noise. With Options.Goals, use
// [Optimizer.AddAll].
func (o *Optimizer) Add(p Point, value float64, constraints ...float64) error {
	if o.goals.Several() {
		return fmt.Errorf("bo: Add takes one value, but Options.Goals has %q: use AddAll with Trial.Values", o.goals.Names)
	}
	t, err := o.admit(Trial{Point: p, Outcome: Outcome{value, constraints}})
	if err != nil {
		return fmt.Errorf("bo: cannot add the result: %w", err)
	}
	return o.add([]trial.Trial{t})
}

// AddAll is like [Optimizer.Add] for many results: it adds all of them or none, and syncs the
// journal once. The trials get new IDs. One whose State is not set is Done, or Failed if it has
// an Err. Pending and Abandoned trials have no result and are skipped, so the Trials of one study
// can be passed to another. With Options.Goals a result is in Values. In a trial whose State is
// set to Done, a constraint that is NaN was not measured: the result is learnt from, but not feasible.
// So is one in which some goals are NaN: it trains the others, and is never on the front.
func (o *Optimizer) AddAll(trials []Trial) error {
	results := make([]trial.Trial, 0, len(trials))
	for i, t := range trials {
		if t.State == Pending || t.State == Abandoned {
			continue
		}
		result, err := o.admit(t)
		if err != nil {
			return fmt.Errorf("bo: cannot add the trial at index %d: %w", i, err)
		}
		results = append(results, result)
	}
	return o.add(results)
}

func (o *Optimizer) admit(t Trial) (trial.Trial, error) {
	point, err := t.Point.in(o.space.Schema)
	if err != nil {
		return trial.Trial{}, err
	}
	return o.ledger.Admit(t.inner(point))
}

func (o *Optimizer) add(results []trial.Trial) error {
	defer o.announce()
	return prevented("no result was added", o.ledger.Add(results))
}
