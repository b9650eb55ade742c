package gp_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/kernel"
	"github.com/bopro-go/bopro/linalg"
)

func TestRegression(t *testing.T) { check.Regression(t, new(gp.Model)) }

func TestAgainstScikitLearn(t *testing.T) {
	kinds := map[string]kernel.Kind{"matern52": kernel.Matern52, "matern32": kernel.Matern32, "rbf": kernel.RBF}
	for _, p := range check.JSON[[]check.Process](t, "testdata/scikit-learn.json") {
		m := gp.Model{Options: gp.Options{Kernel: kinds[p.Kernel]}}
		check.OK(t, m.Condition(gp.Hyper{Mean: p.Mean, Variance: p.Variance, Noise: p.Noise, LengthScales: p.LengthScales}, slices.Concat(p.X...), p.Y))
		g := m.LogLikelihoodGradient()
		check.Close(t, "likelihood and gradient",
			append([]float64{m.LogLikelihood(), g.Mean, g.Variance, g.Noise}, g.LengthScales...),
			append([]float64{p.LogLikelihood, p.ByMean, p.ByVariance, p.ByNoise}, p.ByLengthScales...), 1e-9)
		check.Close(t, "posterior", posterior(&m, slices.Concat(p.Queries...), len(p.LengthScales)), slices.Concat(p.PosteriorMean, p.LatentVariance), 1e-9)
	}
}

// posterior returns the means, then the variances.
func posterior(m *gp.Model, x []float64, dim int) []float64 {
	n := len(x) / dim
	out := make([]float64, 2*n)
	m.Predict(out[:n], out[n:], x)
	return out
}

func hyper(share float64) gp.Hyper {
	return gp.Hyper{Mean: 0.2, Variance: 1.3, Noise: 0.01, LengthScales: []float64{0.4, 0.7, 1.5}, AdditiveShare: share, AdditiveRange: 0.6}
}

func conditioned(t testing.TB, h gp.Hyper, n int) (m *gp.Model, x, y []float64) {
	m, x = new(gp.Model), check.Uniform(1, 3*n)
	y = check.Values(x, 3, check.Wave)
	check.OK(t, m.Condition(h, x, y))
	return m, x, y
}

func TestAdditiveGradientMatchesDifferences(t *testing.T) {
	const step = 1e-5
	m, _, _ := conditioned(t, hyper(0.4), 53)
	g := m.LogLikelihoodGradient()
	for name, c := range map[string]struct {
		got  float64
		move func(h *gp.Hyper, by float64)
	}{
		"share":        {g.AdditiveShare, func(h *gp.Hyper, by float64) { h.AdditiveShare += by }},
		"range":        {g.AdditiveRange, func(h *gp.Hyper, by float64) { h.AdditiveRange *= math.Exp(by) }},
		"variance":     {g.Variance, func(h *gp.Hyper, by float64) { h.Variance *= math.Exp(by) }},
		"length scale": {g.LengthScales[1], func(h *gp.Hyper, by float64) { h.LengthScales[1] *= math.Exp(by) }},
	} {
		at := func(by float64) float64 {
			h := hyper(0.4)
			c.move(&h, by)
			m, _, _ := conditioned(t, h, 53)
			return m.LogLikelihood()
		}
		check.Close(t, name, []float64{c.got}, []float64{(at(step) - at(-step)) / (2 * step)}, 1e-6)
	}
}

func TestPredictGradientMatchesDifferences(t *testing.T) {
	const step = 1e-6
	for _, share := range []float64{0, 0.4, 1} {
		m, _, _ := conditioned(t, hyper(share), 53)
		for x := range slices.Chunk(check.Uniform(2, 15), 3) {
			dMean, dVariance := make([]float64, 3), make([]float64, 3)
			mean, variance := m.PredictGradient(dMean, dVariance, x)
			check.Close(t, "value", []float64{mean, variance}, posterior(m, x, 3), 1e-11)
			for d := range x {
				pair := slices.Concat(x, x)
				pair[d], pair[3+d] = x[d]+step, x[d]-step
				p := posterior(m, pair, 3)
				check.Close(t, "gradient", []float64{dMean[d], dVariance[d]}, []float64{(p[0] - p[1]) / (2 * step), (p[2] - p[3]) / (2 * step)}, 1e-6)
			}
		}
	}
}

func TestAddAndTruncateMatchCondition(t *testing.T) {
	at := check.Uniform(2, 15)
	for _, share := range []float64{0, 0.4} {
		whole, x, y := conditioned(t, hyper(share), 55)
		for _, n := range []int{1, 24, 31} {
			m, _, _ := conditioned(t, hyper(share), n)
			before := posterior(m, at, 3)
			for range 2 {
				for i := n; i < len(y); i++ {
					check.OK(t, m.Add(x[3*i:][:3], y[i]))
				}
				check.Close(t, "extended", posterior(m, at, 3), posterior(whole, at, 3), 1e-10)
				m.Truncate(n)
				check.Close(t, "truncated", posterior(m, at, 3), before, 1e-12)
			}
		}
	}
}

func TestLeaveOneOutMatchesLeavingOut(t *testing.T) {
	m, x, y := conditioned(t, hyper(0.3), 29)
	mean, variance := make([]float64, 29), make([]float64, 29)
	m.LeaveOneOut(mean, variance)
	for i := range y {
		var rest gp.Model
		check.OK(t, rest.Condition(hyper(0.3), slices.Concat(x[:3*i], x[3*i+3:]), slices.Concat(y[:i], y[i+1:])))
		check.Close(t, "left out", []float64{mean[i], variance[i]}, posterior(&rest, x[3*i:][:3], 3), 1e-10)
	}
}

