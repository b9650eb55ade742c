// Package problems holds what the search is measured and fitted on: test functions with their
// protocols, and tables of real measurements, which are read from a folder.
package problems

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/bo"
)

// A Problem can be searched again and again.
type Problem interface {
	String() string
	// Run makes one study, and returns its figures, of which lower ones are better.
	Run(ctx context.Context, c Contender, seed uint64) ([]float64, error)
}

// A Contender is a way to run the library.
type Contender struct {
	Strategy bo.Strategy
	NoBudget bool // the study is not told how long it will be
	Until    int  // if not 0, a study with figures along the way ends after so many trials
}

func (c Contender) options(seed uint64, budget int) bo.Options {
	if c.NoBudget {
		budget = 0
	}
	return bo.Options{Seed: seed, Strategy: c.Strategy, Threads: 1, Budget: budget}
}

// play asks for budget trials in batches, and has finish end each. If it is asynchronous, a batch's
// worth is kept going, and the oldest finishes first.
func play(ctx context.Context, o *bo.Optimizer, budget, batch int, asynchronous bool, finish func(bo.Trial) error) error {
	var running []bo.Trial
	for asked := 0; asked < budget || len(running) > 0; running = running[1:] {
		if n := min(batch-len(running), budget-asked); n > 0 && (asynchronous || len(running) == 0) {
			trials, err := o.AskBatch(ctx, n)
			if err != nil {
				return err
			}
			running, asked = append(running, trials...), asked+len(trials)
		}
		if err := finish(running[0]); err != nil {
			return err
		}
	}
	return nil
}

// marks are the trials after which most problems take a figure.
var marks = []int{25, 50, 100}

// track runs a study of one objective, and returns the best value after each of some numbers of trials.
func track(ctx context.Context, o *bo.Optimizer, after []int, workers int, value func(bo.Point) float64) (bests []float64, err error) {
	best, finished := math.Inf(1), 0
	err = play(ctx, o, slices.Max(after), max(workers, 1), true, func(t bo.Trial) error {
		y := value(t.Point)
		if y < best {
			best = y
		}
		if finished++; slices.Contains(after, finished) {
			bests = append(bests, best)
		}
		return o.Tell(t.ID, y)
	})
	return bests, err
}

// cut returns those of the marks that the contender reaches.
func (c Contender) cut(after []int) []int {
	if c.Until == 0 || c.Until >= slices.Max(after) {
		return after
	}
	return append(slices.DeleteFunc(slices.Clone(after), func(n int) bool { return n >= c.Until }), c.Until)
}

// choice returns a parameter whose options are named by their indices.
func choice(name string, count int) bo.Param {
	options := make([]string, count)
	for i := range options {
		options[i] = strconv.Itoa(i)
	}
	return bo.Choice(name, options...)
}

// All returns the list as problems.
func All[P Problem](list []P) (all []Problem) {
	for _, p := range list {
		all = append(all, p)
	}
	return all
}
