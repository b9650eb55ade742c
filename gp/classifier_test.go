package gp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
)

func events(x []float64, happens func(p []float64) bool) (all []bool) {
	for p := range slices.Chunk(x, 2) {
		all = append(all, happens(p))
	}
	return all
}

func probabilities(c *gp.Classifier, x []float64) []float64 {
	mean, variance := check.Ask(c.Predict, x, 2)
	for i := range mean {
		mean[i] = math.Erfc(-mean[i]/math.Sqrt(2*variance[i])) / 2
	}
	return mean
}

func TestAClassifierFindsAnEdgeInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1, 1e6} {
		scaled := func(x []float64) []float64 {
			return check.Values(x, 1, func(u []float64) float64 { return unit * u[0] })
		}
		x, c := check.Uniform(1, 2*80), new(gp.Classifier)
		check.OK(t, c.Fit(t.Context(), scaled(x), events(x, func(p []float64) bool { return p[0] > 0.6 })))
		check.Close(t, "either side", probabilities(c, scaled([]float64{0.45, 0.5, 0.75, 0.5})), []float64{0, 1}, 0.05)
		rate, logRatio := c.Accidents()
		check.Within(t, "the rate of accidents", rate, 0, 0.03)
		check.Within(t, "the log ratio", logRatio, 25, 60)
	}
}

func TestAClassifierTellsAccidentsFromAnEdge(t *testing.T) {
	x, rng, c := check.Uniform(1, 2*150), rand.New(rand.NewPCG(1, 1)), new(gp.Classifier)
	happened := events(x, func(p []float64) bool { return p[1] < 0.3 || rng.IntN(5) == 0 })
	for rows := 50; rows <= 150; rows += 10 {
		check.OK(t, c.Refit(t.Context(), x[:2*rows], happened[:rows]))
	}
	rate, _ := c.Accidents()
	check.Within(t, "the rate of accidents", rate, 0.1, 0.3)
	var within, beyond []float64
	for i, event := range happened {
		if event && x[2*i+1] < 0.2 {
			within = append(within, c.Explained(i))
		} else if event && x[2*i+1] > 0.45 {
			beyond = append(beyond, c.Explained(i))
		}
	}
	check.Within(t, "the least explained event behind the edge", slices.Min(within), 0.9, 1)
	check.Within(t, "the median accident's explanation", slices.Sorted(slices.Values(beyond))[len(beyond)/2], 0, 0.2)
}

// Expectation propagation matches the moments exactly for one point that is far from the others.
func TestAnAddedEventHasTheMomentsOfATruncatedNormal(t *testing.T) {
	x, c, far := []float64{0, 0, 1, 1}, new(gp.Classifier), []float64{1000, 1000}
	check.OK(t, c.Fit(t.Context(), x, []bool{false, true}))
	before, variance := check.Ask(c.Predict, far, 2)
	check.OK(t, c.Add(far, false))
	after, left := check.Ask(c.Predict, far, 2)
	z := -before[0] / math.Sqrt(variance[0])
	hazard := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / (math.Erfc(-z/math.Sqrt2) / 2)
	check.Close(t, "moments", []float64{after[0], left[0]}, []float64{before[0] - hazard*math.Sqrt(variance[0]), variance[0] * (1 - hazard*(hazard+z))}, 0.005)

	dMean, dVariance := make([]float64, 2), make([]float64, 2)
	mean, _ := c.PredictGradient(dMean, dVariance, []float64{0.4, 0.5})
	near, _ := check.Ask(c.Predict, []float64{0.4 + 1e-6, 0.5}, 2)
	check.Close(t, "the gradient", dMean[:1], []float64{(near[0] - mean) / 1e-6}, 1e-4)
}

func TestAClassifierRefusesBadInput(t *testing.T) {
	c := new(gp.Classifier)
	check.OK(t, c.Fit(t.Context(), []float64{0, 1}, []bool{false, false}))
	for _, x := range [][]float64{{0, math.NaN()}, {0, 1, 2}, nil} {
		if c.Refit(t.Context(), x, []bool{true, false}) == nil || c.Len() != 2 {
			t.Errorf("%v: no error, or %d points", x, c.Len())
		}
	}
	if c.Add([]float64{math.Inf(1)}, true) == nil || c.Len() != 2 {
		t.Error("an infinite point was added")
	}
}
