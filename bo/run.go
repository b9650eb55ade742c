package bo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/bopro-go/bopro/internal/study"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// ErrLost marks an evaluation that was lost through no fault of its point, as when a machine went
// down or a job was cancelled. If an Evaluator's error wraps it, [Optimizer.Run] abandons the trial
// instead of failing it.
var ErrLost = errors.New("bo: the run was lost")

// Optimize seeks the best point of f in the space. It is [New], [Optimizer.Run] and
// [Optimizer.Close] in one call.
func Optimize(ctx context.Context, space Space, f Objective, opts Options) (best Trial, err error) {
	if len(opts.Goals) > 0 {
		return Trial{}, errors.New("bo: Optimize takes one Objective, but Options.Goals is set: use New, and Run with Objectives")
	}
	best, _, err = optimize(ctx, space, f, opts)
	return best, err
}

// optimize also returns the closed study, or nil if it could not be made.
func optimize(ctx context.Context, space Space, f Objective, opts Options) (best Trial, o *Optimizer, err error) {
	if o, err = New(space, opts); err != nil {
		return Trial{}, nil, err
	}
	defer func() { err = cmp.Or(err, o.Close()) }()
	best, err = o.Run(ctx, f)
	return best, o, err
}

// Run evaluates trials, Options.Workers at a time, and returns the best. It starts with those that
// are Pending when it is called, and asks for a new one as soon as a worker is free. With
// Options.Noisy it returns the answer of [Optimizer.Recommend]. With Options.Goals the Evaluator
// must be an [Objectives], and the best is the front's compromise.
//
// It ends without an error when the budget or the allowance is spent, the target is reached, patience runs out or a
// finite space is exhausted; evaluations under way are allowed to finish. A study that makes a [Comparison]
// ends with that, which may leave some of the budget. If ctx ends, it returns
// the best so far with the context's error, and the evaluations that this interrupts are abandoned.
// It also returns an error if no result is feasible, if Options.GiveUp evaluations fail in a study
// without a success, if evaluations keep being lost, if one gives the wrong number of values, or if
// the journal cannot be written. In every case it waits for its calls of the Evaluator to return.
func (o *Optimizer) Run(ctx context.Context, ev Evaluator) (Trial, error) {
	f, err := o.objectives(ev)
	if err != nil {
		return Trial{}, err
	}
	if o.opts.Budget == 0 && o.opts.Allowance == 0 && o.opts.Target == nil && o.opts.Patience == 0 && ctx.Done() == nil {
		return Trial{}, errors.New("bo: Run would never end: set Options.Budget, Allowance, Target or Patience, or pass a context that ends")
	}
	r := &run{o: o, evaluate: f, reports: make(chan report, o.opts.Workers), began: map[int]time.Time{}}
	reason, err := r.loop(ctx)
	best, ok := o.Best()
	if o.opts.Noisy { // a deadline is a common way to end a run, and must not spoil its answer
		if t, err := o.Recommend(context.WithoutCancel(ctx)); err == nil {
			best, ok = t, true
		}
	}
	if err == nil && !ok {
		err = o.whyNoBest()
	}
	if err != nil {
		return best, err
	}
	o.opts.Logger.Info("run finished", "reason", reason, "id", best.ID, "best", best.Value, "point", best.Point.String())
	return best, nil
}

// A run is one call of Run. Only the calling goroutine changes it.
type run struct {
	o         *Optimizer
	evaluate  Objectives
	reports   chan report
	inherited []int             // trials that were pending at the start and have not been looked at
	began     map[int]time.Time // of each evaluation under way
	active    int               // evaluations under way

	failures     int
	firstFailure error
	losses       int // since the last finished trial
	lastLoss     error
	err          error // what stops the run for good
}

// loop keeps the workers busy, and says why it stopped.
func (r *run) loop(parent context.Context) (reason string, err error) {
	ctx, cancel := context.WithCancel(parent)
	defer func() { // there are workers left only if OnTrial or the logger has panicked
		cancel()
		for ; r.active > 0; r.active-- {
			<-r.reports
		}
	}()
	r.inherited = r.o.ledger.Pending()
	for {
		if reason, err = r.verdict(parent); reason == "" && err == nil {
			reason = r.dispatch(ctx)
		}
		if r.active > 0 {
			r.receive(<-r.reports)
			for len(r.reports) > 0 {
				r.receive(<-r.reports)
			}
		} else if reason != "" || err != nil {
			return reason, err
		}
	}
}

