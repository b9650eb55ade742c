package check

import (
	"context"
	"math"
	"slices"
	"testing"
)

// A Process is a Gaussian process with fixed hyperparameters, as scikit-learn 1.2.1 computed it.
type Process struct {
	Kernel         string
	X, Queries     [][]float64
	Y              []float64
	Mean           float64
	LengthScales   []float64 `json:"length_scales"`
	Variance       float64   `json:"signal_variance"`
	Noise          float64   `json:"noise_variance"`
	LogLikelihood  float64   `json:"log_likelihood"`
	ByVariance     float64   `json:"d_log_signal"`
	ByLengthScales []float64 `json:"d_log_length_scales"`
	ByNoise        float64   `json:"d_log_noise"`
	ByMean         float64   `json:"d_mean"`
	PosteriorMean  []float64 `json:"posterior_mean"`
	LatentVariance []float64 `json:"latent_variance"`
}

// A Regressor is the shape that gp and poe share.
type Regressor interface {
	Fit(ctx context.Context, x, y []float64) error
	Predict(mean, variance, x []float64)
}

// Wave is a smooth function of two inputs.
func Wave(x []float64) float64 { return math.Sin(5*x[0]) + x[0]*math.Cos(3*x[1]) }

// Regression checks what every Regressor must do.
func Regression(t *testing.T, r Regressor) {
	const n, queries = 130, 37
	x, at := Uniform(1, 2*n), Uniform(2, 2*queries)
	y, truth := Values(x, 2, Wave), Values(at, 2, Wave)
	mean, variance := make([]float64, queries), make([]float64, queries)
	affine := func(v []float64, scale, offset float64) []float64 {
		return Values(v, 1, func(v []float64) float64 { return scale*v[0] + offset })
	}
	for _, scale := range []float64{1, 1e-40, 1e40} {
		OK(t, r.Fit(t.Context(), affine(x, scale, 100*scale), affine(y, scale, -scale)))
		r.Predict(mean, variance, affine(at, scale, 100*scale))
		Close(t, "mean", affine(mean, 1/scale, 1), truth, 0.02)
		if v := affine(variance, 1/scale/scale, 0); !(slices.Min(v) > 0 && slices.Max(v) < 0.01) {
			t.Errorf("variances at scale %v: %v", scale, v)
		}
	}

	OK(t, r.Fit(t.Context(), x, y))
	for name, data := range map[string][2][]float64{
		"no data": {}, "ragged": {x[1:], y}, "NaN value": {x[:2], {math.NaN()}}, "infinite input": {{0, math.Inf(1)}, {1}},
	} {
		if r.Fit(t.Context(), data[0], data[1]) == nil {
			t.Errorf("%s: no error", name)
		}
	}
	r.Predict(mean, variance, at)
	Close(t, "mean after refused data", mean, truth, 0.02)

	holed := slices.Clone(at)
	holed[3] = math.NaN()
	r.Predict(mean, variance, holed)
	if !math.IsNaN(mean[1]) || !math.IsNaN(variance[1]) {
		t.Errorf("at a point with a NaN: %v ± %v", mean[1], variance[1])
	}
	Close(t, "mean beside a NaN", mean[2:], truth[2:], 0.02)

	for name, data := range map[string][2][]float64{
		"one point":      {x[:2], {3}},
		"equal values":   {x[:20], slices.Repeat([]float64{3}, 10)},
		"repeated point": {slices.Repeat(x[:2], 60), slices.Repeat([]float64{2.9, 3.1}, 30)},
	} {
		OK(t, r.Fit(t.Context(), data[0], data[1]))
		r.Predict(mean[:1], variance[:1], at[:2])
		Close(t, name, mean[:1], []float64{3}, 0.04)
		if !(variance[0] > 0) || math.IsInf(variance[0], 0) {
			t.Errorf("%s: variance %v", name, variance[0])
		}
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := r.Fit(cancelled, x, y); err != context.Canceled {
		t.Errorf("cancelled fit: %v", err)
	}
}
