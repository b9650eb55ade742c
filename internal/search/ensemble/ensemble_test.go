package ensemble

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/internal/search/tuning"
	"github.com/bopro-go/bopro/linalg"
)

// Points have three ordered inputs, of which the last is idle, a choice and a feature.
const dim = 5

func data(seed uint64, n int) kriging.Data {
	x := check.Uniform(seed, n*dim)
	for row := range slices.Chunk(x, dim) {
		row[3] = math.Floor(3*row[3]) / 3
	}
	y := check.Values(x, dim, func(p []float64) float64 { return math.Sin(5*p[0]) + 2*p[0]*p[1] - p[3] + p[4] })
	return kriging.Data{X: x, Y: y, Noise: check.Values(check.Uniform(seed+1, n), 1, func(u []float64) float64 { return u[0] / 1000 })}
}

func options() Options {
	return Options{
		Inputs: []Input{{High: 1}, {Low: -1, High: 1, Lean: 1}, {High: 1}, {Unordered: true}}, Features: 1,
		Prior: tuning.Fitted.Prior, Mean: 0.3, Variance: kriging.Guess{At: 1, Weight: 3}, Focused: true,
	}
}

func fitted(t *testing.T, o Options, d kriging.Data, members, steps int) *Model {
	m := &Model{Options: o}
	check.OK(t, m.Fit(t.Context(), d, members, steps))
	return m
}

func posterior(m *Model, x []float64) []float64 {
	both := make([]float64, 2*len(x)/m.Options.dim())
	m.Predict(both[:len(both)/2], both[len(both)/2:], x)
	return both
}

// covariance is the package comment's formula, one pair at a time.
func covariance(o *Options, s *member, a, b []float64) float64 {
	squared, additive := 0.0, 0.0
	for j, in := range o.Inputs {
		t := s.terms[j]
		if in.Unordered {
			if a[j] == b[j] {
				additive += 2 * o.Prior.Option * t.relevance
			} else {
				squared += o.Prior.Option * t.relevance
			}
			continue
		}
		warp := func(x float64) float64 {
			u := (x - in.Low) / (in.High - in.Low)
			return u/(u+t.numbers[simd.TermBend]*(1-u)) - 0.5
		}
		u, v, rough := warp(a[j]), warp(b[j]), -t.numbers[simd.TermCurve]/t.height
		stretch := t.numbers[simd.TermStretch]
		r := min(math.Abs(u-v)*stretch, 1)
		squared += t.relevance * (u - v) * (u - v)
		additive += t.height*(rough*(1-r)+(1-rough)*math.Pow(1-r, 3)*(1+3*r)) + t.numbers[simd.TermLinear]*stretch*stretch*u*v
	}
	r := math.Sqrt(5 * s.blend.Distance * squared)
	return s.blend.Joint*(1+r+r*r/3)*math.Exp(-r) + s.blend.Additive*additive + vague + s.features*a[4]*b[4]
}

// After many steps the sums have been changed term by term, so this also checks those updates.
func TestPredictionsMatchTheTextbook(t *testing.T) {
	const n, queries, members = 41, 30, 3
	d, at := data(1, n), data(5, queries).X
	m := fitted(t, options(), d, members, 200)
	want := make([]float64, 2*queries)
	for _, s := range m.members {
		matrix, residuals, alpha := make([]float64, n*n), make([]float64, n), make([]float64, n)
		for i := range n * n {
			matrix[i] = covariance(&m.Options, s, d.X[i/n*dim:], d.X[i%n*dim:])
		}
		for i, y := range d.Y {
			rank, _ := slices.BinarySearch(slices.Sorted(slices.Values(d.Y)), y)
			matrix[i*n+i] += s.noise + d.Noise[i] + s.blur*math.Pow(float64(rank)/n, 3)
			residuals[i] = y - 0.3
		}
		var factor linalg.Cholesky
		check.OK(t, factor.Factorize(matrix, n))
		factor.Solve(alpha, residuals, 1)
		squares := 3 + floats.Dot(alpha, residuals)
		check.Close(t, "likelihood", []float64{s.fit}, []float64{-((n+3)*math.Log(squares) + factor.LogDet()) / 2}, 1e-5)
		for q := range queries {
			point, weights := at[q*dim:], make([]float64, n)
			column := check.Values(d.X, dim, func(x []float64) float64 { return covariance(&m.Options, s, x, point) })
			factor.Solve(weights, column, 1)
			mean := 0.3 + floats.Dot(alpha, column)
			want[q] += mean / members
			want[queries+q] += (squares/(n+3)*(covariance(&m.Options, s, point, point)-floats.Dot(weights, column)) + mean*mean) / members
		}
	}
	for q, mean := range want[:queries] {
		want[queries+q] -= mean * mean
	}
	check.Close(t, "means and variances", posterior(m, at), want, 1e-6)
	check.Close(t, "fitted", []float64{m.Fitted(3)}, posterior(m, d.X[3*dim:4*dim])[:1], 1e-6)
}

