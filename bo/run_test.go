package bo_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// scripted returns an objective that passes f the number of its call, from 1.
func scripted(f func(ctx context.Context, call int) (float64, error)) bo.Objective {
	var calls atomic.Int64
	return func(ctx context.Context, _ bo.Point) (float64, error) { return f(ctx, int(calls.Add(1))) }
}

// wantNoGoroutines fails the test if a goroutine that the library started stays alive.
func wantNoGoroutines(t *testing.T) {
	t.Helper()
	stacks := make([]byte, 1<<20)
	for range 5000 { // a goroutine that has done its work still needs a moment to end
		stacks = stacks[:runtime.Stack(stacks[:cap(stacks)], true)]
		others := bytes.ReplaceAll(stacks, []byte("bopro/bo_test"), nil)
		if !bytes.Contains(others, []byte("created by github.com/bopro-go/bopro/")) {
			return
		}
		time.Sleep(time.Millisecond)
	}
	t.Errorf("goroutines are left:\n%s", stacks)
}

func TestRunSpendsTheBudgetExactly(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, opts.Workers = range []int{0, 5, 40} {
			opts.Budget, opts.Threads = 13, 2
			o := newStudy(t, mixedSpace(), opts)
			check(t, o.Add(pointOf(t, mixedSpace(), netValues()), 1e9))
			for range 2 {
				best, err := o.Run(t.Context(), infallible(sumOf))
				check(t, err)
				wantEqual(t, "best", describe(best), describe(bestOf(t, o)))
				wantEqual(t, "trials", len(o.Trials()), 13)
				wantEqual(t, "done", countState(o, bo.Done), 13)
			}
			wantNoGoroutines(t)
		}
	})
}

func TestRunEndsWithTheSpace(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, opts.Workers = range []int{1, 3, 8} {
			opts.Budget = 10
			o := newStudy(t, bo.Space{bo.Bool("a"), bo.Bool("b")}, opts)
			best, err := o.Run(t.Context(), infallible(sumOf))
			check(t, err)
			wantEqual(t, "best", best.Point.String(), "a=false b=false")
			wantEqual(t, "done", countState(o, bo.Done), 4)
			wantExhausted(t, o)
		}
	})
}

func TestRunNeedsAnEndAndAnObjective(t *testing.T) {
	_, err := bo.Optimize(context.Background(), unitLine(), infallible(sumOf), bo.Options{})
	wantError(t, err, "Budget")
	_, err = bo.Optimize(t.Context(), unitLine(), nil, bo.Options{Budget: 1})
	wantError(t, err, "nil")
}

// The first three evaluations wait for each other, and two of them then wait for the last.
func TestWorkersHaveNoBarrier(t *testing.T) {
	allStarted, lastStarted := make(chan struct{}), make(chan struct{})
	var active atomic.Int64
	_, err := bo.Optimize(t.Context(), unitLine(), scripted(func(_ context.Context, call int) (float64, error) {
		defer active.Add(-1)
		if n := active.Add(1); n > 3 {
			t.Errorf("%d evaluations at once", n)
		}
		switch call {
		case 3:
			close(allStarted)
		case 10:
			close(lastStarted)
		}
		if <-allStarted; call < 3 {
			<-lastStarted
		}
		return 0, nil
	}), bo.Options{Budget: 10, Workers: 3})
	check(t, err)
}

func TestCancelledRunKeepsTheBestAndBlamesNoPoint(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts.Workers = 3
		o := newStudy(t, unitLine(), opts)
		best, err := o.Run(ctx, scripted(func(ctx context.Context, call int) (float64, error) {
			if call <= 4 {
				return float64(call), nil
			}
			if call == 7 {
				cancel()
			}
			<-ctx.Done()
			switch call {
			case 5:
				return 0, errors.New("signal: killed")
			case 6:
				return math.NaN(), nil
			}
			return 0.5, nil // finished in spite of the cancellation
		}))
		wantEqual(t, "error", err, context.Canceled)
		wantEqual(t, "best", best.Value, 0.5)
		wantEqual(t, "done, abandoned, all", [3]int{countState(o, bo.Done), countState(o, bo.Abandoned), len(o.Trials())}, [3]int{5, 2, 7})
		wantNoGoroutines(t)
	})
}

