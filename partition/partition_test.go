package partition

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

func fill(n int, draw func(i int) float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = draw(i)
	}
	return x
}

func indices(n int) []int {
	index := make([]int, n)
	for i := range index {
		index[i] = i
	}
	return index
}

// awkwardData returns ordinary coordinates, and kinds that trouble a partition.
func awkwardData(rng *rand.Rand) map[string]func(int) float64 {
	return map[string]func(int) float64{
		"uniform":   func(int) float64 { return rng.Float64() },
		"identical": func(int) float64 { return 0.1 },
		"repeated":  func(int) float64 { return float64(rng.IntN(2)) },
		"sorted":    func(i int) float64 { return float64(i) },
		"close":     func(int) float64 { return 0.5 + 1e-15*rng.Float64() },
		"tiny":      func(int) float64 { return 1e-200 * rng.NormFloat64() },
		"huge":      func(int) float64 { return 1e200 * rng.NormFloat64() },
	}
}

func TestEveryPointIsInOneNonEmptyPart(t *testing.T) {
	for name := range awkwardData(nil) {
		rng := rand.New(rand.NewPCG(1, 2))
		for trial := range 90 {
			m, n, dim := Method(trial%3), 1+rng.IntN(120), 1+rng.IntN(4)
			parts := min(1+rng.IntN(n+n/4), n)
			groups, err := Split(m, fill(n*dim, awkwardData(rng)[name]), dim, parts, rng)
			if err != nil || len(groups) != parts {
				t.Fatalf("%s, %v: %d parts, error %v; want %d", name, m, len(groups), err, parts)
			}
			for _, g := range groups {
				if len(g) == 0 || m != KMeans && len(g) != n/parts && len(g) != n/parts+1 {
					t.Fatalf("%s, %v: a part of %d, from %d points in %d parts", name, m, len(g), n, parts)
				}
				_ = append(g, -1) // must not reach the next part
			}
			if all := slices.Sorted(slices.Values(slices.Concat(groups...))); !slices.Equal(all, indices(n)) {
				t.Fatalf("%s, %v: the parts hold %v", name, m, all)
			}
		}
	}
}

func TestOnlyRandomMixesSeparateClusters(t *testing.T) {
	const clusters, dim = 5, 3
	rng := rand.New(rand.NewPCG(3, 4))
	x := fill(2000*dim, func(i int) float64 { return 100*float64(i/dim%clusters) + rng.NormFloat64() })
	for _, m := range []Method{BallTree, KMeans, Random} {
		groups, err := Split(m, x, dim, clusters, rng)
		if err != nil {
			t.Fatal(err)
		}
		for _, g := range groups {
			if mixed := slices.ContainsFunc(g, func(i int) bool { return i%clusters != g[0]%clusters }); mixed != (m == Random) {
				t.Errorf("%v: mixed = %v", m, mixed)
			}
		}
	}
}

func TestKMeansEndsWithEachPointAtItsNearestMean(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	p := points{fill(200*2, func(int) float64 { return rng.Float64() }), 2}
	groups := kMeans(p, 6, rng)
	means := points{make([]float64, 6*2), 2}
	for k, g := range groups {
		for _, i := range g {
			floats.AddScaled(means.at(k), 1/float64(len(g)), p.at(i))
		}
	}
	for k, g := range groups {
		for _, i := range g {
			for other := range groups {
				if floats.SquaredDistance(p.at(i), means.at(other)) < floats.SquaredDistance(p.at(i), means.at(k)) {
					t.Errorf("point %d is in part %d but nearer to %d", i, k, other)
				}
			}
		}
	}
}

func TestLargeBallTreeIsRepeatableAndEven(t *testing.T) {
	n := 100_000
	if testing.Short() {
		n = 10_000
	}
	rng := rand.New(rand.NewPCG(7, 8))
	x := fill(n*10, func(int) float64 { return rng.Float64() })
	a, errA := Split(BallTree, x, 10, n/200, nil)
	b, errB := Split(BallTree, x, 10, n/200, rng)
	if errA != nil || errB != nil {
		t.Fatal(errA, errB)
	}
	if !slices.EqualFunc(a, b, func(a, b []int) bool { return len(a) == 200 && slices.Equal(a, b) }) {
		t.Error("the parts differ between runs, or do not hold 200 points each")
	}
}

func TestBisectSeparatesAtTheRank(t *testing.T) {
	for name := range awkwardData(nil) {
		rng := rand.New(rand.NewPCG(9, 10))
		for range 30 {
			n, dim := 2+rng.IntN(700), 1+rng.IntN(5)
			p := points{fill(2*n*dim, awkwardData(rng)[name]), dim}
			index, rank := rng.Perm(2 * n)[:n], 1+rng.IntN(n-1)
			before := slices.Sorted(slices.Values(index))
			direction := make([]float64, dim)
			threshold := Bisect(direction, p.x, dim, index, rank)
			if length := floats.Dot(direction, direction); !(math.Abs(length-1) < 1e-12) {
				t.Fatalf("%s: direction %v", name, direction)
			}
			for position, i := range index {
				if v := floats.Dot(direction, p.at(i)); position < rank && !(v <= threshold) || position >= rank && !(v >= threshold) {
					t.Fatalf("%s: position %d projects to %v; rank %d, threshold %v", name, position, v, rank, threshold)
				}
			}
			if slices.Sort(index); !slices.Equal(index, before) {
				t.Fatalf("%s: the indices changed", name)
			}
		}
	}
}

func TestBisectFindsThePrincipalAxis(t *testing.T) {
	const n = 16 * sampleSize
	axis := []float64{0.6, 0, -0.8}
	rng := rand.New(rand.NewPCG(11, 12))
	for name, position := range map[string]func(i int) (along, noise float64){
		"cloud":       func(int) (float64, float64) { return 3 * rng.NormFloat64(), 1 },
		"periodic":    func(i int) (float64, float64) { return float64(i % 16), 1 },
		"one outlier": func(i int) (float64, float64) { return float64(i / (n - 1)), 0 },
	} {
		p := points{make([]float64, n*3), 3}
		for i := range n {
			along, noise := position(i)
			copy(p.at(i), fill(3, func(d int) float64 { return 50 + along*axis[d] + noise*rng.NormFloat64() }))
		}
		direction := make([]float64, 3)
		if Bisect(direction, p.x, 3, indices(n), n/2); math.Abs(floats.Dot(direction, axis)) < 0.99 {
			t.Errorf("%s: direction %v, want ±%v", name, direction, axis)
		}
	}
}

func TestSplitNamesBadInput(t *testing.T) {
	x := []float64{1, 2, 3, 4}
	for want, c := range map[string]struct {
		m          Method
		x          []float64
		dim, parts int
	}{
		"unknown method 7":                {7, x, 2, 1},
		"k-means method needs a random":   {KMeans, x, 2, 1},
		"points of dimension 3":           {BallTree, x, 3, 1},
		"points of dimension 0":           {BallTree, x, 0, 1},
		"2 points into 3 parts":           {BallTree, x, 2, 3},
		"2 points into 0 parts":           {BallTree, x, 2, 0},
		"0 points into 1 parts":           {BallTree, nil, 2, 1},
		"coordinate 0 of point 1 is NaN":  {BallTree, []float64{1, 2, math.NaN(), 4}, 2, 1},
		"coordinate 1 of point 0 is -Inf": {BallTree, []float64{1, math.Inf(-1)}, 2, 1},
	} {
		if _, err := Split(c.m, c.x, c.dim, c.parts, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}
