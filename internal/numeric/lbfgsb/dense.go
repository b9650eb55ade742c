package lbfgsb

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// An arena cuts slices from one reusable block.
type arena struct {
	block []float64
	used  int
}

func (a *arena) rewind()        { a.used = 0 }
func (a *arena) sufficed() bool { return a.used <= len(a.block) }

// grow rewinds to a block that holds everything asked for since the last rewind.
func (a *arena) grow() { a.block, a.used = make([]float64, a.used), 0 }

// take returns n numbers of arbitrary value, or nil if the block is too small.
func (a *arena) take(n int) []float64 {
	a.used += n
	if !a.sufficed() {
		return nil
	}
	return a.block[a.used-n : a.used : a.used]
}

func (a *arena) square(n int) square { return square{a.take(n * n), n} }

// A square is a small row-major matrix, of which a leading block is in use.
type square struct {
	data   []float64
	stride int
}

// row returns the first n elements of row i.
func (a square) row(i, n int) []float64 { return a.data[i*a.stride:][:n] }

// dropFirst removes the first row and column.
func (a square) dropFirst() {
	if a.stride > 1 {
		copy(a.data, a.data[a.stride+1:])
	}
}

// cholesky replaces the lower triangle of the leading n×n block by its factor C,
// with the diagonal inverted so that solving needs no division. It reports
// whether the block is positive definite.
func (a square) cholesky(n int) bool {
	for i := range n {
		row := a.row(i, i+1)
		a.solveLower(row[:i])
		pivot := row[i] - floats.Dot(row[:i], row)
		if !(pivot > 0) {
			return false
		}
		row[i] = 1 / math.Sqrt(pivot)
	}
	return true
}

// solveLower replaces v by C⁻¹v.
func (a square) solveLower(v []float64) {
	for i := range v {
		row := a.row(i, i+1)
		v[i] = (v[i] - floats.Dot(row[:i], v)) * row[i]
	}
}

// solveUpper replaces v by C⁻ᵀv.
func (a square) solveUpper(v []float64) {
	for i := len(v) - 1; i >= 0; i-- {
		row := a.row(i, i+1)
		v[i] *= row[i]
		floats.AddScaled(v[:i], -v[i], row)
	}
}

// dotAt sums a[i]·b[i] over the listed i.
func dotAt(index []int, a, b []float64) float64 {
	sum := 0.0
	for _, i := range index {
		sum += a[i] * b[i]
	}
	return sum
}

func clamp(v, low, high float64) float64 {
	if v < low {
		return low
	}
	if v > high {
		return high
	}
	return v
}