func TestEveryKindOfFailure(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Budget = 8
		o := newStudy(t, unitLine(), opts)
		_, err := o.Run(t.Context(), scripted(func(_ context.Context, call int) (float64, error) {
			switch call {
			case 1:
				panic("boom")
			case 2:
				var empty []float64
				return empty[call], nil
			case 3:
				runtime.Goexit()
			case 4:
				return 0, context.DeadlineExceeded // the trial's own time-out
			case 5:
				return math.Inf(-1), nil
			}
			return 1, nil
		}))
		check(t, err)
		trials := o.Trials()
		wantEqual(t, "failed", countState(o, bo.Failed), 5)
		wantError(t, trials[0].Err, "panic: boom", "run_test.go")
		wantEqual(t, "wraps the runtime's error", errors.As(trials[1].Err, new(runtime.Error)), true)
		wantError(t, trials[2].Err, "without returning")
		wantEqual(t, "cause", trials[3].Err, context.DeadlineExceeded)
		wantError(t, trials[4].Err, "-Inf")
	})
}

func TestRunGivesUpAfterTwentyFailures(t *testing.T) {
	first := errors.New("no such program")
	failUntil := func(last int) bo.Objective {
		return scripted(func(_ context.Context, call int) (float64, error) {
			switch {
			case call == 1:
				return 0, first
			case call <= last:
				return 0, errors.New("later")
			}
			return 1, nil
		})
	}
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Budget = 42
		o := newStudy(t, unitLine(), opts)
		_, err := o.Run(t.Context(), failUntil(99))
		wantEqual(t, "wraps the first cause", errors.Is(err, first), true)
		wantEqual(t, "trials", len(o.Trials()), 20)

		_, err = o.Run(t.Context(), failUntil(19)) // a new run gets a new chance
		check(t, err)
		wantEqual(t, "done", countState(o, bo.Done), 3)

		opts.Budget = 3
		_, err = bo.Optimize(t.Context(), unitLine(), failUntil(99), opts)
		wantEqual(t, "a small budget wraps the first cause", errors.Is(err, first), true)
	})
}

func TestLostRunsCostNoBudget(t *testing.T) {
	lost := fmt.Errorf("node down: %w", bo.ErrLost)
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Budget, opts.Workers = 6, 2
		o := newStudy(t, bo.Space{bo.Int("n", 1, 6)}, opts)
		_, err := o.Run(t.Context(), scripted(func(_ context.Context, call int) (float64, error) {
			if call%2 == 1 {
				return 0, lost
			}
			return 1, nil
		}))
		check(t, err)
		wantEqual(t, "done, abandoned", [2]int{countState(o, bo.Done), countState(o, bo.Abandoned)}, [2]int{6, 6})

		opts.Workers = 1
		o = newStudy(t, unitLine(), opts)
		_, err = o.Run(t.Context(), scripted(func(context.Context, int) (float64, error) { return 0, lost }))
		wantEqual(t, "wraps the loss", errors.Is(err, lost), true)
		wantEqual(t, "abandoned", countState(o, bo.Abandoned), 20)
	})
}

func TestTargetAndPatience(t *testing.T) {
	values := []float64{9, 7, 8, 8, 3, 4, 3, math.NaN(), 1, 1, 1, 1, 1, 1}
	for _, sign := range []float64{1, -1} {
		target := sign * 3
		for trials, opts := range map[int]bo.Options{5: {Target: &target}, 4: {Patience: 2}, 8: {Patience: 3}} {
			opts.Maximize = sign < 0
			o := newStudy(t, unitLine(), opts)
			for range 20 { // added results do not use up patience
				check(t, o.Add(atX(t, 0.5), sign*100))
			}
			_, err := o.Run(context.Background(), scripted(func(_ context.Context, call int) (float64, error) {
				return sign * values[call-1], nil
			}))
			check(t, err)
			wantEqual(t, "evaluations", len(o.Trials())-20, trials)
		}
	}
}

