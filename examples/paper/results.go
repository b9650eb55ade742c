package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/testfunc"
)

// results are the runs of a finished study, arranged for analysis.
type results struct {
	study
	runs             []run // in the order of study.jobs
	regret, overhead metric
}

// A metric is a figure of a run that the paper also gives.
type metric struct {
	name      string
	of        func(run) float64
	published publishedTable
	format    func(float64) string
}

func newResults(s study, runs []run) (results, error) {
	regret, regretErr := parsePublished(publishedRegret)
	overhead, overheadErr := parsePublished(publishedOverhead)
	return results{s, runs,
		metric{"ln regret", run.lnRegret, regret, thousandths},
		metric{"overhead (ms)", run.overhead, overhead, milliseconds},
	}, errors.Join(regretErr, overheadErr)
}

// A selection chooses some of the study's functions.
type selection func(testfunc.Function) bool

func everyFunction(testfunc.Function) bool { return true }

func ofDimension(d int) selection { return func(f testfunc.Function) bool { return f.Dim() == d } }

// sample returns a figure for each of a variant's runs on the chosen functions, seed by seed.
// The samples of two variants pair up.
func (r results) sample(v variant, chosen selection, of func(run) float64) []float64 {
	var x []float64
	for i := slices.Index(r.variants, v); i < len(r.runs); i += len(r.variants) {
		if chosen(r.functions[i/len(r.variants)%len(r.functions)]) {
			x = append(x, of(r.runs[i]))
		}
	}
	return x
}

// estimate averages a figure over the chosen functions, of which there must be one. The standard
// error is that between seeds, since the functions are fixed and not a sample.
func (r results) estimate(v variant, chosen selection, of func(run) float64) estimate {
	x := r.sample(v, chosen, of)
	var bySeed []float64
	for seed := range slices.Chunk(x, len(x)/r.seeds) {
		bySeed = append(bySeed, mean(seed))
	}
	return estimateOf(bySeed)
}

// leaders returns the n variants with the least mean ln regret, in the study's order.
func (r results) leaders(n int) []variant {
	regret := map[variant]float64{}
	for _, v := range r.variants {
		regret[v] = mean(r.sample(v, everyFunction, run.lnRegret))
	}
	ranked := slices.SortedStableFunc(slices.Values(r.variants), func(a, b variant) int { return cmp.Compare(regret[a], regret[b]) })
	return slices.DeleteFunc(slices.Clone(r.variants), func(v variant) bool { return slices.Index(ranked, v) >= n })
}

func (r results) dimensions() []int {
	var dims []int
	for _, f := range r.functions {
		dims = append(dims, f.Dim())
	}
	slices.Sort(dims)
	return slices.Compact(dims)
}

// method says how the figures were obtained.
func (r results) method() string {
	var setups []string
	for _, run := range r.runs {
		if s := fmt.Sprintf("%s, %d at a time", run.Machine, run.Workers); !slices.Contains(setups, s) {
			setups = append(setups, s)
		}
	}
	text := fmt.Sprintf("A run in d dimensions has 50d evaluations with noise of standard deviation %v: 2(d+1) opening points, "+
		"the same for all variants of a seed, then batches of d. Regret is the noise-free value at the point with the lowest "+
		"observed value, less the minimum, and at least %.6f. Overhead is the time to choose one batch, on one thread. "+
		"Experts hold about %d points unless a name ends in @ and another size. ± is the standard error between seeds. Runs were made on %s.",
		noiseStddev, regretFloor, paperExpertSize, strings.Join(setups, "; and on "))
	if len(setups) > 1 {
		text += " Because these differ, overheads may not be comparable."
	}
	return text
}

func (r results) scope() string {
	return fmt.Sprintf("Variants: %d. Functions: %d. Seeds: %d.", len(r.variants), len(r.functions), r.seeds)
}
