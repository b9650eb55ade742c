package check

import (
	"context"
	"encoding"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A Learner is a Regressor with the rest of what gp and poe share.
type Learner interface {
	Regressor
	FitNoisy(ctx context.Context, x, y, noise []float64) error
	PredictReading(mean, variance, x []float64)
	Add(x []float64, y float64) error
	Len() int
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// Noisy returns the values plus normal noise, fixed by the seed.
func Noisy(seed uint64, y []float64, stddev float64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	return Values(y, 1, func(v []float64) float64 { return v[0] + stddev*rng.NormFloat64() })
}

// Steps returns n numbers that start at from, a step apart.
func Steps(n int, from, step float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = from + step*float64(i)
	}
	return x
}

// Ask returns what a Predict method writes for the points x.
func Ask(predict func(mean, variance, x []float64), x []float64, dim int) (mean, variance []float64) {
	mean, variance = make([]float64, len(x)/dim), make([]float64, len(x)/dim)
	predict(mean, variance, x)
	return mean, variance
}

// Error returns the root mean square error of a regressor against f, at the points x.
func Error(r Regressor, x []float64, dim int, f func([]float64) float64) float64 {
	mean, _ := Ask(r.Predict, x, dim)
	total := 0.0
	for i, want := range Values(x, dim, f) {
		total += (mean[i] - want) * (mean[i] - want)
	}
	return math.Sqrt(total / float64(len(mean)))
}

// Within fails the test unless a number lies between two others.
func Within(t testing.TB, what string, got, low, high float64) {
	t.Helper()
	if !(got >= low && got <= high) {
		t.Errorf("%s is %.4g, want %.4g to %.4g", what, got, low, high)
	}
}

// Long skips a test that is too slow for -short, which the emulator and the race detector are run with.
func Long(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("fits many rows")
	}
}

// AwkwardShapes checks ordinary data on which a likelihood has a false peak.
func AwkwardShapes(t *testing.T, r Learner) {
	units, grid := Steps(20, 0, 1.0/19), []float64(nil)
	for i := range 16 {
		grid = append(grid, float64(i%4)/3, float64(i/4)/3)
	}
	for _, c := range []struct {
		name        string
		x           []float64
		dim         int
		f           func(x []float64) float64
		noise       float64
		at          []float64
		mostInError float64
	}{
		{"ten periods", Steps(120, 0, 1), 1, func(x []float64) float64 { return math.Cos(math.Pi * x[0] / 6) }, 0, Steps(100, 10.5, 1), 0.005},
		{"a daily cycle", Steps(480, 0, 1), 1, func(x []float64) float64 { return x[0]/24 + 5*math.Sin(math.Pi*x[0]/12) }, 1, Steps(470, 0.5, 1), 0.6},
		{"a small cycle on a steep trend", Steps(360, 0, 1), 1, func(x []float64) float64 { return x[0]/2 + 2*math.Sin(math.Pi*x[0]/12) }, 1, Steps(350, 0.5, 1), 0.6},
		{"ripples along one input", Uniform(1, 400), 2, func(x []float64) float64 { return x[0] + math.Sin(60*x[1]) }, 0.01, Uniform(2, 200), 0.08},
		{"two clusters", slices.Concat(units, Steps(20, 5000, 1.0/19)), 1, func(x []float64) float64 { return math.Sin(6 * math.Mod(x[0], 5000)) }, 0, []float64{0.25, 5000.6}, 0.005},
		{"a stray input", append(Steps(50, 0, 1.0/49), -1000), 1, func(x []float64) float64 { return math.Sin(12 * max(x[0], 0)) }, 0, Steps(8, 0.13, 0.1), 0.005},
		{"a grid with an idle input", grid, 2, func(x []float64) float64 { return math.Sin(3 * x[0]) }, 0, []float64{0.5, 0.5}, 0.04},
		{"a flat half", Steps(400, 0, 1.0/399), 1, func(x []float64) float64 { return 10 * max(0, x[0]-0.5) }, 0.05, Steps(10, 0.05, 0.1), 0.03},
	} {
		OK(t, r.Fit(t.Context(), c.x, Noisy(1, Values(c.x, c.dim, c.f), c.noise)))
		Within(t, "the error on "+c.name, Error(r, c.at, c.dim, c.f), 0, c.mostInError)
	}

	x, at := Uniform(1, 120), Uniform(2, 400)
	y := Noisy(1, Values(x, 2, Wave), 0.2)
	OK(t, r.Fit(t.Context(), x, y))
	once := Error(r, at, 2, Wave)
	OK(t, r.Fit(t.Context(), slices.Concat(x, x, x[:40]), slices.Concat(y, y, y[:20])))
	Within(t, "the error with copied rows", Error(r, at, 2, Wave), 0, 1.15*once)
	_, variance := Ask(r.PredictReading, at, 2)
	Within(t, "a reading's deviation with copied rows", math.Sqrt(slices.Min(variance)), 0.1, 0.3)

	for _, constant := range []float64{0, 1e-9, 1, 1e6} {
		var rows []float64
		for _, u := range units {
			rows = append(rows, u, constant)
		}
		OK(t, r.Fit(t.Context(), rows, Values(rows, 2, Wave)))
		mean, _ := Ask(r.Predict, []float64{0.3, constant, 0.3, 1.001 * constant}, 2)
		Close(t, "beside a constant input", mean, slices.Repeat([]float64{Wave([]float64{0.3, constant})}, 2), 0.005)
	}
}

