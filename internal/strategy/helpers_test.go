package strategy

import (
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

// A cube is a Domain of that many continuous axes, with no rules.
type cube int

func (c cube) Axes() []Axis                        { return make([]Axis, c) }
func (cube) Snap([]float64)                        {}
func (cube) Shift(_ int, u float64, _ int) float64 { return u }
func (cube) Ruled() bool                           { return false }
func (cube) Admits([]float64) bool                 { return true }

func (cube) Sample(x []float64, rng *rand.Rand) bool {
	for i := range x {
		x[i] = rng.Float64()
	}
	return true
}

func config(dim int) Config {
	return Config{Domain: cube(dim), Threads: 1, Logger: slog.New(slog.DiscardHandler)}
}

// ripples is a bowl centred at 0.3 in each input, under waves that are lowest there too.
func ripples(x []float64) (sum float64) {
	for _, v := range x {
		sum += (v-0.3)*(v-0.3) + 0.05*(1-math.Cos(70*(v-0.3)))
	}
	return sum
}

// observe tells s the values of f at n uniform points.
func observe(s interface{ Observe(Result) }, dim, n int, f func([]float64) float64) {
	for x := range slices.Chunk(check.Uniform(1, n*dim), dim) {
		s.Observe(Result{X: x, Value: f(x)})
	}
}

func suggest(t *testing.T, s Searcher, n, trials int) (points [][]float64) {
	t.Helper()
	check.OK(t, s.Suggest(t.Context(), Request{N: n, Trials: trials, Claim: func(x []float64) bool {
		points = append(points, slices.Clone(x))
		return true
	}}))
	if len(points) != n {
		t.Fatalf("%d points, want %d", len(points), n)
	}
	return points
}

func (cube) Project([]float64) bool                      { return false }
func (cube) Neighbour(_, _ []float64, _ *rand.Rand) bool { return false }
func (cube) Listed() []float64                           { return nil }
