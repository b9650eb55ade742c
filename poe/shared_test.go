package poe_test

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/poe"
)

// manyRows is enough for a tree of experts.
const manyRows = 1500

func TestAwkwardShapes(t *testing.T) {
	check.Long(t)
	check.AwkwardShapes(t, new(poe.Model))
}

// eachKind runs a test on the default with few rows and with many, and on the plain product.
func eachKind(t *testing.T, expert gp.Options, test func(t *testing.T, m *poe.Model, rows int)) {
	check.Long(t)
	for name, c := range map[string]struct{ size, rows int }{"few": {0, 120}, "many": {0, manyRows}, "plain": {100, 600}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, &poe.Model{Options: poe.Options{ExpertSize: c.size, Expert: expert}}, c.rows)
		})
	}
}

func TestLabels(t *testing.T) {
	eachKind(t, gp.Options{Categorical: []int{0}}, func(t *testing.T, m *poe.Model, rows int) { check.Labels(t, m, rows) })
}

func TestOutliers(t *testing.T) {
	eachKind(t, gp.Options{Robust: true}, func(t *testing.T, m *poe.Model, rows int) { check.Outliers(t, m, rows) })
}

func TestKnownNoise(t *testing.T) {
	eachKind(t, gp.Options{}, func(t *testing.T, m *poe.Model, rows int) { check.KnownNoise(t, m, rows) })
}

func TestUnitsChangeNothing(t *testing.T) {
	f := func(x []float64) float64 { return x[0] + math.Sin(20*x[1]) }
	convert := func(x []float64) []float64 {
		x = slices.Clone(x)
		for i := 0; i < len(x); i += 2 {
			x[i] = 1000*x[i] - 40
		}
		return x
	}
	eachKind(t, gp.Options{}, func(t *testing.T, m *poe.Model, rows int) {
		x, at := check.Uniform(1, 2*rows), check.Uniform(2, 400)
		y := check.Noisy(1, check.Values(x, 2, f), 0.01)
		check.OK(t, m.Fit(t.Context(), x, y))
		before := check.Error(m, at, 2, f)
		check.OK(t, m.Fit(t.Context(), convert(x), y))
		after := check.Error(m, convert(at), 2, func(x []float64) float64 { return f([]float64{(x[0] + 40) / 1000, x[1]}) })
		check.Within(t, "the error", before, 0, 0.02)
		check.Within(t, "the error in other units", after, 0.9*before, 1.1*before)
	})
}

func TestRefitRecoversFromFewRows(t *testing.T) {
	check.Long(t)
	f := func(x []float64) float64 { return math.Sin(6*x[0]) + x[1]*x[1] + 0.3*math.Sin(9*x[2]) }
	at, ratio := check.Uniform(99, 600), 1.0
	for seed := range uint64(4) {
		x := check.Uniform(seed, 3*100)
		y := check.Noisy(seed, check.Values(x, 3, f), 0.05)
		var warm, fresh poe.Model
		for _, rows := range []int{12, 20, 100} {
			check.OK(t, warm.Refit(t.Context(), x[:3*rows], y[:rows]))
		}
		check.OK(t, fresh.Fit(t.Context(), x, y))
		ratio = max(ratio, check.Error(&warm, at, 3, f)/check.Error(&fresh, at, 3, f))
	}
	check.Within(t, "the worst ratio of the errors", ratio, 0, 1.2)
}

func TestReadingsHaveTheNoiseOfTheirPlace(t *testing.T) {
	check.Long(t)
	for _, n := range []int{1200, 4000} {
		x := check.Steps(n, 0, 1/float64(n))
		y := check.Values(x, 1, func(x []float64) float64 { return 3 * math.Cos(20*x[0]) })
		var m poe.Model
		check.OK(t, m.Fit(t.Context(), x, slices.Concat(check.Noisy(1, y[:3*n/4], 0.01), check.Noisy(2, y[3*n/4:], 0.5))))
		_, variance := check.Ask(m.PredictReading, []float64{0.1, 0.3, 0.5, 0.6, 0.82, 0.9, 0.97}, 1)
		for i, v := range variance {
			want := []float64{0.01, 0.5}[i/4]
			check.Within(t, fmt.Sprint("with ", n, " rows, the deviation of reading ", i), math.Sqrt(v), want/1.6, want*1.6)
		}
	}
}

func TestFindsACycleAmongOtherInputs(t *testing.T) {
	check.Long(t)
	f := func(x []float64) float64 { return math.Sin(600*x[1]) + 2*x[0]*x[2] }
	x := check.Uniform(1, 3*2000)
	var m poe.Model
	check.OK(t, m.Fit(t.Context(), x, check.Noisy(1, check.Values(x, 3, f), 0.1)))
	check.Within(t, "the error", check.Error(&m, check.Uniform(2, 900), 3, f), 0, 0.12)
}

func TestFindsADailyCycleInAYearWithATrend(t *testing.T) {
	check.Long(t)
	f := func(x []float64) float64 { return x[0]/24 + 5*math.Sin(math.Pi*x[0]/12) }
	x := check.Steps(8760, 0, 1)
	var m poe.Model
	check.OK(t, m.Fit(t.Context(), x, check.Noisy(1, check.Values(x, 1, f), 1)))
	check.Within(t, "the error", check.Error(&m, check.Steps(300, 0.5, 29), 1, f), 0, 0.6)
}

