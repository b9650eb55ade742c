package acq

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// MES returns the score of max-value entropy search (Wang and Jegelka, 2017):
// the information, in nats, that the candidate's value gives about the lowest
// value of the function. minima holds draws of that lowest value, as from
// [SampleMinima]. The score is the mean over them of
//
//	zφ(z)/2Φ(z) - ln Φ(z),  z = (mean - minimum)/stddev,
//
// and zero for a known value. MES panics if minima is empty.
func MES(mean, variance float64, minima []float64) float64 {
	if len(minima) == 0 {
		panic("acq: MES needs at least one sampled minimum")
	}
	sum := 0.0
	for _, minimum := range minima {
		switch z, _, known := standardize(mean-minimum, variance); {
		case known:
		case z < tailStart: // both terms are near z²/2, which cancels
			c := tailExcess(-z)
			sum += z*c/2 + logSqrt2Pi + math.Log(c-z)
		default:
			logCDF, hazard := logDistribution(z)
			sum += z*hazard/2 - logCDF
		}
	}
	return sum / float64(len(minima))
}

// SampleMinima fills dst with draws of the lowest value among independent
// candidates with the given means and variances. The draws come from the Gumbel
// distribution that has the same lower and upper quartiles, and never exceed the
// mean of a candidate without variance. The fit takes a few passes over the
// candidates, whatever the length of dst.
//
// SampleMinima panics unless mean and variance have the same, positive length.
func SampleMinima(dst, mean, variance []float64, rng *rand.Rand) {
	if len(mean) == 0 || len(mean) != len(variance) {
		panic(fmt.Sprintf("acq: SampleMinima got %d means and %d variances", len(mean), len(variance)))
	}
	// The minimum is almost never below low, and is below high more than three
	// times in four, since Φ(0.7) > 3/4.
	low, high, ceiling := math.Inf(1), math.Inf(1), math.Inf(1)
	for i, m := range mean {
		if variance[i] <= 0 {
			ceiling = min(ceiling, m)
			continue
		}
		stddev := math.Sqrt(variance[i])
		low, high = min(low, m-negligible*stddev), min(high, m+0.7*stddev)
	}

	// For a Gumbel minimum, ln(-ln P(minimum > y)) = (y - location)/scale.
	location, scale := high, 0.0
	if low < high {
		lowerLevel, upperLevel := math.Log(-math.Log(0.75)), math.Log(-math.Log(0.25))
		upper := solveLevel(mean, variance, upperLevel, low, high)
		lower := solveLevel(mean, variance, lowerLevel, low, upper)
		scale = (upper - lower) / (upperLevel - lowerLevel)
		location = upper - scale*upperLevel
	}
	for i := range dst {
		dst[i] = min(location+scale*math.Log(rng.ExpFloat64()), ceiling)
	}
}

// A candidate this many standard deviations above y is below it less than once
// in 10⁹ draws, and is passed over.
const negligible = 6

// solveLevel returns the y in [low, high] at which gumbelLevel is level, by
// Newton's method from high. The curve is nearly straight, so that few steps are
// needed; one that leaves the interval is replaced by bisection.
func solveLevel(mean, variance []float64, level, low, high float64) float64 {
	const (
		tolerance = 1e-2 // in Gumbel scales, before a last step squares it
		maxSteps  = 100
	)
	y := high
	for range maxSteps {
		got, slope := gumbelLevel(mean, variance, y)
		if got > level {
			high = y
		} else {
			low = y
		}
		next := y - (got-level)/slope
		if math.Abs(got-level) < tolerance {
			return min(max(next, low), high)
		}
		if !(low < next && next < high) {
			next = low + (high-low)/2
		}
		if next == y {
			break
		}
		y = next
	}
	return y
}

// gumbelLevel returns ln(-ln P(minimum > y)) over the candidates that have
// variance, and its derivative by y.
func gumbelLevel(mean, variance []float64, y float64) (level, slope float64) {
	logSurvival, survival, hazard := 0.0, 1.0, 0.0
	for i, v := range variance {
		gap := mean[i] - y
		if v <= 0 || gap > 0 && gap*gap > negligible*negligible*v {
			continue
		}
		stddev := math.Sqrt(v)
		z := gap / stddev
		cdf := distribution(z)
		hazard += density(z) / (cdf * stddev)
		if survival *= cdf; survival < 1e-200 { // one logarithm serves many factors
			logSurvival, survival = logSurvival+math.Log(survival), 1
		}
	}
	logSurvival += math.Log(survival)
	return math.Log(-logSurvival), hazard / -logSurvival
}
