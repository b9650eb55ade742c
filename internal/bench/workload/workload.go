// Package workload sets up studies of test functions, for benchmarks and tests.
package workload

import (
	"context"
	"math/rand/v2"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/testfunc"
)

// Study returns a study of f that holds n results at uniform points.
func Study(f testfunc.Function, n int, opts bo.Options) (*bo.Optimizer, error) {
	space := bo.Box(f.Low, f.High)
	trials, err := uniform(space, n, rand.New(rand.NewPCG(opts.Seed, 1)), func(p bo.Point) bo.Trial {
		return bo.Trial{Point: p, Outcome: bo.Outcome{Value: f.Eval(p.Vector())}}
	})
	if err != nil {
		return nil, err
	}
	o, err := bo.New(space, opts)
	if err != nil {
		return nil, err
	}
	return o, o.AddAll(trials)
}

// uniform returns the results at n uniform points of a space of floats.
func uniform(space bo.Space, n int, rng *rand.Rand, evaluate func(bo.Point) bo.Trial) ([]bo.Trial, error) {
	params := make([]bo.ParamInfo, len(space))
	for d, p := range space {
		params[d] = p.Info()
	}
	trials, values := make([]bo.Trial, n), map[string]any{}
	for i := range trials {
		for _, p := range params {
			values[p.Name] = p.Low + (p.High-p.Low)*rng.Float64()
		}
		p, err := space.Point(values)
		if err != nil {
			return nil, err
		}
		trials[i] = evaluate(p)
	}
	return trials, nil
}

// Round asks for a batch, and tells its values.
func Round(ctx context.Context, o *bo.Optimizer, f testfunc.Function, size int) error {
	trials, err := o.AskBatch(ctx, size)
	for i := 0; i < len(trials) && err == nil; i++ {
		err = o.Tell(trials[i].ID, f.Eval(trials[i].Point.Vector()))
	}
	return err
}
