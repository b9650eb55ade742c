// Package lhs draws Latin hypercube samples: n random points of the unit cube
// with exactly one in each of n equal slices of every axis.
//
// Unlike a Sobol' sequence, a sample is equally even for any n and has no limit
// on its dimension, but it cannot be extended.
package lhs

import (
	"fmt"
	"math/rand/v2"
)

// Fill writes a sample of len(dst)/dim points to dst, one after another, with
// coordinates in [0, 1). It does not allocate. It panics unless dim is positive
// and dst holds a whole number of points.
func Fill(dst []float64, dim int, rng *rand.Rand) {
	if dim < 1 || len(dst)%dim != 0 {
		panic(fmt.Sprintf("lhs: %d numbers are not a whole number of points of dimension %d", len(dst), dim))
	}
	n := len(dst) / dim
	for d := range dim {
		// Shuffle while filling: slice i takes a random place among the first i+1.
		for i := range n {
			// The offset stays clear of 0 and 1, so rounding cannot change the slice.
			offset := (float64(rng.Uint32()>>8) + 0.5) * 0x1p-24
			j := rng.IntN(i + 1)
			dst[i*dim+d] = dst[j*dim+d]
			dst[j*dim+d] = (float64(i) + offset) / float64(n)
		}
	}
}
