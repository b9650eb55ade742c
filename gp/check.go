package gp

import (
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/linalg"
)

// checkPoints panics unless a process has data, and x is n of its points.
func checkPoints(p *kriging.Model, x []float64, n int) {
	if p.Len() == 0 {
		panic("gp: the model has no data")
	}
	if len(x) != n*p.Dim() {
		panic(fmt.Sprintf("gp: %d numbers are not %d points of %d inputs", len(x), n, p.Dim()))
	}
}

func checkVariances(mean, variance []float64) {
	if variance != nil && len(variance) != len(mean) {
		panic(fmt.Sprintf("gp: %d variances for %d means", len(variance), len(mean)))
	}
}

func checkTruncation(n, all int) {
	if n < 1 || n > all {
		panic(fmt.Sprintf("gp: cannot keep %d of %d points", n, all))
	}
}

// checkRow says what is wrong with one observation.
func checkRow(x []float64, y, noise float64) error {
	_, err := dataset.Check(x, []float64{y})
	if err == nil {
		err = dataset.CheckNoise([]float64{noise}, 1)
	}
	if err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	return nil
}

func tooNear(pivot int) error {
	return fmt.Errorf("gp: the point is too near another: %w", &linalg.PivotError{Pivot: pivot})
}

// beginGradient checks the arguments of a PredictGradient, and clears the gradients. If the point has a
// NaN, it fills them with NaN instead and reports false.
func beginGradient(p *kriging.Model, dMean, dVariance, x []float64) bool {
	checkPoints(p, x, 1)
	checkPoints(p, dMean, 1)
	checkPoints(p, dVariance, 1)
	fill, valid := 0.0, !slices.ContainsFunc(x, math.IsNaN)
	if !valid {
		fill = math.NaN()
	}
	for d := range x {
		dMean[d], dVariance[d] = fill, fill
	}
	return valid
}
