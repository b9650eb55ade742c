package bo_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestFiniteSpaceHasNoRepeatsAndRunsOut(t *testing.T) {
	for name, c := range map[string]struct {
		space bo.Space
		size  int
	}{
		"grid": {bo.Space{bo.Choice("c", "a", "b", "c"), bo.Int("n", 1, 10)}, 30},
		"nested": {bo.Space{
			bo.Choice("model", "tree", "net", "none"),
			bo.Int("depth", 1, 4).When("model", "tree"),
			bo.Bool("decay").When("model", "net"),
			bo.Levels("rate", 0.1, 0.2, 0.5).When("decay", "true"),
		}, 4 + 1 + 3 + 1},
	} {
		t.Run(name, func(t *testing.T) {
			eachStrategy(t, func(t *testing.T, opts bo.Options) {
				o := newStudy(t, c.space, opts)
				askMany(t, o, 2)
				playRounds(t, o, c.size*2/3, sumOf)
				askMany(t, o, c.size)
				wantEqual(t, "trials", len(o.Trials()), c.size)
				wantDistinct(t, o.Trials())
				wantExhausted(t, o)
			})
		})
	}
}

func TestLastPointsOfALargeGridAreFound(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		size := scaled(2000, 300)
		o := newStudy(t, bo.Space{bo.Int("n", 1, size).Log()}, opts) // sampling seldom meets the high values
		trials := askMany(t, o, size+1)
		wantEqual(t, "trials", len(trials), size)
		wantDistinct(t, trials)
	})
}

func TestOnlyAbandonedPointsComeAgain(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		space := bo.Space{bo.Int("n", 1, 4)}
		o := newStudy(t, space, opts)
		check(t, o.Add(pointOf(t, space, map[string]any{"n": 2}), 1))
		trials := askMany(t, o, 4)
		wantEqual(t, "trials", len(trials), 3)
		check(t, o.Fail(trials[0].ID, nil))
		wantExhausted(t, o)

		check(t, o.Abandon(trials[1].ID))
		again := askOne(t, o)
		wantEqual(t, "point", again.Point.String(), trials[1].Point.String())

		check(t, o.Tell(trials[1].ID, 5)) // late, while its point is pending again
		check(t, o.Abandon(again.ID))
		wantExhausted(t, o)
	})
}

func TestBatchSize(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{})
	wantEqual(t, "an empty batch", len(askMany(t, o, 0)), 0)
	for _, n := range []int{-1, 10_001} {
		_, err := o.AskBatch(t.Context(), n)
		wantError(t, err, "10000")
	}
}

func TestSameSeedAndCallsGiveSameSuggestions(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Linear = []bo.Linear{{Weights: map[string]float64{"depth": 1, "size": 1, "drop": 3, "cache": 1}, Max: 6}}
		play := func(seed uint64, curious bool) string {
			opts.Seed = seed
			o := newStudy(t, mixedSpace(), opts)
			askMany(t, o, 3)
			for range scaled(16, 6) {
				last := playRounds(t, o, 1, sumOf)[0]
				if curious { // whether the model can answer yet does not matter here
					_, _, _ = o.Predict(t.Context(), last.Point)
					_, _ = o.Recommend(t.Context())
				}
			}
			return describe(o.Trials()...)
		}
		first := play(0, false)
		wantEqual(t, "the second study", play(0, true), first)
		if play(1, false) == first {
			t.Error("another seed gives the same study")
		}
	})
}

// A rule that blocks stands for a long fit: both hold the model's lock inside Ask.
func TestNothingWaitsForASlowAsk(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		var slow atomic.Bool
		entered, release := make(chan struct{}), make(chan struct{})
		opts.Allowed = func(bo.Point) bool {
			if slow.CompareAndSwap(true, false) {
				close(entered)
				<-release
			}
			return true
		}
		o := newStudy(t, unitLine(), opts)
		trials := askMany(t, o, 2)

		slow.Store(true)
		ctx, cancel := context.WithCancel(t.Context())
		errs := make(chan error)
		ask := func() { _, err := o.Ask(ctx); errs <- err }
		go ask()
		<-entered
		go ask()

		check(t, o.Tell(trials[0].ID, 1))
		check(t, o.Abandon(trials[1].ID))
		wantEqual(t, "best", bestOf(t, o).ID, trials[0].ID)
		cancel()
		wantEqual(t, "error of the waiting Ask", <-errs, context.Canceled)
		close(release)
		wantEqual(t, "error of the working Ask", <-errs, context.Canceled)
		wantEqual(t, "trials", len(o.Trials()), 2)
		wantEqual(t, "next ID", askOne(t, o).ID, 2)
	})
}

func TestCancelledAskLosesNoPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := newStudy(t, bo.Space{bo.Int("n", 1, 100_000)}, bo.Options{Allowed: func(p bo.Point) bool {
		if p.Int("n") == 100_000 {
			cancel()
		}
		return p.Int("n") <= 3
	}})
	_, err := o.AskBatch(ctx, 5)
	wantEqual(t, "error", err, context.Canceled)
	wantEqual(t, "trials afterwards", len(askMany(t, o, 5)), 3)
}

func TestConcurrentAsksDiffer(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, bo.Space{bo.Int("a", 1, 6), bo.Int("b", 1, 6)}, opts)
		playRounds(t, o, 10, sumOf)
		var asked, told sync.WaitGroup
		asked.Add(8)
		told.Add(8)
		for range 8 {
			go func() {
				defer told.Done()
				trial, err := o.Ask(t.Context())
				asked.Done()
				asked.Wait()
				if err := errors.Join(err, o.Tell(trial.ID, sumOf(trial.Point))); err != nil {
					t.Error(err)
				}
			}()
		}
		told.Wait()
		wantEqual(t, "done", countState(o, bo.Done), 18)
		wantDistinct(t, o.Trials())
	})
}
