package polytope

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

func sumAtMost(dims int, limit float64) Face { return Face{slices.Repeat([]float64{1}, dims), limit} }

func equation(f Face) []Face {
	opposite := Face{make([]float64, len(f.Normal)), -f.Offset}
	floats.AddScaled(opposite.Normal, -1, f.Normal)
	return []Face{f, opposite}
}

// moments walks a polytope, checks every point, and returns each coordinate's mean and mean square.
func moments(t *testing.T, dims int, faces []Face, n int) (mean, square []float64) {
	t.Helper()
	w := NewWalk(dims, faces)
	if w == nil {
		t.Fatalf("%v is taken for empty", faces)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	mean, square = make([]float64, dims), make([]float64, dims)
	for range n {
		x := w.Next(rng)
		outside := func(f Face) bool { return floats.Dot(f.Normal, x) > f.Offset+1e-11 }
		if slices.Min(x) < 0 || slices.Max(x) > 1 || slices.ContainsFunc(faces, outside) {
			t.Fatalf("%v is outside %v", x, faces)
		}
		for j, v := range x {
			mean[j] += v / float64(n)
			square[j] += v * v / float64(n)
		}
	}
	return mean, square
}

// A coordinate of a uniform point on a simplex with k vertices and edge s is s·Beta(1, k-1).
func TestSimplexIsSampledUniformly(t *testing.T) {
	const dims = 12
	for _, s := range []float64{1, 1e-9} {
		for k, faces := range map[float64][]Face{dims + 1: {sumAtMost(dims, s)}, dims: equation(sumAtMost(dims, s))} {
			mean, square := moments(t, dims, faces, 5000)
			for j := range dims {
				if math.Abs(mean[j]/(s/k)-1) > 0.1 || math.Abs(square[j]/(2*s*s/(k*(k+1)))-1) > 0.2 {
					t.Errorf("edge %v, %v vertices: coordinate %d has the moments %v and %v", s, k, j, mean[j], square[j])
				}
			}
		}
	}
}

func TestOrderedCoordinatesAreOrderStatistics(t *testing.T) {
	const dims = 8
	var faces []Face
	for j := range dims - 1 {
		f := Face{Normal: make([]float64, dims)}
		f.Normal[j], f.Normal[j+1] = 1, -1
		faces = append(faces, f)
	}
	mean, _ := moments(t, dims, faces, 5000)
	for j, m := range mean {
		if want := float64(j+1) / (dims + 1); math.Abs(m-want) > 0.03 {
			t.Errorf("coordinate %d has the mean %v, want %v", j, m, want)
		}
	}
}

func TestRandomPolytopesRoundAKnownPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 60 {
		dims := 4 + rng.IntN(8)
		known := make([]float64, dims)
		for j := range known {
			known[j] = 0.1 + 0.8*rng.Float64()
		}
		through := func(slack float64) Face {
			f := Face{Normal: make([]float64, dims)}
			for j := range f.Normal {
				f.Normal[j] = float64(rng.IntN(7) - 3)
			}
			f.Offset = floats.Dot(f.Normal, known) + slack
			return f
		}
		var faces []Face
		for range rng.IntN(3) {
			faces = append(faces, equation(through(0))...)
		}
		for range 1 + rng.IntN(20) {
			faces = append(faces, through(0.01+rng.Float64()))
		}
		mean, square := moments(t, dims, faces, 50)
		if spread := floats.Dot(square, slices.Repeat([]float64{1}, dims)) - floats.Dot(mean, mean); spread < 1e-8 {
			t.Errorf("the walk is stuck at %v in %v", mean, faces)
		}
	}
}

func TestEmptyPolytopes(t *testing.T) {
	for i, faces := range [][]Face{
		{sumAtMost(2, -1e-6)},
		{{[]float64{0, 0}, -1}},
		{{[]float64{-1, -1}, -2.001}},
		{{[]float64{1, -1}, -0.5}, {[]float64{0, 1}, 0.4}},
	} {
		if NewWalk(2, faces) != nil {
			t.Errorf("polytope %d is taken to have a point", i)
		}
	}
}
