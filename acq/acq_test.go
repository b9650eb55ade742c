package acq

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

func within(got, want, relative float64) bool {
	return got == want || math.Abs(got-want) <= relative*math.Abs(want)
}

func TestAgreesWithMpmath(t *testing.T) {
	data, err := os.ReadFile("testdata/mpmath.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Z, MES float64
		LogEI  float64 `json:"log_ei"`
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%d cases, error %v", len(cases), err)
	}
	for _, c := range cases {
		for _, stddev := range []float64{1, 0x1p-300, 0x1p300} {
			variance, gap := stddev*stddev, c.Z*stddev
			if got, want := LogEI(0, variance, gap), c.LogEI+math.Log(stddev); !within(got, want, 1e-12) {
				t.Errorf("LogEI at z = %v, stddev %v: %v, want %v", c.Z, stddev, got, want)
			}
			if got := MES(gap, variance, []float64{0, 0}); !within(got, c.MES, 1e-11) {
				t.Errorf("MES at z = %v, stddev %v: %v, want %v", c.Z, stddev, got, c.MES)
			}
		}
	}
}

func TestTailMatchesTheErrorFunction(t *testing.T) {
	for z := -5.0; z > -35; z -= 0.125 {
		if got, want := LogPI(1, 4, 1+2*z), math.Log(math.Erfc(-z/math.Sqrt2)/2); !within(got, want, 1e-14) {
			t.Errorf("LogPI at z = %v: %v, want %v", z, got, want)
		}
		if got, want := LogEI(0, 1, z), math.Log(density(z)+z*distribution(z)); !within(got, want, 1e-11) {
			t.Errorf("LogEI at z = %v: %v, want %v", z, got, want)
		}
	}
	if got, want := LogPI(0, 1, 10), -math.Erfc(10/math.Sqrt2)/2; !within(got, want, 1e-13) {
		t.Errorf("LogPI at z = 10: %v, want %v", got, want)
	}
}

var gradients = map[string]func(mean, variance, limit float64) (float64, float64, float64){
	"LogEI": LogEIGradient, "LogPI": LogPIGradient,
}

func TestGradientsMatchDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, f := range gradients {
		value := func(mean, variance float64) float64 { v, _, _ := f(mean, variance, 0); return v }
		for range 2000 {
			variance := math.Exp(3 * rng.NormFloat64())
			mean := (math.Exp(7*rng.Float64()) - 4) * math.Sqrt(variance)
			_, dMean, dVariance := f(mean, variance, 0)
			h, k := 1e-5*math.Sqrt(variance), 1e-5*variance
			wantMean := (value(mean+h, variance) - value(mean-h, variance)) / (2 * h)
			wantVariance := (value(mean, variance+k) - value(mean, variance-k)) / (2 * k)
			if !within(dMean, wantMean, 1e-5) || !within(dVariance, wantVariance, 1e-5) {
				t.Fatalf("%s(%v, %v): gradient %v, %v; want %v, %v", name, mean, variance, dMean, dVariance, wantMean, wantVariance)
			}
		}
	}
}

func TestKnownValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	never := math.Inf(-1)
	for _, v := range []float64{0, -1e-18} {
		got := []float64{
			LogEI(1, v, 3), LogEI(3, v, 3), LogEI(4, v, 3), LogPI(1, v, 3), LogPI(3, v, 3), LogPI(4, v, 3),
			LCB(1, v, 2), TS(1, v, rng), MES(1, v, []float64{0, 1, 2}),
		}
		if want := []float64{math.Ln2, never, never, 0, 0, never, 1, 1, 0}; !slices.Equal(got, want) {
			t.Errorf("variance %v: got %v, want %v", v, got, want)
		}
	}
}

func TestExtremesGiveNoNaN(t *testing.T) {
	sizes := []float64{0, 5e-324, 1e-300, 1e-150, 1e-20, 1, 1e20, 1e150, 1e300}
	for _, variance := range sizes {
		for _, size := range sizes {
			for _, mean := range []float64{size, -size} {
				for name, f := range gradients {
					if a, b, c := f(mean, variance, 0); math.IsNaN(a) || math.IsNaN(b) || math.IsNaN(c) || b > 0 {
						t.Errorf("%s(%v, %v) = %v, %v, %v", name, mean, variance, a, b, c)
					}
				}
				if got := MES(mean, variance, []float64{0}); !(got >= 0) {
					t.Errorf("MES(%v, %v) = %v", mean, variance, got)
				}
			}
		}
	}
}

func TestThompsonDrawsAverageToTheExpectedImprovement(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	const n = 100_000
	gain := 0.0
	for range n {
		gain += max(2-TS(3, 9, rng), 0) / n
	}
	if want := math.Exp(LogEI(3, 9, 2)); !within(gain, want, 0.02) {
		t.Errorf("mean improvement %v, want %v", gain, want)
	}
}

func TestSampledMinimaHaveTheTrueQuartiles(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	draws := make([]float64, 20_000)
	for _, n := range []int{1, 2, 50, 10_000} {
		for _, spread := range []float64{0, 1, 5} {
			for _, scale := range []float64{1e-100, 1, 1e100} {
				mean, variance := make([]float64, n), make([]float64, n)
				for i := range mean {
					mean[i] = scale * (7 + spread*rng.NormFloat64())
					variance[i] = scale * scale * math.Exp(spread*rng.NormFloat64())
				}
				SampleMinima(draws, mean, variance, rng)
				slices.Sort(draws)
				trueShare := func(shareOfDraws float64) float64 {
					y, above := draws[int(shareOfDraws*float64(len(draws)))], 0.0
					for i := range mean {
						above += LogPI(-mean[i], variance[i], -y)
					}
					return -math.Expm1(above)
				}
				for _, q := range []float64{0.25, 0.75} {
					if low, high := trueShare(q-0.015), trueShare(q+0.015); !(low < q && q < high) {
						t.Errorf("n %d, spread %v, scale %v: draws near quantile %v are the true %v to %v", n, spread, scale, q, low, high)
					}
				}
			}
		}
	}
}

func TestKnownValuesCapTheSampledMinima(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	draws := make([]float64, 100)
	SampleMinima(draws, []float64{3, 2}, []float64{0, 0}, rng)
	if slices.Min(draws) != 2 || slices.Max(draws) != 2 {
		t.Errorf("without variance: draws from %v to %v, want 2", slices.Min(draws), slices.Max(draws))
	}
	mean, variance := []float64{2, 2}, []float64{0, 1}
	allocations := testing.AllocsPerRun(1, func() { SampleMinima(draws, mean, variance, rng) })
	if slices.Min(draws) > 1 || slices.Max(draws) != 2 || allocations != 0 {
		t.Errorf("draws from %v to %v, with %v allocations", slices.Min(draws), slices.Max(draws), allocations)
	}
}
