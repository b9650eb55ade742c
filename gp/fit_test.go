package gp_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
)

func TestAwkwardShapes(t *testing.T) {
	check.Long(t)
	check.AwkwardShapes(t, new(gp.Model))
}

func TestLabels(t *testing.T) {
	check.Labels(t, &gp.Model{Options: gp.Options{Categorical: []int{0}}}, 60)
}

func TestOutliers(t *testing.T) { check.Outliers(t, &gp.Model{Options: gp.Options{Robust: true}}, 80) }

func TestKnownNoise(t *testing.T) { check.KnownNoise(t, new(gp.Model), 120) }

func TestWarmFitsAreAsGoodAsFreshOnesAndCheaper(t *testing.T) {
	check.Long(t)
	const dim, n = 5, 150
	f := func(x []float64) float64 { return math.Sin(5*x[0]) + 2*x[1] + x[2]*x[3] + math.Sin(8*x[4])/2 }
	at, evaluations := check.Uniform(99, 200*dim), 0
	counting := gp.Options{Prior: func(gp.Hyper, *gp.Hyper) float64 { evaluations++; return 0 }}
	var warmCost, freshCost int
	for seed := range uint64(8) {
		x := check.Uniform(seed, n*dim)
		y := check.Noisy(seed, check.Values(x, dim, f), 0.3)
		warm, fresh := &gp.Model{Options: []gp.Options{{}, counting}[seed%2]}, &gp.Model{Options: []gp.Options{{}, counting}[seed%2]}
		check.OK(t, warm.Fit(t.Context(), x[:12*dim], y[:12]))
		for rows := 30; rows <= n; rows += 20 {
			evaluations = 0
			check.OK(t, warm.FitFrom(t.Context(), warm.Hyper(), x[:rows*dim], y[:rows]))
		}
		warmCost, evaluations = warmCost+evaluations, 0
		check.OK(t, fresh.Fit(t.Context(), x, y))
		freshCost += evaluations
		check.Within(t, "the ratio of the errors", check.Error(warm, at, dim, f)/check.Error(fresh, at, dim, f), 0, 1.15)
	}
	check.Within(t, "the ratio of the evaluations", float64(warmCost)/float64(freshCost), 0, 0.85)
}

func TestMaxEvaluationsBoundsAllStarts(t *testing.T) {
	x := check.Steps(60, 0, 1)
	y := check.Noisy(1, check.Values(x, 1, func(x []float64) float64 { return math.Sin(x[0] / 2) }), 0.1)
	for _, limit := range []int{3, 49, 50, 70} {
		for _, robust := range []bool{false, true} {
			evaluations := 0
			m := gp.Model{Options: gp.Options{MaxEvaluations: limit, Tolerance: 1e-12, Robust: robust, Prior: func(gp.Hyper, *gp.Hyper) float64 { evaluations++; return 0 }}}
			check.OK(t, m.Fit(t.Context(), x, y))
			check.Within(t, "the number of evaluations", float64(evaluations), 1, float64(limit))
		}
	}
}

func TestHyperAndDataRebuildAnyFit(t *testing.T) {
	x, at := check.Uniform(1, 80), check.Uniform(2, 20)
	for i := 1; i < len(x); i += 2 {
		x[i] = math.Round(3 * x[i])
	}
	y := check.Noisy(1, check.Values(x, 2, check.Wave), 0.1)
	y[7] += 3
	for name, fit := range map[string]func(m *gp.Model) error{
		"plain":  func(m *gp.Model) error { return m.Fit(t.Context(), x, y) },
		"noisy":  func(m *gp.Model) error { return m.FitNoisy(t.Context(), x, y, check.Steps(len(y), 0, 0.001)) },
		"copies": func(m *gp.Model) error { return m.Fit(t.Context(), slices.Concat(x, x), slices.Concat(y, y)) },
	} {
		for _, o := range []gp.Options{{}, {Robust: true, Categorical: []int{1}}} {
			m, rebuilt := &gp.Model{Options: o}, &gp.Model{Options: o}
			check.OK(t, fit(m))
			x, y := m.Data()
			check.OK(t, rebuilt.Condition(m.Hyper(), x, y))
			check.Close(t, name, check.Predictions(rebuilt, at, 2), check.Predictions(m, at, 2), 1e-9)
		}
	}
}

func TestReadingsFollowTheNoiseOnlyWhereItVaries(t *testing.T) {
	check.Long(t)
	x, at := check.Steps(400, 0, 1.0/400), []float64{0.2, 0.9}
	y := check.Values(x, 1, func(x []float64) float64 { return math.Cos(9 * x[0]) })
	var m gp.Model
	check.OK(t, m.Fit(t.Context(), x, check.Noisy(1, y, 0.1)))
	_, function := check.Ask(m.Predict, at, 1)
	_, reading := check.Ask(m.PredictReading, at, 1)
	check.Close(t, "even noise", reading, []float64{function[0] + m.Hyper().Noise, function[1] + m.Hyper().Noise}, 1e-15)

	check.OK(t, m.Fit(t.Context(), x, slices.Concat(check.Noisy(1, y[:300], 0.05), check.Noisy(2, y[300:], 0.5))))
	_, reading = check.Ask(m.PredictReading, at, 1)
	check.Within(t, "the quiet side's deviation", math.Sqrt(reading[0]), 0.03, 0.08)
	check.Within(t, "the noisy side's deviation", math.Sqrt(reading[1]), 0.33, 0.75)
}

func TestNoisyAndPendingPointsAreAsIfConditionedOn(t *testing.T) {
	m, x, y := conditioned(t, hyper(0), 30)
	at, next := check.Uniform(2, 15), check.Uniform(3, 6)
	before := posterior(m, at, 3)
	mean, _ := m.AddPending(next[:3])
	check.Close(t, "means beside a pending point", posterior(m, at, 3)[:5], before[:5], 1e-9)
	check.OK(t, m.AddNoisy(next[3:], 2, 0.5))
	h, whole := hyper(0), new(gp.Model)
	h.ExtraNoise = append(make([]float64, 31), 0.5)
	check.OK(t, whole.Condition(h, slices.Concat(x, next), append(y, mean, 2)))
	check.Close(t, "added", posterior(m, at, 3), posterior(whole, at, 3), 1e-9)
	check.Close(t, "the known noise", m.Hyper().ExtraNoise, h.ExtraNoise, 0)
	fitted := make([]float64, 32)
	m.Fitted(fitted)
	check.Close(t, "fitted", fitted, posterior(m, slices.Concat(x, next), 3)[:32], 1e-9)
	if mean, _ := m.AddPending([]float64{0, math.NaN(), 0}); !math.IsNaN(mean) || m.AddNoisy(at[:3], 0, -1) == nil || m.Len() != 32 {
		t.Error("a bad point was taken")
	}
	m.Truncate(30)
	check.Close(t, "truncated", posterior(m, at, 3), before, 1e-9)
}

func TestThreadsDoNotChangeAFit(t *testing.T) {
	check.Long(t)
	x := check.Uniform(1, 3*250)
	var results [][]float64
	for _, threads := range []int{0, 3} {
		m := &gp.Model{Options: gp.Options{Threads: threads, MaxEvaluations: 10}}
		check.OK(t, m.Fit(t.Context(), x, check.Values(x, 3, check.Wave)))
		results = append(results, posterior(m, x[:30], 3))
	}
	check.Close(t, "predictions", results[1], results[0], 0)
}
