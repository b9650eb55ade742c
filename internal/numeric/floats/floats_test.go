package floats

import (
	"math"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

func TestSumsOfSmallVectors(t *testing.T) {
	a, b := []float64{1, 2, 3}, []float64{4, -5, 6, 100}
	mean, stddev := Moments([]float64{1e9 + 1, 1e9 + 3})
	check.Close(t, "sums", []float64{Dot(a, b), SquaredDistance(a, b), mean, stddev}, []float64{12, 67, 1e9 + 2, 1}, 0)
	AddScaled(b[:3], 2, a)
	check.Close(t, "AddScaled", b, []float64{6, -1, 12, 100}, 0)
}

func TestQuantileInterpolates(t *testing.T) {
	s := []float64{1, 2, 4, 8}
	got := []float64{Quantile(s, 0), Quantile(s, 0.5), Quantile(s, 0.75), Quantile(s, 2), Quantile(s[:1], 0.3)}
	check.Close(t, "quantiles", got, []float64{1, 3, 5, 8, 1}, 0)
}

func TestNaNIsTheSameAsItselfAndNotFinite(t *testing.T) {
	nan := math.NaN()
	if !Equal([]float64{1, nan}, []float64{1, nan}) || Same(nan, 0) || Finite(nan) || Finite(math.Inf(-1)) || !Finite(math.MaxFloat64) {
		t.Error("NaN or infinity is misjudged")
	}
}
