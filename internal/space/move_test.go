package space_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/space"
)

// ruledSpaces returns spaces whose rules refuse much of the cube.
func ruledSpaces(t testing.TB) map[string]*space.Space {
	floats, ints, bools := several(10, float("", 0, 1)), several(6, integer("", 0, 100)), several(20, boolean(""))
	logs := several(5, log(float("", 1, 1e6)))
	mixed := append(several(3, float("", 0, 1)), integer("n", 0, 9), levels("l", 1, 2, 4))
	conditional := append(several(4, float("", 0, 1)), boolean("on"), when(float("more", 0, 1), "on", "true"))
	return map[string]*space.Space{
		"simplex":        newSpace(t, floats, sumAtMost(floats, 1)),
		"mixture":        mixture(t, 8, 8),
		"sparse mixture": mixture(t, 8, 3),
		"two equations":  newSpace(t, floats, slices.Concat(equation(sumAtMost(floats, 2)), equation(sumAtMost(floats[:4], 0.5)))...),
		"log scales":     newSpace(t, logs, sumAtMost(logs, 100)),
		"integers":       newSpace(t, ints, sumAtMost(ints, 50)),
		"whole equation": newSpace(t, ints, equation(sumAtMost(ints, 100))...),
		"few of many":    newSpace(t, bools, sumAtMost(bools, 3)),
		"mixed equation": newSpace(t, mixed, equation(sumAtMost(mixed, 6.5))...),
		"conditional":    newSpace(t, conditional, equation(sumAtMost(conditional, 1.5))...),
		"pool":           ruledSpace(t, everyAxis(), space.Rules{Pool: randomRows(t, everyAxis(), 500)}),
	}
}

func wantAdmitted(t *testing.T, s *space.Space, d *space.Domain, x []float64) {
	t.Helper()
	again := slices.Clone(x)
	if d.Snap(again); !slices.Equal(again, x) || slices.Min(x) < 0 || slices.Max(x) > 1 {
		t.Fatalf("%v is not a snapped point of the cube", x)
	}
	if !d.Admits(x) || bars(t, s, decode(s, x...)...) {
		t.Fatalf("%v is against the rules", decode(s, x...))
	}
}

func TestProjectReachesTheRules(t *testing.T) {
	for name, s := range ruledSpaces(t) {
		t.Run(name, func(t *testing.T) {
			d, rng := space.NewDomain(s), rand.New(rand.NewPCG(1, 2))
			refused, failed := 0, 0
			for range 300 {
				x := snapped(d, rng)
				if d.Admits(x) {
					continue
				}
				refused++
				if before := slices.Clone(x); d.Project(x) {
					wantAdmitted(t, s, d, x)
				} else if failed++; !slices.Equal(x, before) {
					t.Fatalf("a failed projection moved %v to %v", before, x)
				}
			}
			if refused < 100 || failed > refused/20 {
				t.Errorf("%d of %d projections failed", failed, refused)
			}
		})
	}
}

// The nearest point of a simplex lowers every coordinate by one threshold, stopping at zero.
func TestProjectFindsTheNearestPointOfASimplex(t *testing.T) {
	d, rng := space.NewDomain(ruledSpaces(t)["simplex"]), rand.New(rand.NewPCG(3, 4))
	for range 200 {
		x := snapped(d, rng)
		want := make([]float64, len(x))
		for low, high := 0.0, 1.0; high-low > 1e-14; {
			threshold, sum := (low+high)/2, 0.0
			for i, u := range x {
				want[i] = max(u-threshold, 0)
				sum += want[i]
			}
			if sum > 1 {
				low = threshold
			} else {
				high = threshold
			}
		}
		if !d.Project(x) || !near(x, want, 1e-9) {
			t.Fatalf("got %v, want %v", x, want)
		}
	}
}

func TestNeighboursAreAdmittedAndNear(t *testing.T) {
	for name, s := range ruledSpaces(t) {
		t.Run(name, func(t *testing.T) {
			const moves = 500
			d, rng := space.NewDomain(s), rand.New(rand.NewPCG(5, 6))
			from, x := sample(t, d, rng), make([]float64, s.Dims())
			var made int
			var step, leap float64
			for range moves {
				if !d.Neighbour(x, from, rng) {
					continue
				}
				if wantAdmitted(t, s, d, x); slices.Equal(x, from) {
					t.Fatalf("%v is its own neighbour", x)
				}
				made, step, leap = made+1, step+distance(x, from), leap+distance(sample(t, d, rng), from)
				copy(from, x)
			}
			if made < moves/2 || step > 0.7*leap {
				t.Errorf("%d of %d moves were made, and went %.2f as far as a sample", made, moves, step/leap)
			}
		})
	}
}

func TestNeighboursReachEveryChoiceOfShares(t *testing.T) {
	s := mixture(t, 6, 3)
	d, rng := space.NewDomain(s), rand.New(rand.NewPCG(7, 8))
	from, x := encode(t, s, 0.5, 0.3, 0.2, 0, 0, 0), make([]float64, s.Dims())
	seen := map[string]bool{}
	for range 3000 {
		if d.Neighbour(x, from, rng) {
			copy(from, x)
		}
		var used []int
		for i, v := range decode(s, from...) {
			if v > 0 {
				used = append(used, i)
			}
		}
		if len(used) == 3 {
			seen[fmt.Sprint(used)] = true
		}
	}
	if len(seen) != 20 {
		t.Errorf("the walk used %d of the 20 choices of three shares", len(seen))
	}
}

func TestMovesDoNotAllocate(t *testing.T) {
	for name, s := range ruledSpaces(t) {
		d, rng := space.NewDomain(s), rand.New(rand.NewPCG(9, 10))
		from, far, x := sample(t, d, rng), snapped(d, rng), make([]float64, s.Dims())
		allocs := testing.AllocsPerRun(100, func() {
			d.Sample(x, rng)
			d.Neighbour(x, from, rng)
			copy(x, far)
			d.Project(x)
		})
		if allocs != 0 {
			t.Errorf("%s: %v allocations", name, allocs)
		}
	}
}

func TestErrorOfAllowedStopsEveryMove(t *testing.T) {
	params, broken, calls := several(3, float("", 0, 1)), errors.New("broken"), 0
	allowed := func([]float64) (bool, error) { calls++; return false, broken }
	d := space.NewDomain(ruledSpace(t, params, space.Rules{Linear: []space.Linear{sumAtMost(params, 1)}, Allowed: allowed}))
	x, rng := []float64{1, 1, 1}, rand.New(rand.NewPCG(11, 12))
	if d.Project(x) || d.Sample(x, rng) || d.Neighbour(x, []float64{0.1, 0.1, 0.1}, rng) || d.Err != broken || calls != 1 {
		t.Errorf("a move was made, or Err is %v after %d calls", d.Err, calls)
	}
}
