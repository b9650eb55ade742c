package gp_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/linalg"
)

// A point for an ensemble has a label, three ordered inputs of which the last is idle, and a linear one.
const ensembleDim = 5

func ensembleOptions(members, steps int) gp.EnsembleOptions {
	inputs := []gp.Input{{Categorical: true}, {High: 1}, {Low: -1, High: 1, Middle: 0.7}, {High: 1}, {Linear: true, Low: -2, High: 2}}
	return gp.EnsembleOptions{Inputs: inputs, Members: members, Steps: steps}
}

func ensembleData(seed uint64, n int) (x, y []float64) {
	x = check.Uniform(seed, n*ensembleDim)
	for row := range slices.Chunk(x, ensembleDim) {
		row[0] = math.Floor(3*row[0]) * 1e-12
	}
	return x, check.Values(x, ensembleDim, func(p []float64) float64 { return math.Sin(5*p[1]) + 2*p[1]*p[2] - 3e11*p[0] + p[4] })
}

func sampled(t *testing.T, o gp.EnsembleOptions, x, y []float64) *gp.Ensemble {
	e := &gp.Ensemble{Options: o}
	check.OK(t, e.Fit(t.Context(), x, y, nil))
	return e
}

func moments(predict func(mean, variance, x []float64), x []float64) []float64 {
	mean, variance := check.Ask(predict, x, ensembleDim)
	return append(mean, variance...)
}

// axialCovariance is the formula of kernel.Axis and Hyper.Axes, one pair at a time. The first input is a label.
func axialCovariance(h *gp.Hyper, a, b []float64) float64 {
	squared, own, main := 0.0, 0.0, 1.0
	for d, axis := range h.Axes {
		if main -= axis.Share; d == 0 && a[d] == b[d] {
			own += axis.Share
		} else if d == 0 {
			squared += 1 / (h.LengthScales[d] * h.LengthScales[d])
		} else {
			warp := func(x float64) float64 {
				u := (x - axis.Low) / (axis.High - axis.Low)
				return u/(u+axis.Bend*(1-u)) - 0.5
			}
			u, v := warp(a[d]), warp(b[d])
			s := min(math.Abs(u-v)/axis.Range, 1)
			squared += math.Pow((u-v)/h.LengthScales[d], 2)
			own += axis.Share*((1-axis.Smoothness)*(1-s)+axis.Smoothness*math.Pow(1-s, 3)*(1+3*s)) + axis.Linear*u*v
		}
	}
	r := math.Sqrt(5 * squared)
	return h.Variance * (main*(1+r+r*r/3)*math.Exp(-r) + own + 4)
}

// After many steps the chains' sums have been changed term by term, so this also checks those updates.
func TestAnEnsembleMatchesTheTextbook(t *testing.T) {
	const n, queries, members, dim = 41, 30, 3, ensembleDim
	x, y := ensembleData(1, n)
	at, _ := ensembleData(5, queries)
	e, want, evidence := sampled(t, ensembleOptions(members, 200), x, y), make([]float64, 2*queries), 0.0
	_, stddev := floats.Moments(y)
	for _, h := range e.Hypers() {
		matrix, alpha, residuals := make([]float64, n*n), make([]float64, n), check.Values(y, 1, func(v []float64) float64 { return v[0] - h.Mean })
		for i := range n * n {
			if matrix[i] = axialCovariance(&h, x[i/n*dim:], x[i%n*dim:]); i/n == i%n {
				matrix[i] += h.Noise
			}
		}
		var factor linalg.Cholesky
		check.OK(t, factor.Factorize(matrix, n))
		factor.Solve(alpha, residuals, 1)
		// The variance has a conjugate prior that is worth three values.
		guess := 2 * stddev * stddev
		squares := 3*guess + h.Variance*floats.Dot(alpha, residuals)
		evidence += (3*math.Log(guess) - (n+3)*math.Log(squares) - factor.LogDet() + n*math.Log(h.Variance)) / 2 / members
		own := make([]float64, 2*queries)
		for q := range queries {
			point, weights := at[q*dim:], make([]float64, n)
			column := check.Values(x, dim, func(x []float64) float64 { return axialCovariance(&h, x, point) })
			factor.Solve(weights, column, 1)
			own[q], own[queries+q] = h.Mean+floats.Dot(alpha, column), axialCovariance(&h, point, point)-floats.Dot(weights, column)
			want[q] += own[q] / members
			want[queries+q] += (own[queries+q] + own[q]*own[q]) / members
		}
		rebuilt := &gp.Model{Options: gp.Options{Categorical: []int{0}}}
		check.OK(t, rebuilt.Condition(h, x, y))
		check.Close(t, "a member as a model", moments(rebuilt.Predict, at), own, 1e-6)
		covariance := make([]float64, queries*queries)
		rebuilt.Covariance(covariance, at)
		check.Close(t, "its covariance", []float64{covariance[0], covariance[queries*queries-1]}, []float64{own[queries], own[2*queries-1]}, 1e-6)
		check.Saving(t, rebuilt, new(gp.Model), at, dim)
	}
	for q, mean := range want[:queries] {
		want[queries+q] -= mean * mean
	}
	fitted := make([]float64, n)
	e.Fitted(fitted)
	check.Close(t, "means and variances", moments(e.Predict, at), want, 1e-6)
	check.Close(t, "evidence", []float64{e.Evidence()}, []float64{evidence}, 1e-5)
	check.Close(t, "fitted", fitted, moments(e.Predict, x)[:n], 1e-6)
}