func TestEqualValuesArePredictedExactlyButNotSurely(t *testing.T) {
	var m poe.Model
	check.OK(t, m.Fit(t.Context(), check.Steps(8, 0, 1), slices.Repeat([]float64{500}, 8)))
	mean, variance := check.Ask(m.Predict, []float64{2.5, 100}, 1)
	check.Close(t, "means", mean, []float64{500, 500}, 1e-12)
	check.Within(t, "the deviation far away", math.Sqrt(variance[1]), 50, 5000)
}

// Three of the inputs have no effect until there are many rows, or until all three are looked at together.
func TestFindsInputsThatFewRowsMiss(t *testing.T) {
	check.Long(t)
	f := func(x []float64) float64 { return math.Sin(14*x[0]*x[1]) + math.Abs(x[2]-x[3])*math.Cos(9*x[4]) }
	for seed := range uint64(2) {
		x := check.Uniform(seed, 7*4000)
		var m poe.Model
		check.OK(t, m.Fit(t.Context(), x, check.Noisy(seed, check.Values(x, 7, f), 0.1)))
		check.Within(t, "the error", check.Error(&m, check.Uniform(9, 7*300), 7, f), 0, 0.08)
	}
}

func TestManyRepeatsOfFewPoints(t *testing.T) {
	f := func(x []float64) float64 { return math.Sin(6 * x[0]) }
	x := slices.Repeat(check.Steps(12, 0, 1.0/11), 2000)
	check.Long(t)
	var m poe.Model
	check.OK(t, m.Fit(t.Context(), x, check.Noisy(1, check.Values(x, 1, f), 0.5)))
	check.Within(t, "the error", check.Error(&m, check.Uniform(2, 100), 1, f), 0, 0.04)
	check.Within(t, "the noise's deviation", math.Sqrt(m.Noise()), 0.47, 0.55)
}

// Each large change between neighbouring points of a line is halved again and again. Only a step survives that.
func TestTheMeanHasNoSteps(t *testing.T) {
	m := loadSaved(t, "tree")
	line := func(u float64) []float64 { return []float64{1.4*u - 0.2, 0.1 + 0.7*u} }
	const points = 400
	for k := 0; k < points && (k < 40 || !testing.Short()); k++ {
		from, to := float64(k)/points, float64(k+1)/points
		var mean, variance []float64
		for range 12 {
			middle := (from + to) / 2
			if mean, variance = check.Ask(m.Predict, slices.Concat(line(from), line(middle), line(to)), 2); math.Abs(mean[1]-mean[0]) > math.Abs(mean[2]-mean[1]) {
				to = middle
			} else {
				from = middle
			}
		}
		check.Within(t, "a step, in deviations", math.Abs(mean[2]-mean[0])/math.Sqrt(variance[1]), 0, 0.01)
	}
}

func TestIsUnsureFarFromAFlatRegion(t *testing.T) {
	check.Long(t)
	x := check.Uniform(1, 2*manyRows)
	var m poe.Model
	check.OK(t, m.Fit(t.Context(), x, check.Values(x, 2, func(x []float64) float64 { return max(0, x[0]-0.7) * math.Sin(9*x[1]) })))
	_, variance := check.Ask(m.PredictReading, []float64{0.2, 0.5, -1000, 0.5, math.Inf(-1), 0.5}, 2)
	check.Within(t, "the deviation within it", math.Sqrt(variance[0]), 0, 0.001)
	check.Within(t, "the deviation far away", math.Sqrt(variance[1]), 0.02, 10)
	check.Within(t, "the deviation infinitely far away", math.Sqrt(variance[2]), 0.02, 10)
}

func TestThreadsChangeNothingInTheDefault(t *testing.T) {
	check.Long(t)
	for _, rows := range []int{60, 2 * manyRows} {
		var results [][]float64
		for _, threads := range []int{1, 5} {
			m, _, _ := fitted(t, poe.Options{Threads: threads}, rows, 3)
			results = append(results, check.Predictions(m, check.Uniform(2, 3*600), 3))
		}
		check.Close(t, "predictions", results[1], results[0], 0)
	}
}

func TestGoroutinesShareAModel(t *testing.T) {
	m, at := loadSaved(t, "tree"), check.Uniform(2, 40)
	for x := range slices.Chunk(check.Uniform(3, 2*45), 2) { // after which some experts have to be made
		check.OK(t, m.Add([]float64{x[0] / 10, x[1] / 10}, 0.3))
	}
	results := make([][]float64, 3)
	var group sync.WaitGroup
	for i := range results {
		group.Add(1)
		go func() {
			defer group.Done()
			results[i] = check.Predictions([]*poe.Model{m, m.Clone()}[i/2], at, 2)
		}()
	}
	group.Wait()
	check.Close(t, "predictions", slices.Concat(results[1:]...), slices.Repeat(results[0], 2), 0)
}

func TestAnObservationAddedToTheExpertsShows(t *testing.T) {
	m, _, _ := fitted(t, poe.Options{}, 12, 2)
	far := []float64{9, 9}
	for _, e := range m.Experts() {
		check.OK(t, e.Add(far, 7))
	}
	mean, _ := check.Ask(m.Predict, far, 2)
	check.Close(t, "the mean", mean, []float64{7}, 0.1)
}
