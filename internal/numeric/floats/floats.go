// Package floats has the plain loops over numbers that several packages need. Each adds in the order
// of its slice, whatever the vector path.
package floats

import (
	"math"
	"slices"
)

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return v-v == 0 }

// Same is ==, except that NaN equals NaN.
func Same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// Equal reports whether a and b hold the Same numbers.
func Equal(a, b []float64) bool { return slices.EqualFunc(a, b, Same) }

// Dot returns the sum of a[i]·b[i] over the length of a.
func Dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// AddScaled adds scale·v over the length of dst.
func AddScaled(dst []float64, scale float64, v []float64) {
	for i, x := range v[:len(dst)] {
		dst[i] += scale * x
	}
}

// SquaredDistance returns the squared Euclidean distance between two points.
func SquaredDistance(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	return sum
}

// Quantile interpolates in a sorted sample, which is not empty. A share above 1 counts as 1.
func Quantile(sorted []float64, share float64) float64 {
	at, part := math.Modf(min(share, 1) * float64(len(sorted)-1))
	low, high := sorted[int(at)], sorted[min(int(at)+1, len(sorted)-1)]
	return low + part*(high-low)
}

// Moments returns the mean and the standard deviation of y, which is not empty.
func Moments(y []float64) (mean, stddev float64) {
	for _, v := range y {
		mean += v - y[0]
	}
	mean = y[0] + mean/float64(len(y))
	for _, v := range y {
		stddev += (v - mean) * (v - mean)
	}
	return mean, math.Sqrt(stddev / float64(len(y)))
}
