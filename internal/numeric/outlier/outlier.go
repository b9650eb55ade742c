// Package outlier is the one treatment of outliers in regression: a value that is too far from its
// prediction is given more noise, until it is hardly surprising.
package outlier

import "slices"

// Limit is the squared standardised residual beyond which a value is an outlier, if the model's
// variances are right.
const Limit = 9

// Strict is by how much the limit is lowered early in a fit. Good values that this discounts come back
// later, but outliers that a fit has learnt to follow do not stand out again.
const Strict = 4

// medianSquare is the median of a squared standard normal number.
const medianSquare = 0.4549

// LimitFor returns Limit, corrected by the median of the squared standardised residuals. Outliers
// inflate a model's variances, and would otherwise hide each other. The correction is bounded
// because most values may be predicted exactly, as in a flat region.
func LimitFor(squares []float64) float64 {
	return Limit * max(median(squares)/medianSquare, 0.1)
}

// Noise returns the variance to add to a value, given its residual's square and expected variance.
// It grows from zero at the limit, and a wilder value then pulls less.
func Noise(square, variance, limit float64) float64 { return max(square-limit*variance, 0) }

// Screen returns the known noise, which may be empty, plus Noise for the values that are wild whatever
// their inputs: ten robust standard deviations from the median.
func Screen(y, known []float64) []float64 {
	centre, noise := median(y), make([]float64, len(y))
	copy(noise, known)
	var squares []float64 // leaves out ties at the median, which could make the spread zero
	for _, v := range y {
		if v != centre {
			squares = append(squares, (v-centre)*(v-centre))
		}
	}
	if len(squares) == 0 {
		return noise
	}
	variance := median(squares) / medianSquare
	for i, v := range y {
		noise[i] += Noise((v-centre)*(v-centre), variance, 100)
	}
	return noise
}

func median(values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[(len(sorted)-1)/2]
}
