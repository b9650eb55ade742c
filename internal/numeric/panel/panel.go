// Package panel holds the matrix layouts that the routines of package simd work on, and the
// Cholesky factorisation in that layout.
package panel

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// Width returns how many points a panel holds. Fewer may take as long to work on.
func Width() int { return simd.Width() }

// Resize returns s with length n, reusing its memory if it can. Numbers up to the old length stay.
func Resize(s []float64, n int) []float64 {
	return slices.Grow(s, max(0, n-len(s)))[:n]
}

// Zeros returns n zeros, in s's memory if that is enough.
func Zeros(s []float64, n int) []float64 {
	s = Resize(s[:0], n)
	clear(s)
	return s
}

// Pack writes the row-major points x, as (x - origin)·scale, to dst's memory as packed points.
// Spare lanes are zero.
func Pack(dst, x, origin, scale []float64) []float64 {
	dim, w := len(scale), simd.Width()
	dst = Resize(dst[:0], simd.Padded(len(x)/dim)*dim)
	for block := dst; len(block) > 0; block = block[dim*w:] {
		if len(x) < dim*w {
			clear(block)
		}
		for lane := 0; lane < w && len(x) > 0; lane, x = lane+1, x[dim:] {
			for d, s := range scale {
				block[d*w+lane] = (x[d] - origin[d]) * s
			}
		}
	}
	return dst
}

// Append packs one more point after the first n of packed.
func Append(packed []float64, n int, x, origin, scale []float64) []float64 {
	dim, w := len(scale), simd.Width()
	packed = Resize(packed, simd.Padded(n+1)*dim)
	block := packed[n/w*dim*w:]
	if n%w == 0 {
		clear(block)
	}
	for d, s := range scale {
		block[d*w+n%w] = (x[d] - origin[d]) * s
	}
	return packed
}

// A Triangle is the upper triangle of a square matrix, cut into panels. Panel p has the columns
// from p·Width, down to the last row of their square block on the diagonal.
type Triangle struct {
	n    int
	data []float64
}

func start(p int) int { return simd.Width() * simd.Width() * p * (p + 1) / 2 }

// Resize makes the matrix n×n. The panels that remain keep their numbers; new ones hold anything.
func (t *Triangle) Resize(n int) { t.n, t.data = n, Resize(t.data, start(simd.Panels(n))) }

// Len returns the number of rows.
func (t *Triangle) Len() int { return t.n }

// Panel returns panel p.
func (t *Triangle) Panel(p int) []float64 { return t.data[start(p):start(p+1)] }

// At returns the address of the number in row i and column j, for i <= j.
func (t *Triangle) At(i, j int) *float64 {
	w := simd.Width()
	return &t.data[start(j/w)+i*w+j%w]
}

// Load makes the matrix the upper triangle of the row-major n×n matrix a.
func (t *Triangle) Load(a []float64, n int) {
	t.Resize(n)
	w := simd.Width()
	for left := 0; left < n; left += w {
		right := min(left+w, n)
		simd.CopyRows(right, right-left, t.Panel(left/w), w, a[left:], n)
	}
}

var zeros [simd.MaxWidth]float64

// pad gives the spare rows and columns of the last panel those of the identity.
func (t *Triangle) pad() {
	w := simd.Width()
	used := t.n % w
	if used == 0 {
		return
	}
	last := t.Panel(t.n / w)
	simd.CopyRows(t.n, w-used, last[used:], w, zeros[:], 0)
	clear(last[t.n*w:])
	for lane := used; lane < w; lane++ {
		last[(t.n-used+lane)*w+lane] = 1
	}
}

// All returns the panels, one after another.
func (t *Triangle) All() []float64 { return t.data }
