// Package workload sets up studies of test functions, for benchmarks and tests.
package workload

import (
	"context"
	"math/rand/v2"
	"strconv"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/testfunc"
)

// Study returns a study of f that holds n results at uniform points.
func Study(f testfunc.Function, n int, opts bo.Options) (*bo.Optimizer, error) {
	space, rng := bo.Box(f.Low, f.High), rand.New(rand.NewPCG(opts.Seed, 1))
	trials, values := make([]bo.Trial, n), map[string]any{}
	for i := range trials {
		for d, low := range f.Low {
			values["x"+strconv.Itoa(d)] = low + (f.High[d]-low)*rng.Float64()
		}
		p, err := space.Point(values)
		if err != nil {
			return nil, err
		}
		trials[i].Point, trials[i].Value = p, f.Eval(p.Vector())
	}
	o, err := bo.New(space, opts)
	if err != nil {
		return nil, err
	}
	return o, o.AddAll(trials)
}

// Round asks for a batch, and tells its values.
func Round(ctx context.Context, o *bo.Optimizer, f testfunc.Function, size int) error {
	trials, err := o.AskBatch(ctx, size)
	for i := 0; i < len(trials) && err == nil; i++ {
		err = o.Tell(trials[i].ID, f.Eval(trials[i].Point.Vector()))
	}
	return err
}
