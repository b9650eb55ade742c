package gp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

func TestSamplesHaveThePosteriorsMoments(t *testing.T) {
	const k, draws = 5, 4000
	m, _, _ := conditioned(t, hyper(0.3), 6)
	at := check.Uniform(2, 3*k)
	copy(at[12:], at[:3]) // which makes the covariance singular
	mean, variance := check.Ask(m.Predict, at, 3)
	want, got, draw := make([]float64, k*k), make([]float64, k*k), make([]float64, k)
	m.Covariance(want, at)
	rng := rand.New(rand.NewPCG(1, 1))
	for range draws {
		m.Sample(draw, at, rng)
		check.Close(t, "a repeated point", draw[4:], draw[:1], 1e-6)
		for i := range got {
			got[i] += (draw[i/k] - mean[i/k]) * (draw[i%k] - mean[i%k]) / draws
		}
	}
	for i, v := range variance {
		check.Close(t, "the diagonal", want[i*k+i:][:1], []float64{v}, 1e-12)
	}
	check.Close(t, "second moments", got, want, 0.08*slices.Max(variance))
}

func TestANaNSpoilsOnlyItsOwnPoint(t *testing.T) {
	m, _, _ := conditioned(t, hyper(0), 20)
	at, want, got := check.Uniform(2, 9), make([]float64, 4), make([]float64, 9)
	m.Covariance(want, at[3:])
	at[1] = math.NaN()
	m.Covariance(got, at)
	check.Close(t, "the others' covariance", []float64{got[4], got[5], got[7], got[8]}, want, 1e-12)
	draw := make([]float64, 3)
	m.Sample(draw, at, rand.New(rand.NewPCG(1, 1)))
	if !math.IsNaN(got[2]) || !math.IsNaN(got[6]) || !math.IsNaN(draw[0]) || math.IsNaN(draw[1]+draw[2]) {
		t.Errorf("covariance %v, draw %v", got, draw)
	}
}
