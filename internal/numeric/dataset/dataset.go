// Package dataset checks and slices regression data: row-major points, and a value for each.
package dataset

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// Largest bounds the size of every number, so that sums of squares stay finite.
const Largest = 1e100

// Check returns the number of inputs, or says what is wrong with the data.
func Check(x, y []float64) (dim int, err error) {
	if len(y) == 0 {
		return 0, errors.New("there are no values")
	}
	if len(x) == 0 || len(x)%len(y) != 0 {
		return 0, fmt.Errorf("%d coordinates do not divide among %d values", len(x), len(y))
	}
	dim = len(x) / len(y)
	for i, v := range x {
		if !(math.Abs(v) <= Largest) {
			return 0, fmt.Errorf("input %d of point %d is %v; its size must be at most %v", i%dim, i/dim, v, Largest)
		}
	}
	for i, v := range y {
		if !(math.Abs(v) <= Largest) {
			return 0, fmt.Errorf("value %d is %v; its size must be at most %v", i, v, Largest)
		}
	}
	return dim, nil
}

// Gather copies the indexed rows of x to dst's memory.
func Gather(dst, x []float64, dim int, index []int) []float64 {
	dst = dst[:0]
	for _, i := range index {
		dst = append(dst, x[i*dim:][:dim]...)
	}
	return dst
}

// Centre writes the mean of the points x to dst's memory.
func Centre(dst, x []float64, dim int) []float64 {
	dst = append(dst[:0], x[:dim]...)
	for at := dim; at < len(x); at += dim {
		for d, v := range x[at:][:dim] {
			dst[d] += v
		}
	}
	for d := range dst {
		dst[d] /= float64(len(x) / dim)
	}
	return dst
}

// PassNaN makes the mean, and the variance unless that is nil, NaN at each of the points x that has
// a NaN. Vector minima and maxima drop it on the way.
func PassNaN(mean, variance, x []float64) {
	for at, v := range x {
		if v != v {
			i := at / (len(x) / len(mean))
			if mean[i] = v; variance != nil {
				variance[i] = v
			}
		}
	}
}

// CheckNoise says what is wrong with the known noise variances of n values.
func CheckNoise(noise []float64, n int) error {
	if len(noise) != n {
		return fmt.Errorf("%d noise variances for %d values", len(noise), n)
	}
	for i, v := range noise {
		if !(v >= 0 && v <= Largest*Largest) {
			return fmt.Errorf("the noise variance of value %d is %v; it must be from 0 to %v", i, v, Largest*Largest)
		}
	}
	return nil
}

// CheckCategorical says what is wrong with a list of the inputs that are labels.
func CheckCategorical(categorical []int, dim int) error {
	seen := 0
	for d := range dim * min(len(categorical), 1) {
		if slices.Contains(categorical, d) {
			seen++
		}
	}
	if seen != len(categorical) {
		return fmt.Errorf("the categorical inputs %v must be different numbers from 0 to %d", categorical, dim-1)
	}
	return nil
}

// Moments returns the mean and the standard deviation of the values, without those whose known
// noise is a hundred times the median. The noise may be empty.
func Moments(y, noise []float64) (mean, stddev float64) {
	if len(noise) == 0 {
		return floats.Moments(y)
	}
	kept := slices.Clone(noise)
	slices.Sort(kept)
	limit := 100 * floats.Quantile(kept, 0.5)
	kept = kept[:0]
	for i, v := range y {
		if noise[i] <= limit {
			kept = append(kept, v)
		}
	}
	return floats.Moments(kept)
}
