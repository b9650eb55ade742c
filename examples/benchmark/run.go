package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/testfunc"
)

func space(f testfunc.Function) bo.Space {
	s := bo.Box(f.Low, f.High)
	for i := range s {
		switch {
		case f.Choices != nil && f.Choices[i] > 0:
			options := make([]string, f.Choices[i])
			for k := range options {
				options[k] = strconv.Itoa(k)
			}
			s[i] = bo.Choice(fmt.Sprint("x", i), options...)
		case f.Steps != nil && f.Steps[i] > 0:
			s[i] = s[i].Step(f.Steps[i])
		}
	}
	return s
}

// discretize gives the first inputs of f 16 evenly spaced values, and the next ones five in no
// order. The minimiser's value is always among them.
func discretize(f testfunc.Function, integers, choices int, rng *rand.Rand) testfunc.Function {
	if integers+choices == 0 {
		return f
	}
	g := f
	g.Low, g.High = slices.Clone(f.Low), slices.Clone(f.High)
	g.Steps, g.Choices = make([]float64, f.Dim()), make([]int, f.Dim())
	values := make([][]float64, integers+choices)
	for i := range values {
		n := 16
		if g.Steps[i] = 1; i >= integers {
			n, g.Choices[i] = 5, 5
		}
		step := (f.High[i] - f.Low[i]) / float64(n)
		for k := range n {
			values[i] = append(values[i], f.Low[i]+math.Mod(f.Minimizer[i]-f.Low[i], step)+float64(k)*step)
		}
		if g.Low[i], g.High[i] = 0, float64(n-1); i >= integers {
			rng.Shuffle(n, func(a, b int) { values[i][a], values[i][b] = values[i][b], values[i][a] })
		}
	}
	g.Eval = func(x []float64) float64 {
		x = slices.Clone(x)
		for i, v := range values {
			x[i] = v[int(x[i])]
		}
		return f.Eval(x)
	}
	return g
}

// run returns the regret of one study: the noise-free value at the feasible point with the lowest
// reading, less the minimum. It is infinite if nothing was feasible.
func run(ctx context.Context, p problem, plan bo.Strategy, seed uint64, hint bool) (float64, error) {
	f, err := testfunc.ByName(p.name)
	if err != nil {
		return 0, err
	}
	rng := rand.New(rand.NewPCG(seed, 1<<40))
	if p.shift {
		f = f.Shifted(rng)
	}
	if p.turn {
		f = f.Rotated(rng)
	}
	f = discretize(f, p.integers, p.choices, rng)
	options := bo.Options{Seed: seed, Strategy: plan, Threads: 1}
	if hint {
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
