package testfunc

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
)

func named(t *testing.T, name string) Function {
	t.Helper()
	f, err := ByName(name)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func everyName() []string {
	names := slices.Collect(maps.Keys(fixed))
	for family := range scalable {
		names = append(names, family+"-2", family+"-7")
	}
	slices.Sort(names)
	return append(names, "ellipsoid-1", "levy-1", "sharp-ridge-1", "dixon-price-100")
}

func agree(got, want float64) bool { return math.Abs(got-want) <= 1e-12*max(math.Abs(want), 1) }

func feasible(f Function, x []float64) bool {
	return f.Constraints == nil || slices.Max(f.Constraints(x)) <= 0
}

func TestAgreesWithNumPy(t *testing.T) {
	data, err := os.ReadFile("testdata/numpy.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name string
		X    []float64
		F    float64
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	for _, c := range cases {
		if got := named(t, fmt.Sprint(c.Name, "-", len(c.X))).Eval(c.X); !agree(got, c.F) {
			t.Errorf("%s(%v) = %v, want %v", c.Name, c.X, got, c.F)
		}
	}
}

func TestValuesFromTheFormulas(t *testing.T) {
	h := named(t, "hartmann-6").Eval(repeat(0.3, 6))
	for _, c := range []struct {
		name string
		x    []float64
		want float64
	}{
		{"sphere-2", []float64{3, -4}, 25},
		{"ellipsoid-3", []float64{3, 2, 1}, 9 + 400 + 1e4},
		{"zakharov-2", []float64{2, 1}, 5 + 4 + 16},
		{"dixon-price-3", []float64{3, 1, 2}, 4 + 2*1 + 3*49},
		{"different-powers-3", []float64{3, -2, 2}, math.Sqrt(9 + 16 + 64)},
		{"sharp-ridge-3", []float64{2, 3, 4}, 504},
		{"abs-sum-2", []float64{-1.5, 2}, 3.5},
		{"step-3", []float64{0.4, -1.6, 2.5}, 13},
		{"griewank-1", []float64{math.Pi}, 2 + math.Pi*math.Pi/4000},
		{"schwefel-2", []float64{0, 0}, 837.9657745448674},
		{"six-hump-camel-2", []float64{1, 1}, 97.0 / 30},
		{"int-rosenbrock-6", []float64{1, 1, 1, 0.9, 1.2, 2.3}, 100},
		{"choice-hartmann-8", append(repeat(0.3, 6), 3, 4), 0.5*h + 0.6},
		{"padded-hartmann-50", append(repeat(0.3, 6), repeat(0.9, 44)...), h},
	} {
		if got := named(t, c.name).Eval(c.x); !agree(got, c.want) {
			t.Errorf("%s(%v) = %v, want %v", c.name, c.x, got, c.want)
		}
	}
}

func TestMinimaMatchThePublishedFigures(t *testing.T) {
	for name, want := range map[string]string{
		"pressure-vessel-4": "6059.714", "spring-3": "0.012665", "speed-reducer-7": "2994.471",
		"eggholder-2": "-959.6407", "shubert-2": "-186.7309", "branin-2": "0.397887",
		"hartmann-3": "-3.86278", "hartmann-6": "-3.32237", "shekel-4": "-10.5364",
		"michalewicz-5": "-4.687658", "six-hump-camel-2": "-1.0316",
	} {
		f := named(t, name)
		_, decimals, _ := strings.Cut(want, ".")
		if got := fmt.Sprintf("%.*f", len(decimals), f.Eval(f.Minimizer)); got != want {
			t.Errorf("%s: %s at the minimiser, want %s", name, got, want)
		}
	}
}

// checkMinimum probes the whole box, and clouds of every size round the
// minimiser, for a feasible value below the minimum.
func checkMinimum(t *testing.T, f Function, rng *rand.Rand) {
	t.Helper()
	if got := f.Eval(f.Minimizer); !agree(got, f.Minimum) || !feasible(f, f.Minimizer) {
		t.Fatalf("at the minimiser: value %v, feasible %v; want %v", got, feasible(f, f.Minimizer), f.Minimum)
	}
	for i, v := range f.Minimizer {
		if v < f.Low[i] || v > f.High[i] || f.round(i, v) != v {
			t.Fatalf("coordinate %d of the minimiser, %v, is not allowed", i, v)
		}
	}
	x := make([]float64, f.Dim())
	for probe := range 1000 {
		radius := math.Pow(10, -8*rng.Float64())
		for i := range x {
			width := f.High[i] - f.Low[i]
			x[i] = f.Low[i] + width*rng.Float64()
			if probe%2 == 0 {
				x[i] = min(max(f.Minimizer[i]+radius*width*rng.NormFloat64(), f.Low[i]), f.High[i])
			}
		}
		before := slices.Clone(x)
		if got := f.Eval(x); !(got >= f.Minimum) && !agree(got, f.Minimum) && feasible(f, x) {
			t.Fatalf("value %v at %v is below the minimum %v", got, x, f.Minimum)
		}
		if !slices.Equal(x, before) {
			t.Fatal("the input was changed")
		}
	}
}

func TestMinimumIsTheMinimum(t *testing.T) {
	for _, name := range everyName() {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			f := named(t, name)
			for _, g := range []Function{f, f.Shifted(rng), f.Rotated(rng), f.Shifted(rng).Rotated(rng), f.Rotated(rng).Shifted(rng)} {
				if g.Name != name {
					t.Errorf("named %q", g.Name)
				}
				checkMinimum(t, g, rng)
			}
		})
	}
}

