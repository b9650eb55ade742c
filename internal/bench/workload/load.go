package workload

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// A Load is a study by which the cost of an ask is measured. Its inputs are floats from 0 to 1, and
// its value is the sum of 9(x-0.4)² + sin(11x), with noise of 0.1. Constraint i is
// x[i]² + sin(3·x[i+1]) - 1.2, and further goals have their bowls elsewhere.
type Load struct {
	Name        string
	Results     int // uniform ones, added at the start
	Dim         int // 0 means 10
	Constraints int
	Goals       int // 0 means 1
	Related     int // studies of 1,000 trials
	Batch       int // 0 means 1
	Threads     int // 0 means 1
	Rounds      int // of ask and tell, after the first; 0 means 200
}

// Loads lists the standard ones.
var Loads = []Load{
	{Name: "n=100", Results: 100},
	{Name: "n=1000", Results: 1000},
	{Name: "n=10000", Results: 10_000},
	{Name: "n=100000", Results: 100_000},
	{Name: "n=1000000", Results: 1_000_000},
	{Name: "constraints=8", Results: 1000, Constraints: 8},
	{Name: "d=1000", Results: 1000, Dim: 1000, Rounds: 40},
	{Name: "batch=64", Results: 1000, Batch: 64, Rounds: 20},
	{Name: "goals=2,n=100", Results: 100, Goals: 2},
	{Name: "goals=3,n=100", Results: 100, Goals: 3},
	{Name: "goals=6,n=100", Results: 100, Goals: 6},
	{Name: "goals=2,n=10000", Results: 10_000, Goals: 2},
	{Name: "goals=3,n=10000", Results: 10_000, Goals: 3},
	{Name: "goals=6,n=10000", Results: 10_000, Goals: 6},
	{Name: "related=50,n=100", Results: 100, Related: 50},
}

// A Cost is what a load took.
type Cost struct {
	First, Mean, Longest time.Duration // of its rounds
	Heap                 float64       // live bytes at the end
}

// Measure runs the load.
func (l Load) Measure(ctx context.Context, seed uint64) (c Cost, err error) {
	l.Dim, l.Goals, l.Rounds = cmp.Or(l.Dim, 10), max(l.Goals, 1), cmp.Or(l.Rounds, 200)
	rng := rand.New(rand.NewPCG(seed, 1))
	o, err := l.start(seed, rng)
	if err != nil {
		return c, err
	}
	defer o.Close()
	runtime.GC() // of what setting up has left
	for round := 0; round <= l.Rounds && err == nil; round++ {
		start := time.Now()
		var trials []bo.Trial
		trials, err = o.AskBatch(ctx, max(l.Batch, 1))
		for i := 0; i < len(trials) && err == nil; i++ {
			if t := l.evaluate(trials[i].Point, rng); l.Goals > 1 {
				err = o.TellValues(trials[i].ID, t.Values, t.Constraints...)
			} else {
				err = o.Tell(trials[i].ID, t.Value, t.Constraints...)
			}
		}
		if took := time.Since(start); round == 0 {
			c.First = took
		} else {
			c.Mean, c.Longest = c.Mean+took/time.Duration(l.Rounds), max(c.Longest, took)
		}
	}
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	c.Heap = float64(memory.HeapAlloc)
	return c, err
}

func (l Load) start(seed uint64, rng *rand.Rand) (*bo.Optimizer, error) {
	space := bo.Box(make([]float64, l.Dim), slices.Repeat([]float64{1}, l.Dim))
	options := bo.Options{Seed: seed, Threads: max(l.Threads, 1)}
	for g := 0; g < l.Goals && l.Goals > 1; g++ {
		options.Goals = append(options.Goals, bo.Goal{Name: "goal" + strconv.Itoa(g)})
	}
	evaluate := func(p bo.Point) bo.Trial { return l.evaluate(p, rng) }
	for range l.Related {
		trials, err := uniform(space, 1000, rng, evaluate)
		if err != nil {
			return nil, err
		}
		options.Related = append(options.Related, trials)
	}
	o, err := bo.New(space, options)
	for left := l.Results; left > 0 && err == nil; left -= 1 << 16 {
		var trials []bo.Trial
		if trials, err = uniform(space, min(left, 1<<16), rng, evaluate); err == nil {
			err = o.AddAll(trials)
		}
	}
	return o, err
}

func (l Load) evaluate(p bo.Point, rng *rand.Rand) bo.Trial {
	t, x := bo.Trial{Point: p, State: bo.Done}, p.Vector()
	for g := range l.Goals {
		sum := 0.1 * rng.NormFloat64()
		for d, v := range x {
			centre := 0.4 + 0.3*math.Sin(float64(g*(d+1)))
			sum += 9*(v-centre)*(v-centre) + math.Sin(11*v)
		}
		t.Values = append(t.Values, sum)
	}
	if t.Value = t.Values[0]; l.Goals == 1 {
		t.Values = nil
	}
	for i := range l.Constraints {
		t.Constraints = append(t.Constraints, x[i]*x[i]+math.Sin(3*x[i+1])-1.2)
	}
	return t
}
