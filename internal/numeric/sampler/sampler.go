// Package sampler draws the hyperparameters of a flexible Gaussian process from their posterior. The process
// has a warp for each input, and a sum of three Matérn kernels, of which the smoothest mixes its inputs
// linearly. That is many hyperparameters, and with few rows their likeliest values would overfit.
//
// The cost is bounded whatever the number of rows, and results do not depend on the number of threads.
package sampler

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

// Options say what the data are, and what is wanted.
type Options struct {
	Categorical []int
	Robust      bool
	Samples     int // one sample is the posterior's mode
	Seed        uint64
	Threads     int
}

// A State is where a run ended. A run on similar data may start there, and is then shorter.
type State struct {
	variables []float64
	core      int
}

// lanes is how many likelihoods are worked out side by side: those of so many chains, or blocks for one chain.
const lanes = 2

// maxWhole is the most rows that are not cut into blocks.
const maxWhole = 300

// A run is one call of Draw.
type run struct {
	Options
	prior *prior
	data  kriging.Data
	start []float64
	warm  bool
}

// Draw returns samples of the hyperparameters, for a main kernel of Matérn 5/2. The data must be valid, and
// first and sites are what [dataset.Sites] says of them. The only error is ctx's.
func Draw(ctx context.Context, o Options, d kriging.Data, first []int32, sites int, from State) ([]Sample, State, error) {
	all, copied := d, false
	if sites < len(d.Y) {
		var copies dataset.Copies
		if copies, copied = dataset.FindCopies(d.X, d.Y); copied {
			d = d.Gather(kriging.Data{}, copies.Kept)
			first, _ = dataset.Sites(nil, d.X, len(d.X)/len(d.Y))
		}
	}
	rng := rand.New(rand.NewPCG(o.Seed, uint64(len(d.Y))))
	if d = pool(d, first, sites, rng); o.Robust {
		d.Known = outlier.Screen(d.Y, d.Known)
	}
	r := run{Options: o, prior: newPrior(o.Categorical, d, copied), data: d}
	r.start = make([]float64, len(r.prior.rates))
	if r.warm = from.core == r.prior.core; r.warm {
		if copy(r.start, from.variables[:from.core]); len(from.variables) == len(r.start) {
			copy(r.start, from.variables)
		}
	}
	var samples []Sample
	var last *chain
	if len(r.data.Y) <= maxWhole {
		samples, last = r.whole(ctx, rng)
	} else {
		samples, last = r.inBlocks(ctx, rng)
	}
	if err := ctx.Err(); err != nil {
		return nil, State{}, err
	}
	if copied {
		noise := scatter(all)
		for i := range samples {
			addNugget(&samples[i].Hyper, noise)
		}
	}
	return samples, State{last.z, r.prior.core}, nil
}

func (r *run) likelihoods() []likelihood {
	all := make([]likelihood, lanes)
	for i := range all {
		all[i].model.Options.Categorical = r.Categorical
	}
	return all
}

// steps returns how many a chain takes.
func (r *run) steps(cold int) int {
	if r.warm {
		return cold * 2 / 3
	}
	return cold
}

// strictness returns that towards outliers, at some part of a chain's length.
func (r *run) strictness(progress float64) float64 {
	switch {
	case !r.Robust:
		return 0
	case progress < 0.3:
		return outlier.Strict
	}
	return 1
}

// cost returns about how many operations the likelihood of so many rows takes.
func (r *run) cost(rows int) float64 {
	n := float64(rows)
	return n * n * (n + 150 + 15*float64(r.prior.dim))
}

// keep appends the chain's point if a sample is due, so that count of them are spread over the last steps.
func keep(samples []Sample, c *chain, step, steps, count int) []Sample {
	burnIn := steps * 2 / 5
	if (step+1-burnIn)*count/(steps-burnIn) <= len(samples) {
		return samples
	}
	return append(samples, c.sample.extended())
}

// whole runs independent chains on all the rows.
func (r *run) whole(ctx context.Context, rng *rand.Rand) ([]Sample, *chain) {
	var samples [lanes][]Sample
	var chains [lanes]*chain
	for i := range chains {
		chains[i] = newChain(r.prior, r.start, rand.New(rand.NewPCG(rng.Uint64(), rng.Uint64())))
	}
	likelihoods, steps, rows := r.likelihoods(), r.steps(160), len(r.data.Y)
	parallel.Each(parallel.Workers(r.Threads, lanes, float64(lanes*steps)*r.cost(rows)), lanes, func(i int) {
		c, l := chains[i], &likelihoods[i]
		l.block = r.data
		for step := 0; step < steps && ctx.Err() == nil; step++ {
			l.strictness = r.strictness(float64(step) / float64(steps))
			l.evaluate(&c.sample)
			c.step(likelihoods[i:i+1], rows, 0.4, 1, 1)
			samples[i] = keep(samples[i], c, step, steps, (r.Samples+lanes-1-i)/lanes)
		}
	})
	return slices.Concat(samples[:]...), chains[0]
}

// inBlocks runs one chain on a few blocks at a time.
func (r *run) inBlocks(ctx context.Context, rng *rand.Rand) (samples []Sample, c *chain) {
	c = newChain(r.prior, r.start, rng)
	likelihoods, steps := r.likelihoods(), r.steps(300)
	team := parallel.NewTeam(r.Threads) // a step is too short to start a goroutine for
	defer team.Rest()
	source := blocks{options: likelihoods[0].model.Options, data: r.data, rng: rng, team: team}
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		progress := float64(step) / float64(steps)
		for i := range likelihoods {
			var rows []int
			if progress < 0.2 && i == 0 {
				rows = source.random()
			} else {
				rows = source.neighbours(&c.sample.Hyper)
			}
			l := &likelihoods[i]
			l.block, l.strictness = r.data.Gather(l.block, rows), r.strictness(progress)
		}
		team.Each(lanes, lanes*r.cost(blockSize), func(i int) { likelihoods[i].evaluate(&c.sample) })
		temperature, damping := 1.0, 1.0
		if r.Samples == 1 { // ever shorter steps average out the differences between blocks
			temperature, damping = 0, min(1, (1.02-progress)/0.5)
		}
		c.step(likelihoods, len(r.data.Y), 0.25, temperature, damping)
		samples = keep(samples, c, step, steps, r.Samples)
	}
	return samples, c
}
