package kriging_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/linalg"
)

// Package gp tests the smooth inputs against scikit-learn. These tests add the rest: points have two
// smooth inputs, and two factors.
const dim = 4

func hyper() *kriging.Hyper {
	return &kriging.Hyper{
		Mean: 0.2, Variance: 1.3, Noise: 0.02, LengthScales: []float64{0.5, 0.9}, AdditiveShare: 0.35, AdditiveRange: 0.6,
		Jumps: []float64{0.1, 0.4},
	}
}

func data(seed uint64, n int) kriging.Data {
	x := check.Uniform(seed, n*dim)
	for row := range slices.Chunk(x, dim) {
		row[2], row[3] = math.Floor(7*row[2])/7, math.Floor(3*row[3])/3
	}
	y := check.Values(x, dim, func(p []float64) float64 { return check.Wave(p) + p[2]*p[2] - p[3] })
	return kriging.Data{X: x, Y: y, Noise: check.Values(check.Uniform(seed+1, n), 1, func(u []float64) float64 { return u[0] / 10 })}
}

func conditioned(t *testing.T, h *kriging.Hyper, d kriging.Data) *kriging.Model {
	m := new(kriging.Model)
	if pivot := m.Condition(h, d); pivot >= 0 {
		t.Fatalf("singular at %d", pivot)
	}
	return m
}

// covariance is the package comment's formula.
func covariance(h *kriging.Hyper, a, b []float64) float64 {
	squared, additive := 0.0, 0.0
	for d, l := range h.LengthScales {
		s := min(math.Abs(a[d]-b[d])/h.AdditiveRange, 1)
		squared, additive = squared+math.Pow((a[d]-b[d])/l, 2), additive+math.Pow(1-s, 5)*(8*s*s+5*s+1)
	}
	for j, jump := range h.Jumps {
		if a[2+j] != b[2+j] {
			squared += jump
		}
	}
	r := math.Sqrt(5 * squared)
	return h.Variance * ((1-h.AdditiveShare)*(1+r+r*r/3)*math.Exp(-r) + h.AdditiveShare*additive/2)
}

func posterior(m *kriging.Model, x []float64) []float64 {
	both := make([]float64, 2*len(x)/dim)
	m.Predict(both[:len(both)/2], both[len(both)/2:], x)
	return both
}

func TestPredictionsMatchTheTextbook(t *testing.T) {
	const n, queries = 41, 30
	h, d, at := hyper(), data(1, n), data(5, queries).X
	at[2] = 0.123 // a level that the data lack
	matrix := make([]float64, n*n)
	for i := range n * n {
		matrix[i] = covariance(h, d.X[i/n*dim:], d.X[i%n*dim:])
	}
	for i, own := range d.Noise {
		matrix[i*n+i] += h.Noise + own*h.Variance
	}
	var factor linalg.Cholesky
	check.OK(t, factor.Factorize(matrix, n))
	want := make([]float64, 2*queries)
	for q := range queries {
		point, weights := at[q*dim:], make([]float64, n)
		column := check.Values(d.X, dim, func(x []float64) float64 { return covariance(h, x, point) })
		factor.Solve(weights, column, 1)
		want[q], want[queries+q] = h.Mean, covariance(h, point, point)
		for i, w := range weights {
			want[q] += w * (d.Y[i] - h.Mean)
			want[queries+q] -= w * column[i]
		}
	}
	m := conditioned(t, h, d)
	check.Close(t, "block", posterior(m, at), want, 1e-9)
	mean, variance := m.PredictGradient(make([]float64, 2), make([]float64, 2), at[:dim])
	check.Close(t, "one point", []float64{mean, variance}, []float64{want[0], want[queries]}, 1e-9)
	check.Close(t, "fitted", []float64{m.Fitted(3)}, posterior(m, d.X[3*dim:4*dim])[:1], 1e-9)
}

func TestGradientMatchesDifferences(t *testing.T) {
	d := data(1, 53)
	g := conditioned(t, hyper(), d).Gradient()
	g.AdditiveShare *= hyper().AdditiveShare // by its logarithm, like the others
	for name, field := range map[string]func(*kriging.Hyper) *float64{
		"length scale":   func(h *kriging.Hyper) *float64 { return &h.LengthScales[1] },
		"noise":          func(h *kriging.Hyper) *float64 { return &h.Noise },
		"additive share": func(h *kriging.Hyper) *float64 { return &h.AdditiveShare },
		"additive range": func(h *kriging.Hyper) *float64 { return &h.AdditiveRange },
		"first jump":     func(h *kriging.Hyper) *float64 { return &h.Jumps[0] },
		"second jump":    func(h *kriging.Hyper) *float64 { return &h.Jumps[1] },
	} {
		at := func(step float64) float64 {
			h := hyper()
			*field(h) *= math.Exp(step)
			return conditioned(t, h, d).LogLikelihood()
		}
		check.Close(t, name, []float64{*field(&g)}, []float64{(at(1e-5) - at(-1e-5)) / 2e-5}, 1e-6)
	}
}

func TestAddingBelievingAndTruncating(t *testing.T) {
	const first, n = 22, 27
	d, at := data(1, n), data(5, 9).X
	head := kriging.Data{X: d.X[:first*dim], Y: d.Y[:first], Noise: d.Noise[:first]}
	m, before, whole := conditioned(t, hyper(), head), posterior(conditioned(t, hyper(), head), at), posterior(conditioned(t, hyper(), d), at)
	for i := first; i < n; i++ {
		m.Believe(d.X[i*dim:][:dim], d.Noise[i])
	}
	check.Close(t, "believed", posterior(m, at), slices.Concat(before[:9], whole[9:]), 1e-9)
	m.Truncate(first)
	check.Close(t, "truncated", posterior(m, at), before, 1e-9)
	for i := first; i < n; i++ {
		m.Add(d.X[i*dim:][:dim], d.Y[i], d.Noise[i])
	}
	check.Close(t, "added", posterior(m, at), whole, 1e-9)
}

func TestGuessesPullTheMeanAndTheVariance(t *testing.T) {
	m := conditioned(t, hyper(), data(1, 20))
	m.Options.Mean, m.Options.Variance = kriging.Guess{At: 5, Weight: 1e9}, kriging.Guess{At: 7, Weight: 1e9}
	m.SetValues(data(1, 20).Y)
	check.Close(t, "mean and variance", []float64{m.Hyper().Mean, m.Hyper().Variance}, []float64{5, 7}, 1e-5)
}

func TestFitIsTheSameWithATeam(t *testing.T) {
	d := data(1, 340)
	var found [2][]float64
	for i, team := range []*parallel.Team{nil, parallel.NewTeam(3)} {
		m := conditioned(t, hyper(), d)
		before := m.Evidence()
		m.Options.MinNoise, m.Options.MaxEvaluations, m.Options.Team = 1e-6, 2, team
		check.OK(t, m.Fit(t.Context(), hyper(), d))
		if found[i] = posterior(m, d.X); !(m.Evidence() > before) {
			t.Errorf("the evidence went from %v to %v", before, m.Evidence())
		}
		team.Rest()
	}
	if !slices.Equal(found[0], found[1]) {
		t.Error("the fits differ")
	}
}
