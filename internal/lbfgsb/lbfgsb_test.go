package lbfgsb

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"
)

func rosenbrock(x, grad []float64) float64 {
	clear(grad)
	sum := 0.0
	for i := range len(x) - 1 {
		a, b := x[i+1]-x[i]*x[i], 1-x[i]
		sum += 100*a*a + b*b
		grad[i] -= 400*a*x[i] + 2*b
		grad[i+1] += 200 * a
	}
	return sum
}

func repeat(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }

func TestAgreesWithSciPy(t *testing.T) {
	data, err := os.ReadFile("testdata/scipy-1.10.1.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Start, X     []float64
		Low, High, F float64
		Evaluations  int
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	var m Minimizer
	for i, c := range cases {
		x, n := c.Start, len(c.Start)
		got := m.Minimize(rosenbrock, x, repeat(c.Low, n), repeat(c.High, n), Options{GradientTolerance: 1e-8})
		t.Logf("case %d: %+v; SciPy took %d evaluations", i, got, c.Evaluations)
		if math.Abs(got.Value-c.F) > 1e-10*max(c.F, 1) || 2*got.Evaluations > 3*c.Evaluations {
			t.Errorf("case %d: got %+v, want %v in about %d evaluations", i, got, c.F, c.Evaluations)
		}
		if !near(x, c.X, 1e-6) {
			t.Errorf("case %d: x = %v, want %v", i, x, c.X)
		}
	}
}

func near(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(a, b float64) bool { return math.Abs(a-b) <= tolerance })
}
