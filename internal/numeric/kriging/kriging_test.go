package kriging_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/kernel"
	"github.com/bopro-go/bopro/linalg"
)

// Package gp tests plain kernels against scikit-learn. These tests add the rest: points have two
// ordered inputs, and two categorical ones.
const dim = 4

func additive() *kriging.Hyper {
	return &kriging.Hyper{Mean: 0.2, Variance: 1.3, Noise: 0.02, LengthScales: []float64{0.5, 0.9, 3, 1.6}, AdditiveShare: 0.35, AdditiveRange: 0.6}
}

func summed() *kriging.Hyper {
	h := additive()
	h.AdditiveShare = 0
	h.Terms = []kernel.Term{{Kind: kernel.Matern32, Share: 0.2, LengthScales: []float64{0.2, 0.3, 1, 2}}, {Share: 0.1, LengthScales: []float64{0.1, 2, 4, 1}}}
	return h
}

func learnt() *kriging.Hyper {
	h := summed()
	h.Mixing = []float64{1, 0.4, -0.2, 0.9}
	h.Warps = []kernel.Warp{{Knots: []float64{0.1, 0.3, 0.8}, Slopes: []float64{2, 0.5, 1.2}}, {Knots: []float64{0.5}, Slopes: []float64{1.5}}, {}, {}}
	return h
}