// Labels checks, on n rows, a regressor of two inputs whose first is categorical.
func Labels(t *testing.T, r Regressor, n int) {
	offsets := []float64{0, 2, -1, 0.5, -2}
	f := func(x []float64) float64 { return offsets[int(x[0])] + math.Sin(5*x[1]) }
	relabel := func(x []float64, label func(float64) float64) []float64 {
		x = slices.Clone(x)
		for i := 0; i < len(x); i += 2 {
			x[i] = label(x[i])
		}
		return x
	}
	five := func(u float64) float64 { return math.Floor(5 * u) }
	x, at := relabel(Uniform(1, 2*n), five), append(relabel(Uniform(2, 60), five), 7, 0.3)
	y := Noisy(1, Values(x, 2, f), 0.02)
	OK(t, r.Fit(t.Context(), x, y))
	Within(t, "the error", Error(r, at[:60], 2, f), 0, 0.1)
	mean, variance := Ask(r.Predict, at, 2)
	Within(t, "the deviation at a new label", math.Sqrt(variance[30]), 0.3, 5)

	others := func(v float64) float64 { return []float64{3e-15, 1e90, 0, -4, 2e-15, 0, 0, 1e-300}[int(v)] }
	OK(t, r.Fit(t.Context(), relabel(x, others), y))
	again, _ := Ask(r.Predict, relabel(at, others), 2)
	Close(t, "with other numbers for the labels", again, mean, 1e-9)
}

// Outliers checks, on n rows, that a robust regressor loses little to them.
func Outliers(t *testing.T, r Learner, n int) {
	x, at := Uniform(1, 2*n), Uniform(2, 400)
	y := Noisy(1, Values(x, 2, Wave), 0.05)
	OK(t, r.Fit(t.Context(), x, y))
	clean := Error(r, at, 2, Wave)
	for i := 0; i < n; i += 12 {
		y[i] += []float64{1, 4, -2, 1e9}[i/12%4]
	}
	OK(t, r.Fit(t.Context(), x, y))
	Within(t, "the error", Error(r, at, 2, Wave), 0, 1.5*clean)
	_, variance := Ask(r.PredictReading, at, 2)
	slices.Sort(variance)
	Within(t, "a reading's median deviation", math.Sqrt(variance[100]), 0.035, 0.075)
	OK(t, r.Add([]float64{0.5, 0.5}, 50))
	Within(t, "the error at an added outlier", Error(r, []float64{0.5, 0.5}, 2, Wave), 0, 0.06)
}

// KnownNoise checks, on n rows, that values count by their known noise, and that readings nearby have it.
func KnownNoise(t *testing.T, r Learner, n int) {
	x, at := Uniform(1, 2*n), Uniform(2, 400)
	y, noise := Noisy(1, Values(x, 2, Wave), 0.02), make([]float64, n)
	for i, e := range Noisy(2, noise, 2) {
		if x[2*i] > 0.5 && i%2 == 0 {
			y[i], noise[i] = y[i]+e, 4
		}
	}
	OK(t, r.FitNoisy(t.Context(), x, y, noise))
	Within(t, "the error", Error(r, at, 2, Wave), 0, 0.03)
	_, variance := Ask(r.PredictReading, []float64{0.05, 0.5, 0.8, 0.5}, 2)
	Within(t, "a reading's deviation among exact values", math.Sqrt(variance[0]), 0.01, 0.2)
	Within(t, "a reading's deviation among noisy values", math.Sqrt(variance[1]), 0.4, 2.5)
	for _, bad := range [][]float64{nil, noise[1:], append(noise[1:], -1), slices.Repeat([]float64{math.NaN()}, n)} {
		if r.FitNoisy(t.Context(), x, y, bad) == nil || r.Len() != n {
			t.Errorf("no error for %d bad variances, or the data are gone", len(bad))
		}
	}
}
