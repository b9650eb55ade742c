package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/adaptive"
	"github.com/bopro-go/bopro/internal/search/tuning"
	"github.com/bopro-go/bopro/linalg"
)

// An experiment runs problems under random changes of some constants.
type experiment struct {
	problems  []task
	factors   []factor
	seeds     int
	firstSeed uint64
	without   string
	noBudget  bool
	until     int
	brief     bool
}

// A run is one study.
type run struct {
	levels  []float64 // of each factor: -1, 0 or 1
	figures []float64
	loss    float64
	err     error
}

// block is how many runs share a problem and a seed, so that their luck partly cancels.
const block = 4

// round measures round the constants, prints what it finds, and moves them.
func (e *experiment) round(ctx context.Context, c *tuning.Constants, out io.Writer) error {
	each := e.seeds * min(1+len(e.factors)*block, block)
	runs := make([]run, len(e.problems)*each)
	parallel.Each(runtime.GOMAXPROCS(0), len(runs), func(i int) {
		seed := e.firstSeed + uint64(i%each*e.seeds/each) + uint64(i/each)<<20 // like problems must not share their luck
		runs[i] = e.run(ctx, *c, e.problems[i/each].Problem, seed, rand.New(rand.NewPCG(e.firstSeed, uint64(i))))
	})
	for _, r := range runs {
		if r.err != nil {
			return r.err
		}
	}
	first := 0 // of a suite
	for i, p := range e.problems {
		if len(e.factors) == 0 && !e.brief {
			fmt.Fprintf(out, "  %-50s%s\n", p, summary(runs[i*each:][:each], each))
		}
		if i+1 == len(e.problems) || e.problems[i+1].suite != p.suite {
			fmt.Fprintf(out, "%-52s%s\n", p.suite, summary(runs[first*each:(i+1)*each], each))
			first = i + 1
		}
	}
	fmt.Fprintf(out, "%-52s%s\n", "mean", summary(runs, each))
	if len(e.factors) == 0 {
		return nil
	}
	effects, stderr, err := regress(runs)
	if err != nil {
		return err
	}
	var settings []string
	fmt.Fprintf(out, "%-28s %9s %7s %7s   (slopes ± %.3f)\n", "constant", "value", "slope", "bend", stderr)
	for k, f := range e.factors {
		slope, bend := effects[2*k], effects[2*k+1]
		fmt.Fprintf(out, "%-28s %9.3g %7.3f %7.3f\n", f.name, *f.in(c), slope, bend)
		// A Newton step, with the bend taken as no less than its error, and at most one step long.
		*f.in(c) *= math.Exp(f.step * min(max(-slope/(2*max(bend, 0)+3*stderr), -1), 1))
		settings = append(settings, fmt.Sprintf("%s=%.3g", f.name, *f.in(c)))
	}
	_, err = fmt.Fprintln(out, strings.Join(settings, ","))
	return err
}

func (e *experiment) run(ctx context.Context, c tuning.Constants, p problems.Problem, seed uint64, rng *rand.Rand) (r run) {
	for _, f := range e.factors {
		level := float64(rng.IntN(3) - 1)
		*f.in(&c) *= math.Exp(level * f.step)
		r.levels = append(r.levels, level)
	}
	plan := search.Seal(adaptive.Recipe{Constants: &c, Without: e.without})
	if r.figures, r.err = p.Run(ctx, problems.Contender{Strategy: plan, NoBudget: e.noBudget, Until: e.until}, seed); r.err != nil {
		return r
	}
	r.loss, _ = floats.Moments(r.figures)
	switch p.(type) {
	case problems.Noisy, problems.Claim:
		r.loss = r.figures[0]
	case problems.Emulator: // a gap moves about half as far as a rank
		r.loss *= 2
	}
	return r
}

// summary gives the mean of each figure that all the runs have, and its standard error. Each problem has so many runs.
func summary(runs []run, each int) (text string) {
	for k := 0; ; k++ {
		var values []float64
		for _, r := range runs {
			if k == len(r.figures) {
				return text
			}
			values = append(values, r.figures[k])
		}
		mean, _ := floats.Moments(values)
		squares := 0.0
		for own := range slices.Chunk(values, each) {
			_, stddev := floats.Moments(own)
			squares += stddev * stddev * float64(each*each) / float64(max(each-1, 1))
		}
		text += fmt.Sprintf(" %6.2f ± %.2f", mean, math.Sqrt(squares)/float64(len(values)))
	}
}

// regress returns the effect on the loss of each factor's level and of its square, within blocks,
// and the standard error of the first.
func regress(runs []run) (effects []float64, stderr float64, err error) {
	size := 2 * len(runs[0].levels)
	normal, moments, squares := make([]float64, size*size), make([]float64, size), 0.0
	terms := func(r run) (row []float64) {
		for _, level := range r.levels {
			row = append(row, level, level*level)
		}
		return append(row, r.loss)
	}
	for i, r := range runs {
		row := terms(r)
		for _, peer := range runs[i/block*block:][:block] {
			for j, v := range terms(peer) {
				row[j] -= v / block
			}
		}
		for j, a := range row[:size] {
			moments[j] += a * row[size]
			for k, b := range row[:size] {
				normal[j*size+k] += a * b
			}
		}
		squares += row[size] * row[size]
	}
	var factor linalg.Cholesky
	freedom := float64(len(runs)*(block-1)/block - size)
	if err := factor.Factorize(normal, size); err != nil || freedom < 1 {
		return nil, 0, fmt.Errorf("%d runs are too few for %d constants", len(runs), size/2)
	}
	effects = make([]float64, size)
	factor.Solve(effects, moments, 1)
	for j, effect := range effects {
		squares -= effect * moments[j]
	}
	return effects, cmp.Or(math.Sqrt(max(squares, 0)/freedom/normal[0]), 1e-9), nil
}