func TestMovingKeepsTheMinimumOfACallersFunction(t *testing.T) {
	slope := Function{
		Low: repeat(0, 2), High: repeat(1, 2), Minimizer: repeat(0, 2),
		Eval: func(x []float64) float64 { return x[0] + x[1] },
	}
	rng := rand.New(rand.NewPCG(3, 4))
	checkMinimum(t, slope.Shifted(rng), rng)
	checkMinimum(t, slope.Shifted(rng).Rotated(rng), rng)
}

func TestShiftedTranslatesIntoTheInnerBox(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, name := range []string{"rastrigin-3", "int-rosenbrock-6", "pressure-vessel-4"} {
		f := named(t, name)
		lowest, highest := 1.0, 0.0
		for range 200 {
			g := f.Shifted(rng)
			for i, v := range g.Minimizer {
				share := (v - f.Low[i]) / (f.High[i] - f.Low[i])
				lowest, highest = min(lowest, share), max(highest, share)
			}
			x, y := slices.Clone(f.Minimizer), slices.Clone(g.Minimizer)
			x[2], y[2] = x[2]+0.3, y[2]+0.3
			if !agree(g.Eval(y), f.Eval(x)) {
				t.Fatalf("%s: %v beside the shifted minimiser, want %v", name, g.Eval(y), f.Eval(x))
			}
		}
		if lowest < 0.1 || lowest > 0.12 || highest < 0.88 || highest > 0.9 {
			t.Errorf("%s: minimisers cover %v to %v of the range, want 0.1 to 0.9", name, lowest, highest)
		}
	}
}

func TestRotatedKeepsDistancesAndMixesAxes(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	x := []float64{1, -2, 3, 0, 4}
	if got := named(t, "sphere-5").Rotated(rng).Eval(x); !agree(got, 30) {
		t.Errorf("rotated sphere = %v, want 30", got)
	}
	if got := named(t, "abs-sum-5").Rotated(rng).Eval([]float64{1, 0, 0, 0, 0}); got < 1.1 {
		t.Errorf("an axis is still an axis: its 1-norm is %v", got)
	}
}

func TestNoisyAddsTheStatedNoiseFromManyGoroutines(t *testing.T) {
	f := named(t, "sphere-1").Noisy(0.5, rand.New(rand.NewPCG(9, 10)))
	noise := make([]float64, 8000)
	var wg sync.WaitGroup
	for part := range slices.Chunk(noise, 1000) {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for i := range part {
				part[i] = f.Eval([]float64{2}) - 4
			}
		}()
	}
	wg.Wait()
	mean := 0.0
	for _, v := range noise {
		mean += v / 8000
	}
	if stddev := math.Sqrt(sphere(noise) / 8000); math.Abs(mean) > 0.02 || math.Abs(stddev-0.5) > 0.02 {
		t.Errorf("noise has mean %v and standard deviation %v, want 0 and 0.5", mean, stddev)
	}
}

func TestPaperHas47DistinctFunctions(t *testing.T) {
	seen := map[string]bool{}
	for _, f := range Paper() {
		seen[f.Name] = true
		if g := named(t, f.Name); g.Eval(g.High) != f.Eval(f.High) {
			t.Errorf("%s differs from the function of that name", f.Name)
		}
	}
	if len(seen) != 47 {
		t.Errorf("%d functions", len(seen))
	}
}

func TestBadNames(t *testing.T) {
	for name, want := range map[string]string{
		"": "unknown", "levy": "levy-N", "branin-3": "branin-2", "levy--1": "unknown",
		"levy-0": "from 1", "levy-x": "whole number", "levy-05": "whole number",
		"rosenbrock-1": "from 2", "levy-99999999999": "whole number",
	} {
		if _, err := ByName(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("ByName(%q): error %v, want one with %q", name, err, want)
		}
	}
}

func TestWrongLengthPanics(t *testing.T) {
	defer func() {
		if got := recover(); got != "testfunc: levy-5 got 4 inputs" {
			t.Errorf("recovered %v", got)
		}
	}()
	named(t, "levy-5").Eval(make([]float64, 4))
}
