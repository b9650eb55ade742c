package main

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/testfunc"
)

const (
	noiseStddev = 0.5
	regretFloor = 1e-6 // keeps the logarithm finite
)

// A protocol is the terms of a run. It is saved with the run, so that unlike runs are never mixed.
type protocol struct {
	Opening int     `json:"opening"`
	Budget  int     `json:"budget"` // the opening included
	Batch   int     `json:"batch"`
	Noise   float64 `json:"noise"`
}

func protocolFor(dim int) protocol {
	return protocol{Opening: 2 * (dim + 1), Budget: 50 * dim, Batch: dim, Noise: noiseStddev}
}

// iterations returns the number of batches after the opening. The last may be short.
func (p protocol) iterations() int { return (p.Budget - p.Opening + p.Batch - 1) / p.Batch }

// A job is one variant on one function with one seed.
type job struct {
	variant  variant
	function testfunc.Function
	seed     int
}

func (j job) String() string {
	return fmt.Sprintf("%s on %s, seed %d", j.variant, j.function.Name, j.seed)
}

// A run is what a job measured.
type run struct {
	Protocol protocol  `json:"protocol"`
	Machine  string    `json:"machine"`
	Workers  int       `json:"workers"`
	Regret   []float64 `json:"regret"`   // after the opening, then after each iteration
	Overhead []float64 `json:"overhead"` // seconds spent in the optimiser at each iteration
}

func (r run) regret() float64   { return max(r.Regret[len(r.Regret)-1], regretFloor) }
func (r run) lnRegret() float64 { return math.Log(r.regret()) }
func (r run) overhead() float64 { return mean(r.Overhead) }

// randomSeed is the same for all variants. It differs between functions, so that their runs are
// independent samples in a t-test.
func (j job) randomSeed() uint64 {
	h := fnv.New64a()
	fmt.Fprintf(h, "%s/%d", j.function.Name, j.seed)
	return h.Sum64()
}

// An experiment evaluates a function with noise, and tracks the regret: the noise-free value at the
// point with the lowest observed value, less the function's minimum.
type experiment struct {
	function       testfunc.Function
	noise          *rand.Rand
	lowest, regret float64
}

func (e *experiment) evaluate(points [][]float64) []float64 {
	observed := make([]float64, len(points))
	for i, x := range points {
		exact := e.function.Eval(x)
		observed[i] = exact + noiseStddev*e.noise.NormFloat64()
		if observed[i] < e.lowest {
			e.lowest, e.regret = observed[i], exact-e.function.Minimum
		}
	}
	return observed
}

// opening returns the points that every variant starts from: the first batch of the paper's strategy.
func (j job) opening(ctx context.Context) ([]bo.Trial, error) {
	j.variant = newVariant("pro-bt-ent-c-lcb", paperExpertSize)
	o, err := j.newOptimizer()
	if err != nil {
		return nil, err
	}
	defer o.Close()
	return o.AskBatch(ctx, protocolFor(j.function.Dim()).Opening)
}

func (j job) perform(ctx context.Context) (run, error) {
	opening, err := j.opening(ctx)
	if err != nil {
		return run{}, err
	}
	e := experiment{function: j.function, noise: rand.New(rand.NewPCG(j.randomSeed(), 1)), lowest: math.Inf(1)}
	s, err := j.newSearch(opening, e.evaluate(vectors(opening)))
	if err != nil {
		return run{}, err
	}
	defer s.Close()

	p := protocolFor(j.function.Dim())
	r := run{Protocol: p, Regret: []float64{e.regret}}
	for used := p.Opening; used < p.Budget; used += p.Batch {
		start := time.Now()
		points, err := s.ask(ctx, min(p.Batch, p.Budget-used))
		if err != nil {
			return run{}, err
		}
		spent := time.Since(start)

		values := e.evaluate(points)

		start = time.Now()
		if err := s.tell(values); err != nil {
			return run{}, err
		}
		r.Overhead = append(r.Overhead, (spent + time.Since(start)).Seconds())
		r.Regret = append(r.Regret, e.regret)
	}
	return r, nil
}
