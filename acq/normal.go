package acq

import "math"

const (
	logSqrt2Pi = 0.91893853320467274178 // ln √(2π)

	// Below tailStart, φ(z) + zΦ(z) loses digits to cancellation and a
	// continued fraction converges quickly.
	tailStart = -6
)

// standardize returns gap in standard deviations. The value is known when there
// is no variance, or so little that the square of z overflows.
func standardize(gap, variance float64) (z, stddev float64, known bool) {
	if variance <= 0 {
		return 0, 0, !math.IsNaN(gap)
	}
	stddev = math.Sqrt(variance)
	z = gap / stddev
	return z, stddev, z*z > math.MaxFloat64
}

func logDensity(z float64) float64   { return -z*z/2 - logSqrt2Pi }
func density(z float64) float64      { return math.Exp(logDensity(z)) }
func distribution(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// logDistribution returns ln Φ(z) and its derivative φ(z)/Φ(z).
func logDistribution(z float64) (value, hazard float64) {
	switch {
	case z < tailStart:
		hazard = tailExcess(-z) - z
		return logDensity(z) - math.Log(hazard), hazard
	case z > 0:
		above := distribution(-z)
		return math.Log1p(-above), density(z) / (1 - above)
	}
	cdf := distribution(z)
	return math.Log(cdf), density(z) / cdf
}

// tailExcess returns φ(t)/Φ(-t) - t for t >= -tailStart, from Laplace's
// continued fraction 1/(t + 2/(t + 3/(t + ...))). No subtraction takes place.
func tailExcess(t float64) float64 {
	c := 0.0
	for k := 5 + int(110/t); k > 0; k-- {
		c = float64(k) / (t + c)
	}
	return c
}
