package bo_test

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// together runs n calls of f at once, and reports their errors.
func together(t testing.TB, n int, f func(i int) error) {
	var wg sync.WaitGroup
	for i := range n {
		wg.Add(1)
		go func() {
			defer wg.Done()
			if err := f(i); err != nil {
				t.Error(err)
			}
		}()
	}
	wg.Wait()
}

func TestThirtyTwoGoroutines(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		announced, ruled := 0, 0 // unguarded, so that the race detector sees any overlap
		opts.OnTrial = func(bo.Trial) { announced++ }
		opts.Allowed = func(p bo.Point) bool { ruled++; return p.Float("drop") < 0.6 }
		opts.Journal, opts.Threads = tempJournal(t, ""), 2
		o := newStudy(t, mixedSpace(), opts)
		known := pointOf(t, mixedSpace(), netValues())
		rounds := scaled(3, 1)
		together(t, 32, func(i int) error {
			for range rounds {
				trial, err := o.Ask(t.Context())
				if err != nil {
					return err
				}
				switch i % 8 {
				case 0:
					err = o.Fail(trial.ID, nil)
				case 1:
					err = errors.Join(o.Abandon(trial.ID), o.Add(known, float64(i)))
				default:
					err = o.Tell(trial.ID, sumOf(trial.Point))
				}
				o.Best()
				if i%16 == 2 { // whether the model can answer yet does not matter here
					_, _, _ = o.Predict(t.Context(), known)
					_, _ = o.Recommend(t.Context())
				}
				if err = errors.Join(err, o.WriteCSV(io.Discard)); err != nil {
					return err
				}
			}
			return nil
		})
		wantEqual(t, "announced", announced, 32*rounds)
		wantEqual(t, "trials", len(o.Trials()), 36*rounds)
		wantEqual(t, "pending", countState(o, bo.Pending), 0)
		check(t, o.Close())
		wantEqual(t, "resumed trials", describe(newStudy(t, mixedSpace(), opts).Trials()...), describe(o.Trials()...))
		wantNoGoroutines(t)
	})
}

func TestTwoRunsShareOneBudget(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Budget: 20, Workers: 2})
	askMany(t, o, 5)
	var calls atomic.Int64
	together(t, 2, func(int) error {
		_, err := o.Run(t.Context(), bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
			calls.Add(1)
			return sumOf(p), nil
		}))
		return err
	})
	wantEqual(t, "evaluations", calls.Load(), 20)
	wantEqual(t, "done", countState(o, bo.Done), 20)
}
