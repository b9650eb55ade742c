package panel

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// A Factor is the upper triangle U of a matrix A = UᵀU, with L = Uᵀ.
//
// Panel p of U is the solution of a triangular system whose matrix is the panels before it. So
// one routine both factorises and solves, and a solved panel is already packed for later use.
// What lies below the diagonal means nothing.
type Factor struct {
	Triangle
	reciprocals []float64 // of the diagonal
}

// Factorize replaces the matrix in f's Triangle by its factor, in n³/3 operations. It returns
// the index of the first pivot that is not positive and finite, or -1.
func (f *Factor) Factorize() int {
	f.reciprocals = Resize(f.reciprocals, simd.Padded(f.n))
	f.Truncate(f.n)
	w, r := simd.Width(), simd.Rows()
	for top := 0; top < f.n; top += w {
		u, lanes := f.Panel(top/w), f.used(top)
		f.substitute(u, lanes, 0, top)
		for lane := 0; lane < lanes; lane += r {
			simd.Factorize(lanes-lane, top+lane, u[lane:], f.reciprocals[top+lane:])
		}
		for i, reciprocal := range f.reciprocals[top:][:lanes] {
			if !(reciprocal > 0 && reciprocal <= math.MaxFloat64) {
				return top + i
			}
		}
	}
	return -1
}

// Clone returns a copy.
func (f *Factor) Clone() Factor {
	return Factor{Triangle{f.n, slices.Clone(f.data)}, slices.Clone(f.reciprocals)}
}

// tiled rounds n up to whole tiles.
func tiled(n int) int { return (n + simd.Rows() - 1) &^ (simd.Rows() - 1) }

// used returns how many lanes of the panel that starts at a column need work.
func (f *Factor) used(column int) int { return min(simd.Width(), tiled(f.n)-column) }

// chunk is the depth to which two panels fit the first-level cache together.
func chunk() int { return 1152 / simd.Width() }

// substitute solves L·x = b in place, for some lanes of the panel's rows [from, to), taking earlier
// rows of x as zero. From is a multiple of Width, and to and lanes of Rows.
func (f *Factor) substitute(b []float64, lanes, from, to int) {
	w, depth := simd.Width(), chunk()
	for p, top := from/w, from; top < to; p, top = p+1, top+w {
		u, block, k := f.Panel(p), simd.Block{Rows: min(w, to-top), Lanes: lanes}, from
		if top-from > 3*depth { // too deep for the cache
			for ; top-k > depth; k += depth {
				block.MulSub(depth, u[k*w:], b[k*w:], b[top*w:])
			}
		}
		block.Substitute(top-k, u[k*w:], b[k*w:], f.reciprocals[top:])
	}
}

// SolvePanel replaces at least the first lanes of the panel b, of Padded(n) finite rows, by L⁻¹b.
func (f *Factor) SolvePanel(b []float64, lanes int) { f.substitute(b, tiled(lanes), 0, tiled(f.n)) }

// SolveColumns sets lanes columns of dst to L⁻¹ times those of src. Both have n rows, stride
// apart. The work panel needs Padded(n) rows.
func (f *Factor) SolveColumns(dst, src []float64, stride, lanes int, work []float64) {
	w, r := simd.Width(), simd.Rows()
	if lanes == w && f.n == tiled(f.n) && f.n <= 3*chunk()+w { // whole tiles are read and written where they lie
		for top := 0; top < f.n; top += w {
			u := f.Panel(top / w)
			for row := top; row < min(top+w, f.n); row += r {
				simd.Solve(row, stride, u[row-top:], work, f.reciprocals[row:], src[row*stride:], dst[row*stride:])
			}
		}
		return
	}
	clear(work[:tiled(f.n)*w])
	simd.CopyRows(f.n, lanes, work, w, src, stride)
	f.substitute(work, tiled(lanes), 0, tiled(f.n))
	simd.CopyRows(f.n, lanes, dst, stride, work, w)
}

