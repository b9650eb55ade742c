package plateau_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/internal/search/plateau"
)

const priorCuts = 0.1

// sample labels n uniform points of a cube, whose axes are all ordered.
func sample(seed uint64, n, dim int, label func(x []float64) int) (results []plateau.Result, unordered []bool) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for range n {
		x := make([]float64, dim)
		for d := range x {
			x[d] = rng.Float64()
		}
		results = append(results, plateau.Result{X: x, Label: label(x)})
	}
	return results, make([]bool, dim)
}

func TestWithoutATieNothingIsExpected(t *testing.T) {
	count := 0
	results, unordered := sample(1, 30, 2, func([]float64) int { count++; return count })
	results[3].Label, results[4].Label = plateau.Unread, plateau.Unread
	m := plateau.Fit(results, unordered, priorCuts)
	if m != nil || m.LogNew(results[0].X) != 0 || m.LogActive(0) != 0 {
		t.Errorf("the model is %v", m)
	}
}

func TestOneTieGivesTheRateInClosedForm(t *testing.T) {
	results := []plateau.Result{{X: []float64{0.1, 0.5}}, {X: []float64{0.6, 0.5}}}
	for i := range 60 { // so many differ that a coincidence is unlikely
		results = append(results, plateau.Result{X: []float64{0.5, float64(i) / 200}, Label: 1 + i})
	}
	m, rate := plateau.Fit(results, []bool{false, true}, priorCuts), priorCuts/0.5
	if got, want := math.Exp(m.LogActive(0)), 1-math.Exp(-rate); math.Abs(got/want-1) > 0.01 || m.LogActive(1) != 0 {
		t.Errorf("the axes are active with %g and %g; want %g and 1", got, math.Exp(m.LogActive(1)), want)
	}
	if got, want := math.Exp(m.LogNew([]float64{0.9, 0.5})), (1-math.Exp(-0.8*rate))*(1-math.Exp(-0.3*rate)); math.Abs(got/want-1) > 0.01 {
		t.Errorf("a point along the tie is new with %g; want %g", got, want)
	}
}

func TestIdleAxesAreToldFromRoundedOnes(t *testing.T) {
	for seed := range uint64(20) {
		results, unordered := sample(seed, 50, 6, func(x []float64) int { return int(x[0]*6)*6 + int(x[1]*6) })
		m := plateau.Fit(results, unordered, priorCuts)
		for d := range unordered {
			if active := math.Exp(m.LogActive(d)); d < 2 && active < 0.95 || d >= 2 && active > 0.8 {
				t.Errorf("seed %d: axis %d is active with %.2f", seed, d, active)
			}
		}
	}
}

func TestCoincidencesAreNotTakenForWidePlateaus(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 2))
		results, unordered := sample(seed, 60, 5, func([]float64) int { return rng.IntN(200) })
		fresh, _ := sample(seed+100, 50, 5, func([]float64) int { return 0 })
		m, mean := plateau.Fit(results, unordered, priorCuts), 0.0
		for _, r := range fresh {
			mean += math.Exp(m.LogNew(r.X)) / float64(len(fresh))
		}
		if truth := math.Pow(1-1.0/200, 60); !(mean > truth-0.1) {
			t.Errorf("seed %d: a random point is new with %.2f, and in truth with %.2f", seed, mean, truth)
		}
	}
}
