package lbfgsb

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/numeric/floats"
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

// A problem is a random convex quadratic in a box with open, closed and
// zero-width ranges.
type problem struct {
	hessian                  [][]float64
	centre, start, low, high []float64
}

func randomProblem(rng *rand.Rand, n int) problem {
	draw := func() []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = 2 * rng.NormFloat64()
		}
		return v
	}
	p := problem{centre: draw(), start: draw(), low: draw(), high: draw()}
	var root [][]float64
	for i := range n {
		root = append(root, draw())
		p.high[i] = p.low[i] + 3*math.Abs(p.high[i])
		switch rng.IntN(8) {
		case 0:
			p.high[i] = p.low[i]
		case 1:
			p.high[i] = math.Inf(1)
		case 2, 3:
			p.low[i], p.high[i] = math.Inf(-1), math.Inf(1)
		}
	}
	for i := range n {
		row := make([]float64, n)
		for j := range row {
			row[j] = floats.Dot(root[i], root[j]) / float64(n)
		}
		row[i] += 0.1
		p.hessian = append(p.hessian, row)
	}
	return p
}

func (p problem) eval(x, grad []float64) float64 {
	offset := slices.Clone(x)
	floats.AddScaled(offset, -1, p.centre)
	for i, row := range p.hessian {
		grad[i] = floats.Dot(row, offset)
	}
	return floats.Dot(offset, grad) / 2
}

func TestReachesTheOptimalityConditions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var m Minimizer
	for trial := range 300 {
		p := randomProblem(rng, 1+rng.IntN(30))
		x, grad := p.start, make([]float64, len(p.start))
		got := m.Minimize(func(x, grad []float64) float64 {
			for i, v := range x {
				if !(p.low[i] <= v && v <= p.high[i]) {
					t.Fatalf("trial %d: evaluated at %v, outside [%v, %v]", trial, v, p.low[i], p.high[i])
				}
			}
			return p.eval(x, grad)
		}, x, p.low, p.high, Options{Memory: rng.IntN(8)})
		if value := p.eval(x, grad); value != got.Value || got.Evaluations > 500 {
			t.Fatalf("trial %d: %+v, and the value at x is %v", trial, got, value)
		}
		for i := range x {
			if step := clamp(x[i]-grad[i], p.low[i], p.high[i]) - x[i]; math.Abs(step) > 1e-4 {
				t.Fatalf("trial %d: %+v, but variable %d can still move by %v", trial, got, i, step)
			}
		}
	}
}

func TestEvaluationCapIsHardAndKeepsTheBest(t *testing.T) {
	var m Minimizer
	for limit := 1; limit < 40; limit++ {
		for _, reason := range []Reason{EvaluationLimit, Stopped} {
			calls, best := 0, math.Inf(1)
			o := Options{MaxEvaluations: limit}
			if reason == Stopped {
				o = Options{Stop: func() bool { return calls == limit }}
			}
			x := []float64{-1.2, 1}
			got := m.Minimize(func(x, grad []float64) float64 {
				value := rosenbrock(x, grad)
				calls, best = calls+1, min(best, value)
				return value
			}, x, repeat(-5, 2), repeat(5, 2), o)
			if want := (Result{best, limit, reason}); got != want || calls != limit || rosenbrock(x, make([]float64, 2)) != best {
				t.Fatalf("got %+v after %d calls, want %+v", got, calls, want)
			}
		}
	}
}

func TestBacksOffFromNonFiniteValues(t *testing.T) {
	for name, bad := range map[string]struct{ value, grad float64 }{
		"NaN": {math.NaN(), 0}, "+Inf": {math.Inf(1), 0}, "-Inf": {math.Inf(-1), 0}, "gradient": {0, math.NaN()},
	} {
		f := func(x, grad []float64) float64 {
			if math.Hypot(x[0], x[1]) > 1.6 {
				grad[0], grad[1] = bad.grad, bad.grad
				return bad.value
			}
			return rosenbrock(x, grad)
		}
		var m Minimizer
		x, low, high := []float64{-1.2, 1}, repeat(-1e3, 2), repeat(1e3, 2)
		if got := m.Minimize(f, x, low, high, Options{}); !near(x, repeat(1, 2), 1e-5) {
			t.Errorf("%s: ended at %v with %+v", name, x, got)
		}
		x = []float64{2e3, 3}
		if got := m.Minimize(f, x, low, high, Options{}); got.Reason != NotFinite || got.Evaluations != 1 || x[0] != 1e3 {
			t.Errorf("%s at the start: ended at %v with %+v", name, x, got)
		}
	}
}

func TestFirstStepIsBounded(t *testing.T) {
	for _, bound := range []float64{5, math.Inf(1)} {
		var last []float64
		new(Minimizer).Minimize(func(x, grad []float64) float64 {
			last = slices.Clone(x)
			return rosenbrock(x, grad)
		}, []float64{-1.2, 1}, repeat(-bound, 2), repeat(bound, 2), Options{FirstStep: 0.01, MaxEvaluations: 2})
		if length := math.Hypot(last[0]+1.2, last[1]-1); math.Abs(length-0.01) > 1e-12 {
			t.Errorf("bound %v: first step of %v, want 0.01", bound, length)
		}
	}
}

func TestValuesOfAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-9, 1e-3, 1e6, 1e30} {
		x := []float64{0.2, 0.7}
		got := new(Minimizer).Minimize(func(x, grad []float64) float64 {
			value := rosenbrock(x, grad)
			grad[0], grad[1] = scale*grad[0], scale*grad[1]
			return scale * value
		}, x, repeat(-2, 2), repeat(2, 2), Options{})
		if !near(x, repeat(1, 2), 1e-6) {
			t.Errorf("scale %v: ended at %v with %+v", scale, x, got)
		}
	}
}

func TestReasons(t *testing.T) {
	slope := func(x, grad []float64) float64 { grad[0], grad[1] = 1e-3, -1e-3; return (x[0] - x[1]) / 1e3 }
	lying := func(x, grad []float64) float64 { grad[0], grad[1] = 1, 1; return -x[0] }
	for _, c := range []struct {
		f    func(x, grad []float64) float64
		o    Options
		want Reason
		at   []float64
	}{
		{slope, Options{}, SmallGradient, []float64{-0.7, 2.3}},
		{lying, Options{}, Stalled, []float64{0.1, 0.3}},
		{rosenbrock, Options{ValueTolerance: 1e-3}, SmallDecrease, nil},
	} {
		x := []float64{0.1, 0.3}
		got := new(Minimizer).Minimize(c.f, x, repeat(-0.7, 2), repeat(2.3, 2), c.o)
		if got.Reason != c.want || c.at != nil && !slices.Equal(x, c.at) {
			t.Errorf("ended at %v with %+v, want %v at %v", x, got, c.want, c.at)
		}
	}
}

func TestReuseAllocatesNothingAndChangesNothing(t *testing.T) {
	x, low, high := make([]float64, 25), repeat(-1, 25), repeat(0.8, 25)
	want := new(Minimizer).Minimize(rosenbrock, x, low, high, Options{})
	var m Minimizer
	allocations := testing.AllocsPerRun(3, func() {
		clear(x)
		m.Minimize(rosenbrock, x[:3], low[:3], high[:3], Options{Memory: 3})
		clear(x)
		if got := m.Minimize(rosenbrock, x, low, high, Options{}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