// Extend adds a last row and column to A, in O(n²). It applies Forward to column, which holds the
// first n numbers and has room for Padded(n). If the new pivot is not above floor, it returns false and
// leaves f as it was.
func (f *Factor) Extend(column []float64, diagonal, floor float64) bool {
	f.Forward(column)
	n := f.n
	for _, v := range column[:n] {
		diagonal -= v * v
	}
	if !(diagonal > floor && diagonal <= math.MaxFloat64) {
		return false
	}
	f.Resize(n + 1)
	f.reciprocals = Resize(f.reciprocals, simd.Padded(n+1))
	w := simd.Width()
	last := f.Panel(n / w)
	if n%w == 0 {
		clear(last)
		f.Truncate(n + 1)
	}
	for i, v := range column[:n] {
		last[i*w+n%w] = v
	}
	root := math.Sqrt(diagonal)
	last[n*w+n%w], f.reciprocals[n] = root, 1/root
	return true
}

// Truncate keeps the first n rows and columns of A.
func (f *Factor) Truncate(n int) {
	f.Resize(n)
	f.pad()
	f.reciprocals = f.reciprocals[:simd.Padded(n)]
	for i := n; i < len(f.reciprocals); i++ {
		f.reciprocals[i] = 1
	}
}

// LogDet returns ln det A. It takes one logarithm, of a product kept in range by its exponent.
func (f *Factor) LogDet() float64 {
	product, exponent := 1.0, 0
	for _, r := range f.reciprocals[:f.n] {
		if product *= r; product > 1e100 || product < 1e-100 {
			fraction, e := math.Frexp(product)
			product, exponent = fraction, exponent+e
		}
	}
	return -2 * (math.Log(product) + float64(exponent)*math.Ln2)
}

// Invert sets dst to A⁻¹ = ZᵀZ, with Z = L⁻¹, in 2n³/3 operations. The square blocks on the
// diagonal are filled on both sides, and the padding is zero. It returns work, grown as needed.
func (f *Factor) Invert(dst *Triangle, work []float64) []float64 {
	work = f.BeginInverse(dst, work)
	for p := range simd.Panels(f.n) {
		f.InvertPanel(work, p)
		f.SquarePanel(dst, work, p)
	}
	return work
}

// BeginInverse makes room for an Invert by panels, which threads can share.
func (f *Factor) BeginInverse(dst *Triangle, work []float64) []float64 {
	dst.Resize(f.n)
	return Resize(work[:0], simd.Padded(f.n)*simd.Padded(f.n))
}

// InvertPanel leaves panel p of Z in work. It is zero above its first column's row.
func (f *Factor) InvertPanel(work []float64, p int) {
	w, size := simd.Width(), simd.Padded(f.n)
	f.invertPanel(work[p*w*size:][:size*w], p)
}

// InverseDiagonal adds panel p's part of the diagonal of A⁻¹ to dst, which has Padded(n) numbers. All panels
// take n³/3 operations. It returns work, grown as needed.
func (f *Factor) InverseDiagonal(dst, work []float64, p int) []float64 {
	w := simd.Width()
	work = Resize(work[:0], simd.Padded(f.n)*w)
	f.invertPanel(work, p)
	z := work[p*w*w:]
	simd.Dots(f.n-p*w, z, z, dst[p*w:])
	return work
}

func (f *Factor) invertPanel(z []float64, p int) {
	w := simd.Width()
	top := p * w
	clear(z[top*w:])
	for lane := range min(w, f.n-top) {
		z[(top+lane)*w+lane] = 1
	}
	f.substitute(z, f.used(top), top, tiled(f.n))
}

// SquarePanel sets panel p of dst, once work holds the panels of Z up to that one.
func (f *Factor) SquarePanel(dst *Triangle, work []float64, p int) {
	w, size, rows := simd.Width(), simd.Padded(f.n), tiled(f.n)
	top, out := p*w, dst.Panel(p)
	clear(out)
	for k := top; k < rows; {
		depth := rows - k
		if depth > 3*chunk() {
			depth = 2 * chunk()
		}
		for left := 0; left <= top; left += w {
			simd.Block{Rows: f.used(left), Lanes: f.used(top)}.MulAdd(depth, work[left*size+k*w:], work[top*size+k*w:], out[left*w:])
		}
		k += depth
	}
}
