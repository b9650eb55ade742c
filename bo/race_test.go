package bo_test

import (
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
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

// With every job on a goroutine of its own, the race detector sees any two that touch the same memory.
func TestSharedJobsDoNotRaceAndChangeNothing(t *testing.T) {
	measure := func(p bo.Point, goals int) bo.Trial {
		trial := bo.Trial{Point: p, Values: []float64{bowl(0.3)(p), bowl(0.7)(p)}[:goals], Outcome: bo.Outcome{Constraints: []float64{sumOf(p) - 1.4}}}
		if p.Vector()[0] > 0.9 {
			trial.Values[0] = math.NaN()
		}
		return trial
	}
	uniform := func(n, goals int) (trials []bo.Trial) {
		for rng := rand.New(rand.NewPCG(1, 1)); len(trials) < n; {
			trials = append(trials, measure(pointAt(t, unitCube(2), rng.Float64(), rng.Float64()), goals))
		}
		return trials
	}
	for name, c := range map[string]struct {
		opts             bo.Options
		earlier, batches int
	}{
		"goals":   {bo.Options{Goals: lowBoth, Related: [][]bo.Trial{uniform(12, 2)}}, 0, 4},
		"local":   {bo.Options{Noisy: true, Budget: 32}, 16, 4},
		"product": {bo.Options{Goals: lowBoth}, 520, 2},
	} {
		goals := max(len(c.opts.Goals), 1)
		play := func(threads int) string {
			c.opts.Threads = threads
			o := newStudy(t, unitCube(2), c.opts)
			check(t, o.AddAll(uniform(c.earlier, goals)))
			for range c.batches {
				for _, trial := range askMany(t, o, 4) {
					result := measure(trial.Point, goals)
					check(t, o.TellValues(trial.ID, result.Values, result.Constraints...))
				}
			}
			return describe(o.Trials()...)
		}
		alone := play(1)
		parallel.Eager.Store(true)
		shared := play(3)
		parallel.Eager.Store(false)
		wantEqual(t, name+": the same trials", shared == alone, true)
	}
}
