package space_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/space"
)

func TestEachIndependentEquationTakesAnAxis(t *testing.T) {
	floats, ints := several(4, float("", 0, 1)), several(4, integer("", 0, 9))
	whole, half := equation(sumAtMost(floats, 1)), equation(sumAtMost(floats[:2], 0.5))
	for name, c := range map[string]struct {
		params specs
		linear []space.Linear
		dims   int
	}{
		"inequality":      {floats, whole[:1], 4},
		"one":             {floats, whole, 3},
		"scaled negation": {floats, []space.Linear{{Weights: weights{"x0": 1, "x1": 2}, Max: 1}, {Weights: weights{"x0": -0.1, "x1": -0.2}, Max: -0.1}}, 3},
		"twice":           {floats, slices.Concat(whole, whole), 3},
		"two":             {floats, slices.Concat(whole, half), 2},
		"one is implied":  {floats, slices.Concat(whole, half, equation(sumAtMost(floats[2:], 0.5))), 2},
		"integers":        {ints, equation(sumAtMost(ints, 9)), 4},
	} {
		if got := newSpace(t, c.params, c.linear...).Dims(); got != c.dims {
			t.Errorf("%s: %d axes, want %d", name, got, c.dims)
		}
	}
}

func TestMixtureAdmitsWhatLeavingOutAShareDoes(t *testing.T) {
	others := several(3, float("", 0, 1))
	s := mixture(t, 4, 4)
	d, byHand := space.NewDomain(s), space.NewDomain(newSpace(t, others, sumAtMost(others, 1)))
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		x := snapped(d, rng)
		if got, want := d.Admits(x), byHand.Admits(x); got != want {
			t.Fatalf("Admits(%v) = %v, want %v", x, got, want)
		} else if got && !near(decode(s, x...), append(x, 1-x[0]-x[1]-x[2]), 1e-14) {
			t.Fatalf("%v decodes to %v", x, decode(s, x...))
		}
	}
}

func TestDependentValuesHaveNoRoundingError(t *testing.T) {
	s := mixture(t, 4, 4)
	for _, want := range [][]float64{{0.5, 0.3, 0, 0.2}, {0.1, 0.2, 0.7, 0}, {0.7, 0.2, 0.1, 0}, {0, 0, 0, 1}} {
		if got := decode(s, want[:3]...); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestSamplesKeepRandomEquations(t *testing.T) {
	params := specs{float("a", -2, 3), log(float("b", 0.01, 10)), integer("c", 0, 4), float("d", 100, 101), float("e", 0, 1), float("f", -1, 0)}
	rng := rand.New(rand.NewPCG(2, 2))
	free := newSpace(t, params)
	for range 100 {
		inside := decode(free, snapped(space.NewDomain(free), rng)...)
		var linear []space.Linear
		for range 1 + rng.IntN(3) {
			l := space.Linear{Weights: weights{}}
			for i, p := range params {
				l.Weights[p.Name] = rng.NormFloat64()
				l.Max += l.Weights[p.Name] * inside[i]
			}
			linear = append(linear, equation(l)...)
		}
		s := newSpace(t, params, linear...)
		if back := decode(s, encode(t, s, inside...)...); !near(back, inside, 1e-8) {
			t.Fatalf("%v comes back as %v", inside, back)
		}
		values := decode(s, sample(t, space.NewDomain(s), rng)...)
		for _, l := range linear {
			sum := 0.0
			for i, p := range params {
				sum += l.Weights[p.Name] * values[i]
			}
			if math.Abs(sum-l.Max) > 1e-10 || bars(t, s, values...) {
				t.Fatalf("%v misses %v by %g", values, l, sum-l.Max)
			}
		}
	}
}

func TestSharesAreSampledAlike(t *testing.T) {
	const n, draws = 8, 4000
	s := mixture(t, n, n)
	d, rng := space.NewDomain(s), rand.New(rand.NewPCG(3, 3))
	means := make([]float64, n)
	for range draws {
		for i, v := range decode(s, sample(t, d, rng)...) {
			means[i] += v / draws
		}
	}
	if !near(means, slices.Repeat([]float64{1.0 / n}, n), 0.015) {
		t.Errorf("the mean shares are %.3f", means)
	}
}

func TestEquationOfOneFloatLeavesAFiniteSpace(t *testing.T) {
	params := specs{float("rest", 0, 2.5), integer("n", 0, 9)}
	s := newSpace(t, params, equation(sumAtMost(params, 6.25))...)
	d := space.NewDomain(s)
	var got []float64
	for e := space.NewEnumerator(s); !e.Finished(); {
		if e.Move() && d.AdmitsValues(e.Values()) {
			got = append(got, e.Values()...)
		}
	}
	if want := []float64{2.25, 4, 1.25, 5, 0.25, 6}; !slices.Equal(got, want) {
		t.Errorf("the points are %v, want %v", got, want)
	}
}

// A processor that fused a product into the sum would put the corner a hair outside the rule.
func TestRuleThatOnlyACornerKeeps(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		low, w, u := 1e6*(1+rng.Float64()), 0.1+rng.Float64(), 0.1+rng.Float64()
		one := space.Linear{Weights: weights{"a": w}, Max: w * low}
		two := space.Linear{Weights: weights{"a": w, "b": -u}, Max: float64(w*low) - float64(u*1e6)}
		for _, l := range []space.Linear{one, two} {
			for _, a := range (specs{float("a", low, low+1), levels("a", low, low+1)}) {
				s := newSpace(t, specs{a, float("b", 1e6-1, 1e6)}, l)
				d := space.NewDomain(s)
				if d.Impossible() || !d.AdmitsValues([]float64{low, 1e6}) {
					t.Fatalf("%v refuses the corner at %v", l, low)
				}
				if got := decode(s, sample(t, d, rng)...); math.Abs(got[0]-low) > 1e-6 {
					t.Fatalf("%v gives %v", l, got)
				}
			}
		}
	}
}