func TestAFewPointsArePredictedAsInAFullPanel(t *testing.T) {
	x, y := ensembleData(1, 41)
	at, _ := ensembleData(5, simd.Width())
	e := sampled(t, ensembleOptions(2, 50), x, y)
	full := moments(e.Predict, at)
	for count := 1; count < simd.Width(); count++ {
		check.Close(t, "means and variances", moments(e.Predict, at[:count*ensembleDim]), slices.Concat(full[:count], full[simd.Width():][:count]), 1e-9)
	}
}

func TestAnIdleInputDropsOut(t *testing.T) {
	x, y := ensembleData(1, 50)
	for _, h := range sampled(t, ensembleOptions(2, 500), x, y).Hypers() {
		if h.LengthScales[3] < 6*h.LengthScales[1] {
			t.Errorf("length scales %v", h.LengthScales)
		}
	}
}

// The logarithm of a bend is 0.4·exp(0.55·z₁)·z₂, for standard normal z.
func TestChainsKeepThePriorWhereDataSayNothing(t *testing.T) {
	check.Long(t)
	var bends []float64
	for _, h := range sampled(t, gp.EnsembleOptions{Inputs: []gp.Input{{High: 1}, {High: 1}}, Members: 1000, Steps: 150}, []float64{0.5, 0.5}, []float64{1}).Hypers() {
		bends = append(bends, math.Log(h.Axes[1].Bend))
	}
	mean, stddev := floats.Moments(bends)
	check.Close(t, "moments", []float64{mean, stddev}, []float64{0, 0.4 * math.Exp(0.55*0.55)}, 0.07)
}

func TestAnEnsembleAddsTruncatesAndLeavesOut(t *testing.T) {
	const first, n, dim = 22, 27, ensembleDim
	x, y := ensembleData(1, n)
	at, _ := ensembleData(5, 9)
	e := sampled(t, ensembleOptions(2, 50), x[:first*dim], y[:first])
	before, clone := moments(e.Predict, at), e.Clone()
	if mean, variance := e.AddPending(at[:dim]); math.Abs(mean-before[0]) > 1e-9 || moments(e.Predict, at)[9] > variance/2 {
		t.Errorf("a pending point took %v to %v", before, moments(e.Predict, at))
	}
	check.Close(t, "the clone", moments(clone.Predict, at), before, 1e-12)
	e.Truncate(first)
	check.Close(t, "truncated", moments(e.Predict, at), before, 1e-9)
	var last []float64
	for i := first; i < n; i++ {
		last = moments(e.Predict, x[i*dim:][:dim])
		check.OK(t, e.AddNoisy(x[i*dim:][:dim], y[i], 0.01))
	}
	mean, variance := make([]float64, n), make([]float64, n)
	e.LeaveOneOut(mean, variance)
	check.Close(t, "left out", []float64{mean[n-1], variance[n-1]}, last, 1e-7)

	want := make([]float64, 9)
	for _, h := range e.Hypers() {
		h.ExtraNoise = append(make([]float64, first), slices.Repeat([]float64{0.01}, n-first)...)
		whole := &gp.Model{Options: gp.Options{Categorical: []int{0}}}
		check.OK(t, whole.Condition(h, x, y))
		floats.AddScaled(want, 0.5, moments(whole.Predict, at))
	}
	check.Close(t, "added", moments(e.Predict, at)[:9], want, 1e-7)

	scales := e.Hypers()[1].LengthScales
	check.OK(t, e.Condition(x, y, nil))
	check.Close(t, "the length scales after Condition", e.Hypers()[1].LengthScales, scales, 1e-12)
}

