package sampler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

func TestGradientMatchesDifferences(t *testing.T) {
	const n, dim = 25, 5
	x := check.Uniform(1, n*dim)
	for row := range slices.Chunk(x, dim) {
		row[1], row[2], row[3] = math.Floor(3*row[1]), 7, 100*math.Exp(4*row[3]) // a label, a constant and a skewed input
	}
	l := likelihood{block: kriging.Data{X: x, Y: check.Noisy(1, check.Values(x, dim, check.Wave), 0.2), Known: check.Steps(n, 0, 0.001)}}
	l.model.Options.Categorical = []int{1}
	p := newPrior([]int{1}, l.block, false)
	p.addPatternTerm(pattern{input: 4, scale: 0.1, variance: 0.1})
	q, z := p.newPoint(), check.Noisy(2, make([]float64, len(p.rates)), 0.7)
	at := func(i int, step float64) float64 {
		moved := slices.Clone(z)
		moved[i] += step
		q.move(moved)
		l.evaluate(&q.sample)
		return l.model.LogLikelihood()
	}
	got, want := make([]float64, len(z)), make([]float64, len(z))
	at(0, 0)
	check.OK(t, q.sample.Check(dim, 1))
	q.addGradient(got, 1, &l)
	for i := range z {
		want[i] = (at(i, 1e-5) - at(i, -1e-5)) / 2e-5
	}
	check.Close(t, "gradient", got, want, 1e-6)
}

// Without a likelihood the posterior is the prior, whose variables are standard normal.
func TestAChainSamplesItsPrior(t *testing.T) {
	p := newPrior(nil, kriging.Data{X: []float64{0, 1, 3}, Y: []float64{0, 1, 0}}, false)
	c := newChain(p, make([]float64, len(p.rates)), rand.New(rand.NewPCG(1, 1)))
	var draws []float64
	for range 2000 {
		c.step(nil, 0, 0.4, 1, 1)
		draws = append(draws, c.z...)
	}
	mean, stddev := floats.Moments(draws)
	check.Close(t, "moments", []float64{mean, stddev}, []float64{0, 1}, 0.08)
}

func TestPatternsAreFineAndReal(t *testing.T) {
	x := check.Uniform(1, 3*2000)
	find := func(f func(x []float64) float64) pattern {
		return findPattern(kriging.Data{X: x, Y: check.Noisy(1, check.Values(x, 3, f), 0.3)}, []int{0, 1, 2})
	}
	found := find(func(x []float64) float64 { return x[0] + math.Sin(400*x[2]) })
	if quarterPeriod := math.Pi / 800; found.input != 2 || found.scale < quarterPeriod/2 || found.scale > 2*quarterPeriod || found.variance < 0.4 {
		t.Errorf("found %+v", found)
	}
	for name, f := range map[string]func([]float64) float64{"noise": func([]float64) float64 { return 0 }, "a broad wave": check.Wave} {
		if found := find(f); found.variance != 0 {
			t.Errorf("found %+v in %s", found, name)
		}
	}
}

func TestAPatternIsFoundUnderTrendsAndBroaderCycles(t *testing.T) {
	x := check.Steps(8760, 0, 1)
	y := check.Values(x, 1, func(x []float64) float64 {
		return x[0]/2 + 100*math.Sin(x[0]/1400) + 8*math.Sin(2*math.Pi*x[0]/672) + 3*math.Sin(2*math.Pi*x[0]/24)
	})
	found := findPattern(kriging.Data{X: x, Y: check.Noisy(1, y, 1)}, []int{0})
	check.Within(t, "its scale in hours", found.scale*8760, 3, 12)
	check.Within(t, "the noise", found.noise, 0.9, 1.1)
}

func TestKnotsEncloseWideGaps(t *testing.T) {
	knots, longest := placeKnots(slices.Concat(check.Steps(9, 0, 1), check.Steps(9, 1000, 1)))
	if longest != 16 || !slices.Equal(slices.DeleteFunc(knots, func(v float64) bool { return v < 8 || v > 1000 }), []float64{8, 10, 998, 1000}) {
		t.Errorf("knots %v, which count up to %v apart", knots, longest)
	}
}