func TestOnTrialMayUseTheOptimizer(t *testing.T) {
	var o *bo.Optimizer
	var inside atomic.Bool
	calls := map[int]int{}
	o = newStudy(t, unitLine(), bo.Options{Budget: 16, Workers: 4, OnTrial: func(trial bo.Trial) {
		if inside.Swap(true) {
			t.Error("calls overlap")
		}
		defer inside.Store(false)
		calls[trial.ID]++
		wantEqual(t, "trial", describe(trial), describe(o.Trials()[trial.ID]))
		if len(calls) == 3 {
			check(t, o.Add(atX(t, 0.5), 1))
			check(t, o.Fail(askOne(t, o).ID, nil))
			check(t, o.Abandon(askOne(t, o).ID))
		}
	}})
	_, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	for _, trial := range o.Trials() {
		wantEqual(t, "called once", calls[trial.ID] == 1, trial.State != bo.Abandoned)
	}
}

func TestPanicInOnTrialReachesTheCallerOfRun(t *testing.T) {
	calls := 0
	o := newStudy(t, unitLine(), bo.Options{Budget: 6, Workers: 3, OnTrial: func(bo.Trial) {
		if calls++; calls == 1 {
			panic("boom")
		}
	}})
	firstOnly := scripted(func(ctx context.Context, call int) (float64, error) {
		if call > 1 {
			<-ctx.Done()
		}
		return 1, ctx.Err()
	})
	wantError(t, panicOf(func() { _, _ = o.Run(t.Context(), firstOnly) }), "boom")
	wantNoGoroutines(t)
	_, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "calls", calls, 6)
}

func TestResultToldDuringItsEvaluationStands(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Budget: 1})
	best, err := o.Run(t.Context(), scripted(func(context.Context, int) (float64, error) { return 2, o.Tell(0, 1) }))
	check(t, err)
	wantEqual(t, "best", best.Value, 1)
}

func TestProgressIsLogged(t *testing.T) {
	var log strings.Builder
	opts := bo.Options{Budget: 3, Logger: slog.New(slog.NewTextHandler(&log, nil))}
	_, err := bo.Optimize(t.Context(), unitLine(), scripted(func(_ context.Context, call int) (float64, error) {
		return float64(call), map[int]error{2: errors.New("crash"), 3: bo.ErrLost}[call]
	}), opts)
	check(t, err)
	wantError(t, errors.New(log.String()), `"trial failed" id=1 err=crash`, `"trial abandoned" id=2`,
		`"trial done" id=3 value=4 best=1`, `reason="budget spent"`)
}

func TestGiveUpSetsHowManyFailuresEndARun(t *testing.T) {
	for giveUp, want := range map[int]int{1: 1, 3: 3, 22: 22, -1: 25} {
		o := newStudy(t, unitLine(), bo.Options{Budget: 25, GiveUp: giveUp})
		_, err := o.Run(t.Context(), infallible(func(bo.Point) float64 { return math.NaN() }))
		wantError(t, err, "failed", "NaN")
		wantEqual(t, "trials", len(o.Trials()), want)
	}
}

func TestOpeningDoesNotUseUpPatience(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Patience, opts.Journal = 2, tempJournal(t, "")
		o := newStudy(t, copiesOf(4, unitFloat), opts)
		opening := bo.OpeningOf(o)
		wantEqual(t, "the opening is longer than the patience", opening > opts.Patience, true)
		for range 2 {
			_, err := o.Run(t.Context(), infallible(func(bo.Point) float64 { return 1 }))
			check(t, err)
			wantEqual(t, "trials", len(o.Trials()), opening+2)
			o = reopened(t, o, opts)
		}
	})
}