func TestSetValuesMaximisesOverMeanAndVariance(t *testing.T) {
	m, _, _ := conditioned(t, hyper(0), 40)
	check.OK(t, m.SetValues(check.Uniform(3, 40)))
	g, h := m.LogLikelihoodGradient(), m.Hyper()
	check.Close(t, "gradient and ratio", []float64{g.Mean, g.Variance + g.Noise, h.Noise / h.Variance}, []float64{0, 0, 0.01 / 1.3}, 1e-9)
}

func TestFitFindsNoiseAndRelevance(t *testing.T) {
	m, x, y := conditioned(t, hyper(0), 150)
	for i, u := range check.Uniform(4, len(y)) {
		y[i] += 0.1 * math.Sqrt(12) * (u - 0.5)
	}
	check.OK(t, m.Fit(t.Context(), x, y))
	h := m.Hyper()
	if sd := math.Sqrt(h.Noise); sd < 0.08 || sd > 0.12 || h.LengthScales[2] < 5*h.LengthScales[0] {
		t.Errorf("fitted %+v", h)
	}

	evaluations := 0
	m.Options.Prior = func(gp.Hyper, *gp.Hyper) float64 { evaluations++; return 0 }
	best := m.LogLikelihood()
	check.OK(t, m.FitFrom(t.Context(), h, x, y))
	if evaluations > 8 || m.LogLikelihood() < best-1e-6 {
		t.Errorf("a warm start took %d evaluations from %v to %v", evaluations, best, m.LogLikelihood())
	}

	m.Options.Prior = func(h gp.Hyper, g *gp.Hyper) float64 {
		l := math.Log(h.LengthScales[2])
		g.LengthScales[2] -= 1e4 * l
		return -1e4 * l * l / 2
	}
	check.OK(t, m.Fit(t.Context(), x, y))
	check.Close(t, "length scale under a tight prior", m.Hyper().LengthScales[2:], []float64{1}, 0.02)
}

func TestFitFindsAdditiveStructure(t *testing.T) {
	f := func(x []float64) float64 { return math.Sin(20*x[0]) + math.Cos(17*x[1]) + math.Sin(15*x[2]) }
	x, at := check.Uniform(1, 3*90), check.Uniform(2, 30)
	var m gp.Model
	check.OK(t, m.FitFrom(t.Context(), hyper(0.5), x, check.Values(x, 3, f)))
	check.Close(t, "mean", posterior(&m, at, 3)[:10], check.Values(at, 3, f), 0.05)
}

func TestBadSettingsAreErrors(t *testing.T) {
	x, y := make([]float64, 6), []float64{0, 1}
	var m gp.Model
	for i, spoil := range []func(*gp.Hyper){
		func(h *gp.Hyper) { h.LengthScales = nil }, func(h *gp.Hyper) { h.LengthScales[1] = 0 },
		func(h *gp.Hyper) { h.Mean = math.NaN() }, func(h *gp.Hyper) { h.Variance = 0 }, func(h *gp.Hyper) { h.Noise = -1 },
		func(h *gp.Hyper) { h.AdditiveShare = 2 }, func(h *gp.Hyper) { h.AdditiveRange = 0 },
	} {
		h := hyper(0.5)
		if spoil(&h); m.Condition(h, x, y) == nil {
			t.Errorf("case %d: no error", i)
		}
	}
	h := hyper(0)
	h.Noise = 0
	var pivot *linalg.PivotError
	if err := m.Condition(h, x, y); !errors.As(err, &pivot) || pivot.Pivot != 1 {
		t.Errorf("a repeated point without noise: %v", err)
	}
	check.OK(t, m.FitFrom(t.Context(), h, x, y))
	for _, o := range []gp.Options{{Kernel: 9}, {MinNoise: -1}, {Tolerance: math.NaN()}} {
		if m.Options = o; m.Fit(t.Context(), x, y) == nil {
			t.Errorf("%+v: no error", o)
		}
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	m, x, y := conditioned(t, hyper(0.4), 30)
	out, h, ctx := make([]float64, 60), hyper(0.4), t.Context()
	check.NoAllocations(t, func() {
		check.OK(t, m.FitFrom(ctx, h, x, y))
		m.Predict(out[:30], out[30:], x)
		m.PredictGradient(out[:3], out[3:6], x[:3])
		m.Truncate(29)
		check.OK(t, m.Add(x[87:], y[29]))
	})
}

func BenchmarkFit(b *testing.B) {
	x := check.Uniform(1, 200*10)
	y := check.Values(x, 10, check.Wave)
	m := gp.Model{Options: gp.Options{MaxEvaluations: 20}}
	for b.Loop() {
		if err := m.Fit(b.Context(), x, y); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPredict(b *testing.B) {
	x, at, out := check.Uniform(1, 200*10), check.Uniform(2, 1000*10), make([]float64, 2000)
	var m gp.Model
	check.OK(b, m.Condition(gp.Hyper{Variance: 1, Noise: 0.01, LengthScales: slices.Repeat([]float64{0.8}, 10)}, x, check.Values(x, 10, check.Wave)))
	for b.Loop() {
		m.Predict(out[:1000], out[1000:], at)
	}
}

func Example() {
	var x, y []float64
	for v := 0.0; v <= 6; v += 0.5 {
		x, y = append(x, v), append(y, math.Sin(v))
	}
	var model gp.Model
	if err := model.Fit(context.Background(), x, y); err != nil {
		fmt.Println(err)
	}
	mean, variance := make([]float64, 2), make([]float64, 2)
	model.Predict(mean, variance, []float64{1.25, 12})
	fmt.Printf("sin 1.25 is %.2f; less sure far away: %v\n", mean[0], variance[1] > variance[0])
	// Output: sin 1.25 is 0.95; less sure far away: true
}
