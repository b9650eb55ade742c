package poe_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/partition"
	"github.com/bopro-go/bopro/poe"
)

func TestRegression(t *testing.T) {
	for _, method := range []partition.Method{partition.BallTree, partition.KMeans, partition.Random} {
		check.Regression(t, &poe.Model{Options: poe.Options{ExpertSize: 200, Partition: method}})
	}
	check.Long(t)
	check.Regression(t, new(poe.Model))
}

func TestAgainstScikitLearn(t *testing.T) {
	reference := check.JSON[struct {
		Experts    []check.Process
		Ratios     [][]float64 `json:"calibration_ratio"`
		Aggregated []struct {
			Weights        string
			Calibrated     bool
			Mean, Variance []float64
		}
	}](t, "testdata/scikit-learn.json")
	weightings := map[string]poe.Weighting{"entropy": poe.Entropy, "variance": poe.Variance, "uniform": poe.Uniform}
	for _, want := range reference.Aggregated {
		n := len(want.Mean)
		mean, variance := make([]float64, n), make([]float64, n)
		p := poe.Product{Weights: weightings[want.Weights], Calibrate: want.Calibrated}
		p.Reset(n)
		for i, e := range reference.Experts {
			var m gp.Model
			check.OK(t, m.Condition(gp.Hyper{Mean: e.Mean, Variance: e.Variance, Noise: e.Noise, LengthScales: e.LengthScales}, slices.Concat(e.X...), e.Y))
			m.Predict(mean, variance, slices.Concat(e.Queries...))
			check.Close(t, "ratio", check.Values(variance, 1, func(v []float64) float64 { return calibrate.Ratio(v[0], e.Noise) }), reference.Ratios[i], 1e-9)
			p.Add(mean, variance, e.Variance, e.Noise)
		}
		p.Result(mean, variance)
		check.Close(t, fmt.Sprint(want.Weights, want.Calibrated), slices.Concat(mean, variance), slices.Concat(want.Mean, want.Variance), 1e-9)
	}
}

func TestUninformedExpertsCountAlike(t *testing.T) {
	const n = 500
	mean, variance := make([]float64, n), make([]float64, n)
	var p poe.Product
	p.Reset(n)
	p.Add(slices.Repeat([]float64{1}, n), slices.Repeat([]float64{0.3}, n), 0.3, 0.1)
	p.Add(slices.Repeat([]float64{4}, n), slices.Repeat([]float64{0.6}, n), 0.6, 0.1)
	p.Result(mean, variance)
	check.Close(t, "mean", mean, slices.Repeat([]float64{2}, n), 1e-14)
	check.Close(t, "variance", variance, slices.Repeat([]float64{0.4}, n), 1e-14)
}

func fitted(t testing.TB, o poe.Options, n, dim int) (m *poe.Model, x, y []float64) {
	m, x = &poe.Model{Options: o}, check.Uniform(1, n*dim)
	y = check.Values(x, dim, check.Wave)
	check.OK(t, m.Fit(t.Context(), x, y))
	return m, x, y
}

func TestThreadsChangeNothing(t *testing.T) {
	var results [2][1200]float64
	for i, threads := range []int{1, 5} {
		m, x, y := fitted(t, poe.Options{ExpertSize: 60, Threads: threads, Expert: gp.Options{MaxEvaluations: 5}}, 359, 3)
		check.OK(t, m.Refit(t.Context(), x, y))
		m.Predict(results[i][:600], results[i][600:], check.Uniform(2, 600*3))
		if len(m.Experts()) != 5 {
			t.Errorf("%d experts", len(m.Experts()))
		}
	}
	if results[0] != results[1] {
		t.Error("predictions differ")
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	for _, o := range []poe.Options{
		{ExpertSize: -1}, {Threads: -1}, {Weights: 3}, {Calibration: 3}, {Partition: 3}, {Expert: gp.Options{Kernel: 3}},
		{Expert: gp.Options{Categorical: []int{1}}}, {Expert: gp.Options{Categorical: []int{0, 0}}},
	} {
		if m := (poe.Model{Options: o}); m.Fit(t.Context(), []float64{0, 1}, []float64{0, 1}) == nil {
			t.Errorf("%+v: no error", o)
		}
	}
}

func TestPredictAllocatesNothing(t *testing.T) {
	for _, o := range []poe.Options{{Threads: 1}, {Threads: 1, ExpertSize: 20}} {
		m, _, _ := fitted(t, o, 20, 2)
		x, out := check.Uniform(2, 1000), make([]float64, 1000)
		check.NoAllocations(t, func() { m.Predict(out[:500], out[500:], x) })
	}
}

func BenchmarkAggregate(b *testing.B) {
	const experts, points = 8, 10000
	b.Run("experts=8/points=10000", func(b *testing.B) {
		means, variances := check.Uniform(1, experts*points), check.Uniform(2, experts*points)
		for i, v := range variances {
			variances[i] = 0.01 + 0.89*v
		}
		mean, variance := make([]float64, points), make([]float64, points)
		p := poe.Product{Weights: poe.Entropy, Calibrate: true}
		p.Reset(points)
		for b.Loop() {
			p.Reset(points)
			for e := range experts {
				p.Add(means[e*points:][:points], variances[e*points:][:points], 1, 0.01)
			}
			p.Result(mean, variance)
		}
	})
}

// byThreads runs work on a fitted model of each size, with one thread and with two.
func byThreads(b *testing.B, work func(b *testing.B, m *poe.Model, x, y []float64)) {
	for _, n := range []int{40, 400, 10000} {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("n=%d/threads=%d", n, threads), func(b *testing.B) {
				m, x, y := fitted(b, poe.Options{Threads: threads}, n, 10)
				for b.Loop() {
					work(b, m, x, y)
				}
			})
		}
	}
}

func BenchmarkFit(b *testing.B) {
	byThreads(b, func(b *testing.B, m *poe.Model, x, y []float64) { check.OK(b, m.Fit(b.Context(), x, y)) })
}

func BenchmarkPredict(b *testing.B) {
	mean, variance := make([]float64, 10000), make([]float64, 10000)
	byThreads(b, func(_ *testing.B, m *poe.Model, x, y []float64) { m.Predict(mean[:len(y)], variance[:len(y)], x) })
}

func Example() {
	var x, y []float64
	for i := range 30 {
		x, y = append(x, float64(i)/3), append(y, math.Sin(float64(i)/3))
	}
	var model poe.Model
	if err := model.Fit(context.Background(), x, y); err != nil {
		fmt.Println(err)
	}
	mean, variance := make([]float64, 2), make([]float64, 2)
	model.PredictReading(mean, variance, []float64{7.25, 30})
	fmt.Printf("sin 7.25 is %.2f; less sure far away: %v\n", mean[0], variance[1] > 100*variance[0])
	// Output: sin 7.25 is 0.82; less sure far away: true
}
