// Package acq scores a candidate point from a model's normal belief about its
// value, given as a mean and a variance.
//
// Everything is for minimisation. The most promising candidate has the highest
// [LogEI], [LogPI] or [MES], and the lowest [LCB] or [TS].
//
// A variance of zero means that the value is known, and gives each score's
// limit. A negative variance, as rounding can leave, counts as zero. No function
// allocates, and all are safe for concurrent use as long as a generator is not
// shared.
package acq

import (
	"math"
	"math/rand/v2"
)

// LogEI returns the logarithm of the expected improvement on best,
// ln E[max(best - value, 0)]. It stays accurate where the improvement itself
// would underflow, so that distant candidates can still be ranked. It is -Inf
// for a known value that is no improvement.
func LogEI(mean, variance, best float64) float64 {
	value, _, _ := LogEIGradient(mean, variance, best)
	return value
}

// LogEIGradient returns [LogEI] and its derivatives by the mean and by the
// variance. Where the value is -Inf they are zero.
func LogEIGradient(mean, variance, best float64) (value, dMean, dVariance float64) {
	gain := best - mean
	z, stddev, known := standardize(gain, variance)
	switch {
	case known && gain <= 0:
		return math.Inf(-1), 0, 0
	case known:
		return math.Log(gain), -1 / gain, 0
	case z < tailStart:
		// With h = φ + zΦ the improvement is σh, and here h = cΦ.
		c := tailExcess(-z)
		hazard := c - z
		return logDensity(z) + math.Log(c/hazard) + math.Log(stddev), -1 / (c * stddev), hazard / (2 * c) / variance
	}
	pdf, cdf := density(z), distribution(z)
	h := pdf + z*cdf
	return math.Log(h * stddev), -cdf / (h * stddev), pdf / (2 * h) / variance
}

// LogPI returns ln P(value <= limit): the logarithm of the probability of
// improving on limit, or of meeting a constraint. It is accurate in both tails.
func LogPI(mean, variance, limit float64) float64 {
	value, _, _ := LogPIGradient(mean, variance, limit)
	return value
}

// LogPIGradient returns [LogPI] and its derivatives by the mean and by the
// variance. For a known value they are zero.
func LogPIGradient(mean, variance, limit float64) (value, dMean, dVariance float64) {
	z, stddev, known := standardize(limit-mean, variance)
	switch {
	case known && mean > limit:
		return math.Inf(-1), 0, 0
	case known:
		return 0, 0, 0
	}
	value, hazard := logDistribution(z)
	return value, -hazard / stddev, -hazard * z / 2 / variance
}

// LCB returns the lower confidence bound, kappa standard deviations below the
// mean. A larger kappa explores more; 2 is usual.
func LCB(mean, variance, kappa float64) float64 {
	return mean - kappa*math.Sqrt(max(variance, 0))
}

// TS returns one draw of the value, for Thompson sampling. Draws for different
// candidates are independent: the model's correlations are not used.
func TS(mean, variance float64, rng *rand.Rand) float64 {
	return LCB(mean, variance, rng.NormFloat64())
}