// eachKernel runs a test for each kind of covariance.
func eachKernel(t *testing.T, test func(t *testing.T, hyper func() *kriging.Hyper)) {
	for name, hyper := range map[string]func() *kriging.Hyper{"additive": additive, "summed": summed, "learnt": learnt} {
		t.Run(name, func(t *testing.T) { test(t, hyper) })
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
	m := &kriging.Model{Options: kriging.Options{Categorical: []int{2, 3}}}
	if pivot := m.Condition(h, d); pivot >= 0 {
		t.Fatalf("singular at %d", pivot)
	}
	return m
}

// covariance is the package comment's formula.
func covariance(h *kriging.Hyper, a, b []float64) (total float64) {
	gaps := []float64{a[0] - b[0], a[1] - b[1]}
	for d, gap := range gaps {
		s := min(math.Abs(gap)/h.AdditiveRange, 1)
		total += h.AdditiveShare * math.Pow(1-s, 5) * (8*s*s + 5*s + 1) / 2
		if len(h.Warps) > 0 {
			from, _ := h.Warps[d].At(b[d])
			to, _ := h.Warps[d].At(a[d])
			gaps[d] = to - from
		}
	}
	for c := range 1 + len(h.Terms) {
		scales := h.Scales(c)
		u, v := gaps[0]/scales[0], gaps[1]/scales[1]
		if m := h.Mixing; c == 0 && m != nil {
			u, v = m[0]*u+m[1]*v, m[2]*u+m[3]*v
		}
		squared := u*u + v*v
		for d := 2; d < dim; d++ {
			if a[d] != b[d] {
				squared += math.Pow(scales[d], -2)
			}
		}
		if c > 0 && h.Terms[c-1].Kind == kernel.Matern32 {
			r := math.Sqrt(3 * squared)
			total += h.Share(c) * (1 + r) * math.Exp(-r)
		} else {
			r := math.Sqrt(5 * squared)
			total += h.Share(c) * (1 + r + r*r/3) * math.Exp(-r)
		}
	}
	return h.Variance * total
}

func posterior(m *kriging.Model, x []float64) []float64 {
	both := make([]float64, 2*len(x)/dim)
	m.Predict(both[:len(both)/2], both[len(both)/2:], x)
	return both
}

func TestPredictionsMatchTheTextbook(t *testing.T) { eachKernel(t, matchTheTextbook) }

func matchTheTextbook(t *testing.T, hyper func() *kriging.Hyper) {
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
	want, joint := make([]float64, 2*queries), make([]float64, queries*queries)
	for q := range queries {
		point, weights := at[q*dim:], make([]float64, n)
		column := check.Values(d.X, dim, func(x []float64) float64 { return covariance(h, x, point) })
		factor.Solve(weights, column, 1)
		want[q], want[queries+q] = h.Mean, covariance(h, point, point)
		for i, w := range weights {
			want[q] += w * (d.Y[i] - h.Mean)
			want[queries+q] -= w * column[i]
		}
		for r := range queries {
			joint[q*queries+r] = covariance(h, point, at[r*dim:])
			for i, w := range weights {
				joint[q*queries+r] -= w * covariance(h, d.X[i*dim:], at[r*dim:])
			}
		}
	}
	m := conditioned(t, h, d)
	check.Close(t, "block", posterior(m, at), want, 1e-9)
	mean, variance := m.PredictGradient(make([]float64, 2), make([]float64, 2), at[:dim])
	check.Close(t, "one point", []float64{mean, variance}, []float64{want[0], want[queries]}, 1e-9)
	got := make([]float64, len(joint))
	m.Covariance(got, at)
	check.Close(t, "covariance", got, joint, 1e-9)
	check.Close(t, "fitted", []float64{m.Fitted(3)}, posterior(m, d.X[3*dim:4*dim])[:1], 1e-9)
}

// numbers lists every hyperparameter, and says which of them a gradient takes by their logarithms.
func numbers(h *kriging.Hyper) (all []*float64, logarithms int) {
	list := func(values []float64) {
		for i := range values {
			all = append(all, &values[i])
		}
	}
	all = append(all, &h.Noise, &h.AdditiveRange)
	for c := range 1 + len(h.Terms) {
		list(h.Scales(c))
	}
	for _, w := range h.Warps {
		list(w.Slopes)
	}
	logarithms = len(all)
	list(h.Mixing)
	for c := range h.Terms {
		all = append(all, &h.Terms[c].Share)
	}
	if len(h.Terms) == 0 {
		all = append(all, &h.AdditiveShare)
	}
	return append(all, &h.Mean), logarithms
}

func TestGradientMatchesDifferences(t *testing.T) {
	eachKernel(t, func(t *testing.T, hyper func() *kriging.Hyper) {
		d := data(1, 53)
		d.Known = check.Uniform(7, 53)
		slope := func(move func(h *kriging.Hyper, step float64)) float64 {
			up, down := hyper(), hyper()
			move(up, 1e-5)
			move(down, -1e-5)
			return (conditioned(t, up, d).LogLikelihood() - conditioned(t, down, d).LogLikelihood()) / 2e-5
		}
		g := conditioned(t, hyper(), d).Gradient()
		got, want := []float64{g.Variance}, []float64{slope(func(h *kriging.Hyper, step float64) { h.Variance *= math.Exp(step) })}
		gradient, logarithms := numbers(&g)
		for i, v := range gradient {
			got, want = append(got, *v), append(want, slope(func(h *kriging.Hyper, step float64) {
				if all, _ := numbers(h); i < logarithms {
					*all[i] *= math.Exp(step)
				} else {
					*all[i] += step
				}
			}))
		}
		check.Close(t, "gradient", got, want, 1e-6)
	})
}

func TestPredictGradientMatchesDifferences(t *testing.T) {
	eachKernel(t, func(t *testing.T, hyper func() *kriging.Hyper) {
		m := conditioned(t, hyper(), data(1, 41))
		for x := range slices.Chunk(data(5, 6).X, dim) {
			dMean, dVariance := make([]float64, dim), make([]float64, dim)
			m.PredictGradient(dMean, dVariance, x)
			for d := range 2 {
				pair := slices.Concat(x, x)
				pair[d], pair[dim+d] = x[d]+1e-6, x[d]-1e-6
				p := posterior(m, pair)
				check.Close(t, "gradient", []float64{dMean[d], dVariance[d]}, []float64{(p[0] - p[1]) / 2e-6, (p[2] - p[3]) / 2e-6}, 1e-6)
			}
		}
	})
}

func TestAddingBelievingAndTruncating(t *testing.T) { eachKernel(t, addBelieveAndTruncate) }

func addBelieveAndTruncate(t *testing.T, hyper func() *kriging.Hyper) {
	const first, n = 22, 27
	d, at := data(1, n), data(5, 9).X
	head := kriging.Data{X: d.X[:first*dim], Y: d.Y[:first], Noise: d.Noise[:first]}
	m, before, whole := conditioned(t, hyper(), head), posterior(conditioned(t, hyper(), head), at), posterior(conditioned(t, hyper(), d), at)
	for i := first; i < n; i++ {
		m.Believe(d.X[i*dim:][:dim], d.Noise[i]*m.Variance())
	}
	check.Close(t, "believed", posterior(m, at), slices.Concat(before[:9], whole[9:]), 1e-9)
	m.Truncate(first)
	check.Close(t, "truncated", posterior(m, at), before, 1e-9)
	for i := first; i < n; i++ {
		m.Add(d.X[i*dim:][:dim], d.Y[i], d.Noise[i]*m.Variance())
	}
	check.Close(t, "added", posterior(m, at), whole, 1e-9)
}

func TestGuessesPullTheMeanAndTheVariance(t *testing.T) {
	m := conditioned(t, additive(), data(1, 20))
	m.Options.Mean, m.Options.Variance = kriging.Guess{At: 5, Weight: 1e9}, kriging.Guess{At: 7, Weight: 1e9}
	m.SetValues(data(1, 20).Y)
	check.Close(t, "mean and variance", []float64{m.Hyper().Mean, m.Hyper().Variance}, []float64{5, 7}, 1e-5)
}

func TestFitIsTheSameWithATeam(t *testing.T) {
	d := data(1, 340)
	var found [2][]float64
	for i, team := range []*parallel.Team{nil, parallel.NewTeam(3)} {
		m := conditioned(t, additive(), d)
		before := m.Evidence()
		m.Options.MinNoise, m.Options.MaxEvaluations, m.Options.Team = 1e-6, 2, team
		check.OK(t, m.Fit(t.Context(), additive(), d))
		if found[i] = posterior(m, d.X); !(m.Evidence() > before) {
			t.Errorf("the evidence went from %v to %v", before, m.Evidence())
		}
		team.Rest()
	}
	if !slices.Equal(found[0], found[1]) {
		t.Error("the fits differ")
	}
}