func TestAnEnsemblesGradientsFollowItsPredictions(t *testing.T) {
	x, y := ensembleData(1, 30)
	e, at := sampled(t, ensembleOptions(3, 100), x, y), []float64{0, 1, 0.4, 0.6, 0.5}
	dMean, dVariance := make([]float64, ensembleDim), make([]float64, ensembleDim)
	mean, variance := e.PredictGradient(dMean, dVariance, at)
	check.Close(t, "the prediction and the label's gradient", []float64{mean, variance, dMean[0], dVariance[0]}, append(moments(e.Predict, at), 0, 0), 1e-9)
	for d := 1; d < ensembleDim; d++ { // the first of these is at its bound
		near := slices.Clone(at)
		near[d] -= 1e-5
		there := moments(e.Predict, near)
		check.Close(t, "gradients", []float64{dMean[d], 100 * dVariance[d]}, []float64{(mean - there[0]) / 1e-5, 100 * (variance - there[1]) / 1e-5}, 0.02)
	}
}

func TestAnEnsembleWeighsKnownNoise(t *testing.T) {
	x, wave := check.Steps(40, 0, 1.0/39), func(x []float64) float64 { return math.Sin(6 * x[0]) }
	y, noise := check.Values(x, 1, wave), make([]float64, 40)
	for i := 1; i < 40; i += 4 {
		y[i], noise[i] = y[i]+3*math.Cos(float64(i*i)), 9
	}
	e := &gp.Ensemble{Options: gp.EnsembleOptions{Inputs: []gp.Input{{High: 1}}}}
	check.OK(t, e.Fit(t.Context(), x, y, noise))
	mean, _ := check.Ask(e.Predict, x, 1)
	check.Close(t, "means", mean, check.Values(x, 1, wave), 0.03)
}

func TestThreadsDoNotChangeAnEnsemble(t *testing.T) {
	x, y := ensembleData(1, 90)
	for _, members := range []int{1, 4} {
		o := ensembleOptions(members, 30)
		alone := moments(sampled(t, o, x, y).Predict, x)
		o.Threads = 3
		check.Close(t, "predictions", moments(sampled(t, o, x, y).Predict, x), alone, 0)
	}
}

func TestAnEnsembleEndsWithItsContextAndRefusesBadInput(t *testing.T) {
	x, y := ensembleData(1, 20)
	e := &gp.Ensemble{Options: ensembleOptions(2, 1e9)}
	ended, end := context.WithCancel(t.Context())
	end()
	if err := e.Fit(ended, x, y, nil); err != context.Canceled || e.Len() != 20 {
		t.Errorf("%v, with %d points", err, e.Len())
	}
	for want, spoil := range map[string]func(o *gp.EnsembleOptions, x, noise []float64){
		"input 1 of point 0": func(_ *gp.EnsembleOptions, x, _ []float64) { x[1] = math.NaN() },
		"noise variance":     func(_ *gp.EnsembleOptions, _, noise []float64) { noise[3] = -1 },
		"Inputs describes 4": func(o *gp.EnsembleOptions, _, _ []float64) { o.Inputs = o.Inputs[:4] },
		"input 3 is":         func(o *gp.EnsembleOptions, _, _ []float64) { o.Inputs[3].High = 0 },
		"Members (-1)":       func(o *gp.EnsembleOptions, _, _ []float64) { o.Members = -1 },
	} {
		x, noise := slices.Clone(x), make([]float64, 20)
		e.Options = ensembleOptions(2, 1)
		spoil(&e.Options, x, noise)
		if err := e.Fit(t.Context(), x, y, noise); err == nil || !strings.Contains(err.Error(), want) || e.Len() != 20 {
			t.Errorf("want %q and the old data, got %v and %d points", want, err, e.Len())
		}
	}
	if err := new(gp.Model).FitFrom(t.Context(), e.Hypers()[0], x, y); err == nil {
		t.Error("axes were fitted")
	}
}

func ExampleEnsemble() {
	// Five readings of a timing, at thread counts from 1 to 64, which probably act by their logarithm.
	threads, seconds := []float64{1, 2, 8, 16, 64}, []float64{8.1, 4.4, 1.9, 1.8, 3.6}
	model := gp.Ensemble{Options: gp.EnsembleOptions{Inputs: []gp.Input{{Low: 1, High: 64, Middle: 0.1}}}}
	if err := model.Fit(context.Background(), threads, seconds, nil); err != nil {
		fmt.Println(err)
	}
	mean, variance := make([]float64, 2), make([]float64, 2)
	model.Predict(mean, variance, []float64{4, 8})
	fmt.Println("between its neighbours:", mean[0] > 1.9 && mean[0] < 4.4, "less sure than at a reading:", variance[0] > variance[1])
	// Output: between its neighbours: true less sure than at a reading: true
}
