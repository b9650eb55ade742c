// Package calibrate corrects the variances of a product of experts.
//
// The correction of Y. H. Ong's BO-pro-c shrinks each expert's variance by a bound on the
// information that the experts share. It shrinks without limit as the noise goes to zero, and
// then gives intervals that are too narrow. The other method measures the error instead: it scales
// all variances so that 95% intervals cover 95% of left-out observations.
package calibrate

import (
	"fmt"
	"math"
	"slices"
)

// A Method is a way to correct variances.
type Method int

// The methods.
const (
	Residual    Method = iota // one Scale for all variances, from left-out residuals
	Information               // each expert's variance times its Ratio
	None
)

// Exponent is the power in Ratio.
const Exponent = -(math.E - 1) / (2 * math.E)

// Ratio returns (1 + variance/noise)^Exponent, the factor that Information applies to an expert's
// posterior variance. The noise variance must be positive.
func Ratio(variance, noise float64) float64 { return math.Pow(1+variance/noise, Exponent) }

// Scale returns the factor for the variances that makes central 95% normal intervals cover 95% of
// the residuals. It matches that quantile rather than the mean square, which a few large errors
// would rule. A quantile of few residuals is rough, so the logarithm of the factor is shrunk by
// n/(n+10); with no usable residual the factor is 1.
func Scale(residuals, variances []float64) float64 {
	if len(residuals) != len(variances) {
		panic(fmt.Sprintf("calibrate: %d residuals and %d variances", len(residuals), len(variances)))
	}
	const z95 = 1.959963984540054
	squares := make([]float64, 0, len(residuals))
	for i, r := range residuals {
		if z2 := r * r / variances[i]; z2 >= 0 && z2 <= math.MaxFloat64 {
			squares = append(squares, z2)
		}
	}
	slices.Sort(squares)
	n := float64(len(squares))
	if n == 0 || squares[len(squares)-1] == 0 {
		return 1
	}
	quantile := squares[int(min(math.Ceil(0.95*(n+1)), n))-1]
	return math.Pow(max(quantile/(z95*z95), 1e-6), n/(n+10))
}
