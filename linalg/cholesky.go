// Package linalg solves symmetric positive definite systems by a blocked Cholesky factorisation,
// on NEON, AVX2 or AVX-512 where the processor has them.
//
// Matrices are flat row-major slices. A slice of the wrong length is a mistake, and panics; a
// matrix that is not positive definite is bad data, and gives an error. Once its buffers have
// grown, nothing here allocates.
package linalg

import (
	"fmt"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// A Cholesky is the factorisation A = L·Lᵀ. The zero value is that of a matrix with no rows.
// Goroutines may share one for every method but Factorize and Extend.
type Cholesky struct{ factor panel.Factor }

// A PivotError reports a matrix that is not positive definite, or not finite.
type PivotError struct {
	Pivot int // the first row, from 0, at which the factorisation fails
}

func (e *PivotError) Error() string {
	return fmt.Sprintf("linalg: matrix is not positive definite at pivot %d", e.Pivot)
}

type workspace struct {
	numbers []float64
	inverse panel.Triangle
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// borrow returns a workspace whose numbers are Padded(n) rows of the given width.
func (c *Cholesky) borrow(width int) *workspace {
	w := workspaces.Get().(*workspace)
	w.numbers = panel.Resize(w.numbers[:0], simd.Padded(c.Len())*width)
	return w
}

func checkLength(name string, s []float64, want int) {
	if len(s) != want {
		panic(fmt.Sprintf("linalg: %s has %d numbers, want %d", name, len(s), want))
	}
}

// Len returns the number of rows of A.
func (c *Cholesky) Len() int { return c.factor.Len() }

// Factorize factorises the symmetric n×n matrix a, of which only the upper triangle counts, in
// n³/3 operations. After a *PivotError, c has no rows.
func (c *Cholesky) Factorize(a []float64, n int) error {
	checkLength("the matrix", a, n*n)
	c.factor.Load(a, n)
	if pivot := c.factor.Factorize(); pivot >= 0 {
		c.factor.Truncate(0)
		return &PivotError{pivot}
	}
	return nil
}

// Extend adds a last row and column to A in O(n²). The row has Len()+1 numbers, ending on the
// diagonal. After a *PivotError, c is as it was.
func (c *Cholesky) Extend(row []float64) error {
	n := c.Len()
	checkLength("the row", row, n+1)
	w := c.borrow(1)
	defer workspaces.Put(w)
	copy(w.numbers, row[:n])
	if !c.factor.Extend(w.numbers, row[n], 0) {
		return &PivotError{n}
	}
	return nil
}

// SolveLower sets dst to L⁻¹b, where b has Len() rows and rhs columns. Dst may be b.
func (c *Cholesky) SolveLower(dst, b []float64, rhs int) {
	checkLength("b", b, c.Len()*rhs)
	checkLength("dst", dst, len(b))
	width := simd.Width()
	w := c.borrow(width)
	defer workspaces.Put(w)
	for left := 0; left < rhs && len(b) > 0; left += width {
		c.factor.SolveColumns(dst[left:], b[left:], rhs, min(width, rhs-left), w.numbers)
	}
}

// SolveUpper sets dst to L⁻ᵀb, for b and dst as in SolveLower.
func (c *Cholesky) SolveUpper(dst, b []float64, rhs int) {
	checkLength("b", b, c.Len()*rhs)
	checkLength("dst", dst, len(b))
	w := c.borrow(1)
	defer workspaces.Put(w)
	column := w.numbers[:c.Len()]
	clear(w.numbers)
	for j := range rhs {
		for i := range column {
			column[i] = b[i*rhs+j]
		}
		c.factor.Backward(w.numbers)
		for i, v := range column {
			dst[i*rhs+j] = v
		}
		clear(w.numbers[len(column):])
	}
}

// Solve sets dst to A⁻¹b, for b and dst as in SolveLower.
func (c *Cholesky) Solve(dst, b []float64, rhs int) {
	c.SolveLower(dst, b, rhs)
	c.SolveUpper(dst, dst, rhs)
}

// Lower writes L to the Len()×Len() matrix dst.
func (c *Cholesky) Lower(dst []float64) {
	n := c.Len()
	checkLength("dst", dst, n*n)
	clear(dst)
	for i := range n {
		for j := range i + 1 {
			dst[i*n+j] = *c.factor.At(j, i)
		}
	}
}

// Inverse writes A⁻¹ to the Len()×Len() matrix dst, in 2n³/3 operations.
func (c *Cholesky) Inverse(dst []float64) {
	n := c.Len()
	checkLength("dst", dst, n*n)
	w := c.borrow(0)
	defer workspaces.Put(w)
	w.numbers = c.factor.Invert(&w.inverse, w.numbers)
	for i := range n {
		for j := i; j < n; j++ {
			v := *w.inverse.At(i, j)
			dst[i*n+j], dst[j*n+i] = v, v
		}
	}
}

// LogDet returns the natural logarithm of the determinant of A.
func (c *Cholesky) LogDet() float64 { return c.factor.LogDet() }
