package bo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/study"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// Charge records what a trial has cost, in the unit of Options.Allowance, before or after its result. A cost
// that is negative or not finite is an error, as is a second, different one. The cost of a trial that
// is abandoned or retracted still counts. [Optimizer.Run] charges each trial its seconds.
func (o *Optimizer) Charge(id int, cost float64) error { return named(o.ledger.Charge(id, cost)) }

// Cutoff returns a value so bad that a trial need not go on: end it, and give [Optimizer.Fail] the error of
// [Censored]. It lies a tenth beyond the best, and with Options.Noisy leaves room for the noise. It is infinite
// until there is a feasible result, and during a [Comparison]. With Options.Goals it is the first goal's Worst, since a trial that is
// poor in that may still lie on the front.
func (o *Optimizer) Cutoff() float64 { return o.ledger.Cutoff() }

// Censored returns the error, for [Optimizer.Fail] or from an [Evaluator], of a trial that was cut off: its value,
// or that of its first goal, is at least this bad. The trial is Stopped, and the search takes the value as a bound.
func Censored(value float64) error { return censored(value) }

type censored float64

func (c censored) Error() string { return fmt.Sprintf("bo: the trial was cut off at %v", float64(c)) }

// ending returns how a trial ends that has a cause: censored, or else failed.
func (o *Optimizer) ending(cause error) (trial.Trial, error) {
	bound, ok := wrapped[censored](cause)
	if !ok {
		return trial.Failure(cause), nil
	} else if !floats.Finite(float64(bound)) {
		return trial.Trial{}, fmt.Errorf("it is censored at %v, which is no bound", float64(bound))
	}
	end := o.goals.Stop(float64(bound))
	end.Censored = true
	return end, nil
}

// Timed is a function that serves as an [Evaluator] whose value is the seconds that it takes. Under
// [Optimizer.Run] its context ends at the [Optimizer.Cutoff]. If it then returns an error, the trial is censored.
type Timed func(context.Context, Point) error

// Evaluate calls f, and times it.
func (f Timed) Evaluate(ctx context.Context, p Point) (Outcome, error) {
	const longest = 1e9 // seconds that a Duration is sure to hold
	limited, cutoff := ctx, math.Inf(1)
	if t, ok := ctx.Value(runningKey{}).(running); ok && !t.o.Maximizes() {
		cutoff = t.o.Cutoff()
	}
	start := time.Now()
	if cutoff > 0 && cutoff < longest {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, start.Add(time.Duration(cutoff*float64(time.Second))))
		defer cancel()
	}
	err := f(limited, p)
	seconds := time.Since(start).Seconds()
	if err != nil && limited != ctx && ended(limited) && !ended(ctx) && !wraps(err, ErrLost) {
		return Outcome{}, Censored(cutoff)
	}
	return Outcome{Value: seconds}, err
}

// affordable returns how many trials the allowance pays for in all, if the rest cost what the latest did,
// or the Budget if that is fewer or there is no telling.
func (o *Optimizer) affordable(n study.Tally) int {
	if o.opts.Allowance == 0 || n.UsualCost == 0 {
		return o.opts.Budget
	}
	trials := min(n.Charges, n.Spent) + int(min(max(o.opts.Allowance-n.Cost, 0)/n.UsualCost+0.5, 1e9))
	return max(min(trials, cmp.Or(o.opts.Budget, trials)), 1)
}

// charge shows the searcher the costs that it has not seen, if they count.
func (o *Optimizer) charge(upTo int) {
	m := &o.search
	spender, ok := m.searcher.(search.Spender)
	for ; ok && o.opts.Allowance > 0 && m.charged < upTo; m.charged++ {
		if t := o.ledger.Charged(m.charged); t.State != trial.Abandoned && o.space.Encode(m.x, t.Point) == nil {
			spender.Charge(m.x, t.Cost)
		}
	}
}
