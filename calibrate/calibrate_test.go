package calibrate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/calibrate"
)

func TestScaleRecoversTheFactor(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, factor := range []float64{0.01, 1, 25} {
		residuals, variances := make([]float64, 20000), make([]float64, 20000)
		for i := range residuals {
			variances[i] = math.Exp(rng.NormFloat64())
			residuals[i] = math.Sqrt(factor*variances[i]) * rng.NormFloat64()
		}
		residuals[0], residuals[1], variances[2] = 1e50, math.NaN(), 0
		if got := calibrate.Scale(residuals, variances); math.Abs(got/factor-1) > 0.05 {
			t.Errorf("got %v, want %v", got, factor)
		}
	}
}

func TestScaleWithoutEvidenceIsOne(t *testing.T) {
	for _, residuals := range [][]float64{nil, {0, 0}, {math.NaN()}} {
		if got := calibrate.Scale(residuals, []float64{1, 1}[:len(residuals)]); got != 1 {
			t.Errorf("%v: got %v", residuals, got)
		}
	}
}

func ExampleRatio() {
	fmt.Printf("%.3f %.3f\n", calibrate.Ratio(1, 1), calibrate.Ratio(1, 1e-6))
	// Output: 0.803 0.013
}
