package problems

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/testfunc"
)

// A Function is a test function with a protocol.
type Function struct {
	name              string
	budget, batch     int
	asynchronous      bool // batch evaluations are kept going, and the oldest finishes first
	noise             float64
	shift, turn       bool
	integers, choices int // inputs made discrete

	Peer       string  // the best of the recorded peers, if any
	PeerRegret float64 // its mean ln regret
}

func (p Function) String() string {
	label := p.name
	switch {
	case p.turn:
		label += ", rotated"
	case p.shift:
		label += ", shifted"
	}
	if p.integers > 0 {
		label += fmt.Sprintf(", %d integer", p.integers)
	}
	if p.choices > 0 {
		label += fmt.Sprintf(", %d choice", p.choices)
	}
	if p.noise > 0 && p.Peer == "" {
		label += fmt.Sprint(", noise ", p.noise)
	}
	return label
}

// Instance returns one random instance of the problem, without its noise.
func (p Function) Instance(rng *rand.Rand) (testfunc.Function, error) {
	f, err := testfunc.ByName(p.name)
	if err != nil {
		return f, err
	}
	if p.shift {
		f = f.Shifted(rng)
	}
	if p.turn {
		f = f.Rotated(rng)
	}
	return discretize(f, p.integers, p.choices, rng), nil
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

// Budget returns the number of trials.
func (p Function) Budget() int { return p.budget }

// WithWorkers returns the problem with another budget, and so many evaluations kept going.
func (p Function) WithWorkers(workers, budget int) Function {
	p.budget, p.batch, p.asynchronous = budget, workers, true
	return p
}

// Regret returns that of one study: the noise-free value at the feasible point with the lowest
// reading, less the minimum. It is infinite if nothing was feasible.
func (p Function) Regret(ctx context.Context, c Contender, seed uint64) (float64, error) {
	rng := rand.New(rand.NewPCG(seed, 1<<40))
	f, err := p.Instance(rng)
	if err != nil {
		return 0, err
	}
	o, err := bo.New(space(f), c.options(seed, p.budget))
	if err != nil {
		return 0, err
	}
	defer o.Close()
	err = play(ctx, o, p.budget, p.batch, p.asynchronous, func(t bo.Trial) error {
		x := t.Point.Vector()
		var constraints []float64
		if f.Constraints != nil {
			constraints = f.Constraints(x)
		}
		return o.Tell(t.ID, f.Eval(x)+p.noise*rng.NormFloat64(), constraints...)
	})
	best, ok := o.Best()
	if !ok {
		return math.Inf(1), err
	}
	return f.Eval(best.Point.Vector()) - f.Minimum, err
}

// Run implements [Problem]. The figure is ln regret, floored at 1e-6.
func (p Function) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	regret, err := p.Regret(ctx, c, seed)
	return []float64{math.Log(max(regret, 1e-6))}, err
}

func space(f testfunc.Function) bo.Space {
	s := bo.Box(f.Low, f.High)
	for i := range s {
		switch {
		case f.Choices != nil && f.Choices[i] > 0:
			s[i] = choice(fmt.Sprint("x", i), f.Choices[i])
		case f.Steps != nil && f.Steps[i] > 0:
			s[i] = s[i].Step(f.Steps[i])
		}
	}
	return s
}
