package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/parallel"
)

// A contender is a way to run the library.
type contender struct {
	strategy bo.Strategy
	noBudget bool // the study is not told how long it will be
}

// run returns the regret of one study: the noise-free value at the feasible point with the lowest
// reading, less the minimum. It is infinite if nothing was feasible.
func run(ctx context.Context, p problem, c contender, seed uint64) (float64, error) {
	rng := rand.New(rand.NewPCG(seed, 1<<40))
	f, err := p.function(rng)
	if err != nil {
		return 0, err
	}
	options := bo.Options{Seed: seed, Strategy: c.strategy, Threads: 1}
	if !c.noBudget {
		options.Budget = p.budget
	}
	o, err := bo.New(space(f), options)
	if err != nil {
		return 0, err
	}
	defer o.Close()
	var running []bo.Trial
	for asked := 0; asked < p.budget || len(running) > 0; running = running[1:] {
		if n := min(p.batch-len(running), p.budget-asked); n > 0 && (p.asynchronous || len(running) == 0) {
			trials, err := o.AskBatch(ctx, n)
			if err != nil {
				return 0, err
			}
			running, asked = append(running, trials...), asked+len(trials)
		}
		x := running[0].Point.Vector()
		var constraints []float64
		if f.Constraints != nil {
			constraints = f.Constraints(x)
		}
		if err := o.Tell(running[0].ID, f.Eval(x)+p.noise*rng.NormFloat64(), constraints...); err != nil {
			return 0, err
		}
	}
	best, ok := o.Best()
	if !ok {
		return math.Inf(1), nil
	}
	return f.Eval(best.Point.Vector()) - f.Minimum, nil
}

// A bench repeats measurements over seeds. It keeps the first error, and measures nothing after it.
type bench struct {
	ctx   context.Context
	seeds int
	chart string
	data  string // the folder of measured problems
	err   error
}

// each returns measure's result for every seed, and the time that the calls took in all.
func (b *bench) each(measure func(seed uint64) (float64, error)) (results []float64, spent time.Duration) {
	results = make([]float64, b.seeds)
	if b.err != nil {
		return results, 0
	}
	errs, times := make([]error, b.seeds), make([]time.Duration, b.seeds)
	parallel.Each(runtime.GOMAXPROCS(0), b.seeds, func(i int) {
		start := time.Now()
		results[i], errs[i] = measure(uint64(i))
		times[i] = time.Since(start)
	})
	for _, t := range times {
		spent += t
	}
	b.err = cmp.Or(errs...)
	return results, spent
}

// A score is a mean of ln regret over seeds.
type score struct {
	mean, standardError float64
	millis              float64 // per evaluation
}

func (s score) String() string { return fmt.Sprintf("%.2f ± %.2f", s.mean, s.standardError) }

func (b *bench) score(p problem, c contender) score {
	logs, spent := b.each(func(seed uint64) (float64, error) {
		regret, err := run(b.ctx, p, c, seed)
		return math.Log(max(regret, 1e-6)), err
	})
	mean, stddev := dataset.Moments(logs)
	return score{mean, stddev / math.Sqrt(float64(max(b.seeds-1, 1))), 1e3 * spent.Seconds() / float64(b.seeds*p.budget)}
}

// scores returns each problem's score, and then their mean.
func (b *bench) scores(problems []problem, c contender) (all []score) {
	var total score
	for _, p := range problems {
		s, n := b.score(p, c), float64(len(problems))
		total = score{total.mean + s.mean/n, math.Hypot(total.standardError, s.standardError/n), total.millis + s.millis/n}
		all = append(all, s)
	}
	return append(all, total)
}
