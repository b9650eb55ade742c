package lhs

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type constant uint64

func (c constant) Uint64() uint64 { return uint64(c) }

func TestOnePointPerSlice(t *testing.T) {
	sizes := rand.New(rand.NewPCG(1, 2))
	// The constant source pushes every point to the top of its slice.
	for _, rng := range []*rand.Rand{sizes, rand.New(constant(math.MaxUint64))} {
		for n := range 100 {
			dim := 1 + sizes.IntN(6)
			x := slices.Repeat([]float64{math.NaN()}, n*dim)
			Fill(x, dim, rng)
			seen := make([]bool, n*dim)
			for i, v := range x {
				if !(v >= 0 && v < 1) {
					t.Fatalf("n = %d: coordinate %v", n, v)
				}
				seen[int(v*float64(n))*dim+i%dim] = true
			}
			if slices.Contains(seen, false) {
				t.Fatalf("n = %d, dim = %d: a slice is empty", n, dim)
			}
		}
	}
}

func TestEveryPointIsUniform(t *testing.T) {
	const samples = 18_000
	rng := rand.New(rand.NewPCG(3, 4))
	x := make([]float64, 3*2)
	var counts [3][36]int // per point, in a grid finer than the slices
	allocations := testing.AllocsPerRun(samples-1, func() {
		Fill(x, 2, rng)
		for p := range counts {
			counts[p][6*int(6*x[2*p])+int(6*x[2*p+1])]++
		}
	})
	for p, cells := range counts {
		if slices.Min(cells[:]) < 400 || slices.Max(cells[:]) > 600 {
			t.Errorf("point %d: counts %v, want about 500 each", p, cells)
		}
	}
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestPartialPointPanics(t *testing.T) {
	defer func() {
		if got := recover(); got != "lhs: 5 numbers are not a whole number of points of dimension 2" {
			t.Errorf("recovered %v", got)
		}
	}()
	Fill(make([]float64, 5), 2, nil)
}
