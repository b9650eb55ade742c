package bo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// train reports a curve that falls to final, and returns the first error.
func train(final, sign float64, progress func(step int, value float64) error) error {
	for step := 1; step < 10; step++ {
		if err := progress(step*step, sign*(final+1/float64(step))); err != nil {
			return err
		}
	}
	return nil
}

// trainAt plays a trial whose curve falls to x, and returns its ID and the error of Progress.
func trainAt(t *testing.T, o *bo.Optimizer, x, sign float64) (id int, err error) {
	t.Helper()
	id = askAt(t, o, x)
	if err = train(x, sign, func(step int, value float64) error { return o.Progress(id, step, value) }); err == nil {
		check(t, o.Tell(id, sign*x))
	}
	return id, err
}

func TestHopelessTrialIsStoppedAlsoAfterResuming(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		var heard []bo.State
		opts := bo.Options{Maximize: sign < 0, Journal: tempJournal(t, ""), OnTrial: func(t bo.Trial) { heard = append(heard, t.State) }}
		o := newStudy(t, unitLine(), opts)
		for i := range 12 {
			_, err := trainAt(t, o, 0.5-float64(i)/50, sign)
			check(t, err)
		}
		o = reopened(t, o, opts)
		id, err := trainAt(t, o, 1, sign)
		wantEqual(t, "error", err, bo.ErrStopped)
		wantEqual(t, "OnTrial", heard[len(heard)-1], bo.Stopped)
		curve := o.Trials()[id].Curve
		wantEqual(t, "value", o.Trials()[id].Value, curve[len(curve)-1].Value)

		o = reopened(t, o, opts)
		wantEqual(t, "curve", fmt.Sprint(o.Trials()[id].Curve), fmt.Sprint(curve))
		wantEqual(t, "further progress", o.Progress(id, 999, 0), bo.ErrStopped)
		check(t, o.Fail(id, bo.ErrStopped))
		wantError(t, o.Tell(id, 0), "already", "stopped")
		wantEqual(t, "best", bestOf(t, o).ID, 11)
		_, err = trainAt(t, o, 0, sign)
		check(t, err)
	}
}

func TestRunStopsTrialsOfParallelWorkers(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Budget: 40, Workers: 4, GiveUp: 1, Journal: tempJournal(t, "")})
	for i := range 40 {
		x := 0.5 - float64(i)/100
		if i >= 24 && i%2 == 0 {
			x = 1
		}
		check(t, o.Enqueue(atX(t, x)))
	}
	var calls atomic.Int64
	best, err := o.Run(t.Context(), bo.Objective(func(ctx context.Context, p bo.Point) (float64, error) {
		err := train(p.Float("x"), 1, func(step int, value float64) error { return bo.Progress(ctx, step, value) })
		if err != nil && calls.Add(1)%2 == 0 {
			return -1, nil // a stopped trial stays stopped
		} else if err != nil {
			return 0, fmt.Errorf("training: %w", err)
		}
		return p.Float("x"), nil
	}))
	check(t, err)
	wantEqual(t, "best", best.ID, 39)
	wantEqual(t, "trials", len(o.Trials()), 40)
	for id := 24; id < 40; id += 2 {
		wantEqual(t, "state of a hopeless trial", o.Trials()[id].State, bo.Stopped)
	}
	wantEqual(t, "failed", countState(o, bo.Failed), 0)
}

func TestMistakesInProgress(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Budget: 3})
	id := askOne(t, o).ID
	check(t, errors.Join(o.Progress(id, 5, 1), o.Progress(id, 5, 1)))
	wantError(t, o.Progress(id, 5, 2), "must rise")
	wantError(t, o.Progress(id, 4, 1), "step 4", "step 5")
	check(t, o.Progress(id, 6, math.NaN())) // which is skipped
	wantError(t, o.Progress(7, 1, 1), "no trial 7")
	wantEqual(t, "curve", fmt.Sprint(o.Trials()[id].Curve), "[{5 1}]")
	check(t, o.Tell(id, 1))
	wantError(t, o.Progress(id, 9, 1), "already")
	check(t, bo.Progress(t.Context(), 1, 1))

	_, err := o.Run(t.Context(), scripted(func(ctx context.Context, call int) (float64, error) {
		if call == 1 {
			return math.Inf(1), bo.Progress(ctx, 1, math.Inf(1))
		}
		return 0, bo.ErrStopped // without a reading there is nothing to learn but that it failed
	}))
	check(t, err)
	wantEqual(t, "failed", countState(o, bo.Failed), 2)
}

func TestResumedTrialMayGoBackToAnEarlierStep(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, ""), Budget: 1}
	o := newStudy(t, unitLine(), opts)
	id := askOne(t, o).ID
	check(t, errors.Join(o.Progress(id, 1, 9), o.Progress(id, 2, 8), o.Progress(id, 3, 7)))
	o = reopened(t, o, opts)
	check(t, o.Progress(id, 2, 6))
	wantError(t, o.Progress(id, 1, 5), "must rise")
	wantEqual(t, "curve from a checkpoint", fmt.Sprint(readStudy(t, opts.Journal).Trials()[id].Curve), "[{1 9} {2 6}]")

	_, err := o.Run(t.Context(), scripted(func(ctx context.Context, _ int) (float64, error) { return 3, bo.Progress(ctx, 1, 4) }))
	check(t, err)
	wantEqual(t, "curve from the start", fmt.Sprint(reopened(t, o, opts).Trials()[id].Curve), "[{1 4}]")
}