// verdict gives a reason or an error if no further evaluation should start now.
func (r *run) verdict(ctx context.Context) (reason string, err error) {
	o, n := r.o, r.o.ledger.Tally()
	switch {
	case r.err != nil:
		return "", r.err
	case o.opts.GiveUp > 0 && r.failures >= o.opts.GiveUp && n.Done == 0:
		return "", fmt.Errorf("bo: the first %d evaluations all failed; the first cause: %w", r.failures, r.firstFailure)
	case o.opts.Budget > 0 && n.Finished >= o.opts.Budget:
		return "budget spent", nil
	case r.overspent():
		return "allowance spent", nil
	case o.targetReached(n) && !o.compares():
		return "target reached", nil
	case ended(ctx):
		return "", ctx.Err()
	case o.outOfPatience(n) && !o.compares():
		return "no gain", nil
	case r.losses >= max(hopeless, 3*o.opts.Workers): // one outage can take every worker's trial
		return "", fmt.Errorf("bo: %d evaluations in a row were lost; the last cause: %w", r.losses, r.lastLoss)
	}
	return "", nil
}

func (o *Optimizer) targetReached(n study.Tally) bool {
	return o.opts.Target != nil && n.Lead <= o.goals.Signs[0]**o.opts.Target
}

func (o *Optimizer) outOfPatience(n study.Tally) bool {
	return o.opts.Patience > 0 && n.SinceGain >= o.opts.Patience && n.Queued == 0
}

// errand returns what the run's next ask is for, and the reason to stop if that gives no trial.
func (r *run) errand() (e errand, reason string) {
	switch n := r.o.ledger.Tally(); {
	case !r.o.compares():
		return forRun, "budget spent"
	case r.o.targetReached(n):
		return forClosing, "target reached"
	case r.o.outOfPatience(n):
		return forClosing, "no gain"
	}
	return forRun, "compared with the default"
}

// ended reports whether ctx is over. An evaluator can see a deadline pass just before the context
// does, so the clock is consulted too.
func ended(ctx context.Context) bool {
	if deadline, ok := ctx.Deadline(); ok && ctx.Done() != nil && !time.Now().Before(deadline) {
		<-ctx.Done()
	}
	return ctx.Err() != nil
}

// dispatch gives trials to the free workers, and gives a reason if it has none for them.
func (r *run) dispatch(ctx context.Context) (reason string) {
	for len(r.inherited) > 0 && r.active < r.o.opts.Workers && r.err == nil {
		if budget := r.o.opts.Budget; budget > 0 && r.o.ledger.Tally().Finished+r.active >= budget {
			return "budget spent"
		}
		t, free := r.o.ledger.Take(r.inherited[0])
		r.inherited = r.inherited[1:]
		switch {
		case !free:
		case t.Barred: // asked for before the space or the rules changed
			_, r.err = r.record(t.ID, trial.Trial{State: trial.Abandoned})
		default:
			r.start(ctx, r.o.public(t))
		}
	}
	if r.active == r.o.opts.Workers || r.err != nil {
		return ""
	}
	errand, reason := r.errand()
	trials, err := r.o.ask(ctx, r.o.opts.Workers-r.active, errand)
	switch {
	case err == ErrExhausted:
		return "space exhausted"
	case err != nil && ctx.Err() == nil:
		r.err = err
	case err == nil && len(trials) == 0:
		return reason
	}
	for _, t := range trials {
		r.start(ctx, t)
	}
	return ""
}

// overspent reports whether the allowance is spent, or will be once the evaluations under way are charged.
func (r *run) overspent() bool {
	if r.o.opts.Allowance == 0 {
		return false
	}
	cost := r.o.ledger.Tally().Cost
	for id, began := range r.began {
		if t, _ := r.o.ledger.Trial(id); !t.Charged {
			cost += time.Since(began).Seconds()
		}
	}
	return cost >= r.o.opts.Allowance
}

func (r *run) receive(rep report) {
	r.active--
	delete(r.began, rep.id)
	r.err = errors.Join(r.err, rep.err)
	switch rep.state {
	case trial.Abandoned:
		r.losses, r.lastLoss = r.losses+1, rep.why
		r.o.opts.Logger.Warn("trial abandoned", "id", rep.id, "err", rep.why)
		return
	case trial.Failed:
		if r.failures++; r.failures == 1 {
			r.firstFailure = trial.Failure(rep.why).Err
		}
	}
	r.losses = 0
	r.o.announce()
}

func (o *Optimizer) whyNoBest() error {
	n := o.ledger.Tally()
	if n.Finished > 0 && n.Finished == n.Failed {
		return fmt.Errorf("bo: all %d evaluations failed; the first cause: %w", n.Finished, o.ledger.FirstCause())
	}
	return fmt.Errorf("bo: %w among its %d finished trials", errNoBest, n.Finished)
}
