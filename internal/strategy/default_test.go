package strategy

import (
	"bytes"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/dataset"
)

func TestTrendFindsTheBowlUnderRipples(t *testing.T) {
	const dim = 5
	h, rng := newHistory(config(dim)), rand.New(rand.NewPCG(1, 1))
	observe(h, dim, 1, ripples)
	cloud := newTrend(h)
	for range 2500 {
		x := make([]float64, dim)
		if landing := cloud.draw(x, rng); !landing {
			cloud.members = append(cloud.members, len(h.results))
		}
		h.Observe(Result{X: x, Value: ripples(x)})
	}
	check.Close(t, "centre", cloud.centre, slices.Repeat([]float64{0.3}, dim), 0.03)
}

func TestEigenvectorsDiagonalise(t *testing.T) {
	const n = 6
	a := check.Uniform(1, n*n)
	for i := range n {
		for j := range i {
			a[i*n+j] = a[j*n+i]
		}
	}
	diagonal := slices.Clone(a)
	vectors := eigenvectors(diagonal, n)
	for k := range n {
		v := vectors[k*n:][:n]
		image := check.Values(a, n, func(row []float64) (sum float64) {
			for j, r := range row {
				sum += r * v[j]
			}
			return sum
		})
		check.Close(t, "A·v", image, check.Values(v, 1, func(x []float64) float64 { return diagonal[k*n+k] * x[0] }), 1e-8)
		check.Close(t, "length", []float64{dataset.SquaredDistance(v, make([]float64, n))}, []float64{1}, 1e-12)
	}
}

func TestWarpInvertsAndHasItsSlope(t *testing.T) {
	values := check.Values(check.Uniform(1, 30), 1, func(u []float64) float64 { return math.Exp(8 * u[0]) })
	for _, knee := range []float64{0.1, 1, 100} {
		w := measure(values, slices.Min(values)).warp(knee)
		for _, y := range values {
			slope := (w.apply(y+1e-5) - w.apply(y-1e-5)) / 2e-5
			check.Close(t, "inverse and slope", []float64{w.invert(w.apply(y)), w.logSlope(y)}, []float64{y, math.Log(slope)}, 1e-6)
		}
	}
}

func TestTreeKeepsEveryResultInItsOwnCell(t *testing.T) {
	h, tr := newHistory(config(3)), tree{capacity: 20}
	for x := range slices.Chunk(check.Uniform(1, 3*500), 3) {
		if h.Observe(Result{X: x}); len(h.results)%125 < 60 { // one by one, and in bulk
			tr.update(h)
		}
	}
	total := 0
	for _, n := range tr.leaves {
		if total += len(n.members); len(n.members) > tr.capacity {
			t.Errorf("a leaf has %d members", len(n.members))
		}
		for _, i := range n.members {
			if tr.near(h.row(i), 1)[0] != n {
				t.Errorf("result %d is not in its cell's leaf", i)
			}
		}
	}
	if total != 500 {
		t.Errorf("the leaves hold %d results", total)
	}
}

func TestFailedFitIsLoggedAndPointsStillCome(t *testing.T) {
	variant, err := ParseVariant("pro-bt-ent-c-lcb")
	check.OK(t, err)
	for _, plan := range []Plan{Default{}, variant} {
		var log bytes.Buffer
		c := config(2)
		c.Logger = slog.New(slog.NewTextHandler(&log, nil))
		s := Start(plan, c)
		observe(s, 2, 20, ripples)
		s.Observe(Result{X: []float64{math.NaN(), 0}, Value: 9}) // no model accepts this
		suggest(t, s, 3, 21)
		if !strings.Contains(log.String(), "space-filling points") {
			t.Errorf("%v logged %q", plan, log.String())
		}
	}
}