func TestAFewPointsArePredictedAsInAFullPanel(t *testing.T) {
	m, at := fitted(t, options(), data(1, 41), 2, 50), data(5, simd.Width()).X
	full := posterior(m, at)
	for count := 1; count < simd.Width(); count++ {
		check.Close(t, "means and variances", posterior(m, at[:count*dim]), slices.Concat(full[:count], full[simd.Width():][:count]), 1e-9)
	}
}

func TestAnIdleInputDropsOut(t *testing.T) {
	scales := fitted(t, options(), data(1, 50), 4, 500).Scales([]float64{0.5, 0.5, 0.5, 0})
	if scales[2] < 8*scales[0] {
		t.Errorf("length scales %v", scales)
	}
}

func TestChainsKeepThePriorWhereDataSayNothing(t *testing.T) {
	m, mean, square := fitted(t, options(), data(1, 1), 1000, 150), 0.0, 0.0
	for _, s := range m.members {
		z := s.z[shared+2*perInput+zRelevance]
		mean, square = mean+z/1000, square+z*z/1000
	}
	check.Close(t, "moments", []float64{mean, square}, []float64{0, 1}, 0.15)
}

func TestAddingTruncatingAndLeavingOut(t *testing.T) {
	const first, n = 22, 27
	o, d, at := options(), data(1, n), data(5, 9).X
	o.Focused = false // or ranks would change
	m := fitted(t, o, kriging.Data{X: d.X[:first*dim], Y: d.Y[:first], Noise: d.Noise[:first]}, 2, 50)
	before, whole := posterior(m, at), &Model{Options: o}
	whole.Inherit(m)
	check.OK(t, whole.Fit(t.Context(), d, 2, 0))
	if mean, variance, _ := m.Believe(at[:dim], 0); math.Abs(mean-before[0]) > 1e-9 || posterior(m, at)[9] > variance/2 {
		t.Errorf("believing took %v to %v", before, posterior(m, at))
	}
	m.Truncate(first)
	check.Close(t, "truncated", posterior(m, at), before, 1e-9)
	var last []float64
	for i := first; i < n; i++ {
		last = posterior(m, d.X[i*dim:][:dim])
		m.Add(d.X[i*dim:][:dim], d.Y[i], d.Noise[i])
	}
	mean, variance := make([]float64, n), make([]float64, n)
	m.LeaveOneOut(mean, variance)
	check.Close(t, "left out", []float64{mean[n-1], variance[n-1]}, last, 1e-7)
	m.SetValues(d.Y)
	check.Close(t, "added", posterior(m, at), posterior(whole, at), 1e-7)
}

func TestSlopesFollowThePredictions(t *testing.T) {
	m, x, slopes := fitted(t, options(), data(1, 30), 2, 100), []float64{1, 0.4, 0.6, 0, 0.5}, make([]float64, 2)
	m.PredictGradient(slopes[:1], slopes[1:], x)
	here, there := posterior(m, x), posterior(m, append([]float64{1 - 1e-4}, x[1:]...))
	check.Close(t, "at a bound", slopes, []float64{(here[0] - there[0]) / 1e-4, (here[1] - there[1]) / 1e-4}, 0.01)
}

func TestFitIsTheSameWithATeam(t *testing.T) {
	o, d := options(), data(1, 90)
	alone := posterior(fitted(t, o, d, 4, 30), d.X)
	o.Team = parallel.NewTeam(3)
	defer o.Team.Rest()
	if !slices.Equal(posterior(fitted(t, o, d, 4, 30), d.X), alone) {
		t.Error("the fits differ")
	}
}

func TestFitEndsWithItsContextAndRefusesNaN(t *testing.T) {
	m, d := &Model{Options: options()}, data(1, 20)
	ended, end := context.WithCancel(t.Context())
	end()
	if err := m.Fit(ended, d, 2, 1e9); err != context.Canceled || m.Len() != 20 {
		t.Errorf("%v, with %d points", err, m.Len())
	}
	if d.X[0] = math.NaN(); m.Fit(t.Context(), d, 2, 10) == nil || m.Len() != 0 {
		t.Error("NaN was taken")
	}
}
