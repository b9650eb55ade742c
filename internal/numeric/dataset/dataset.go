// Package dataset checks and slices regression data: row-major points, and a value for each.
package dataset

import (
	"errors"
	"fmt"
	"math"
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
