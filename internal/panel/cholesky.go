package panel

import (
	"math"

	"github.com/bopro-go/bopro/internal/simd"
)

// A Factor is the upper triangle U of a matrix A = UᵀU, with L = Uᵀ.
//
// Panel p of U is the solution of a triangular system whose matrix is the panels before it. So
// one routine both factorises and solves, and a solved panel is already packed for later use.
type Factor struct {
	Triangle
	reciprocals []float64 // of the diagonal
	corner      []float64 // scratch for finish
}

// Factorize replaces the matrix in f's Triangle by its factor, in n³/3 operations. It returns
// the index of the first pivot that is not positive and finite, or -1.
func (f *Factor) Factorize() int {
	f.pad(1)
	f.reciprocals = Resize(f.reciprocals, simd.Padded(f.n))
	w := simd.Width()
	for p := range simd.Panels(f.n) {
		u := f.Panel(p)
		f.substitute(u, 0, p*w, u, u, w)
		if pivot := f.finish(u, p*w); pivot >= 0 {
			return pivot
		}
	}
	return -1
}

// finish factorises the square block of panel u, which starts at row top, a tile at a time.
func (f *Factor) finish(u []float64, top int) int {
	w, r := simd.Width(), simd.Rows()
	f.corner = Resize(f.corner, r*w)
	for lane := 0; lane < w; lane += r {
		tile, reciprocals := u[(top+lane)*w:], f.reciprocals[top+lane:][:r]
		simd.MulSub(top+lane, u[lane:], u, tile)
		copy(f.corner, tile[lane:r*w])
		if pivot := factorizeCorner(f.corner, w, reciprocals); pivot >= 0 {
			return top + lane + pivot
		}
		simd.Solve(0, w, f.corner, tile, reciprocals, tile, tile) // for the lanes right of the corner
		for i := range r {
			row := tile[i*w:][:lane+r]
			clear(row[:lane+i])
			copy(row[lane+i:], f.corner[i*w+i:])
		}
	}
	return -1
}

// factorizeCorner is the unblocked algorithm, for a few rows that lie stride apart.
func factorizeCorner(a []float64, stride int, reciprocals []float64) int {
	for i := range reciprocals {
		row := a[i*stride:][:len(reciprocals)]
		pivot := row[i]
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return i
		}
		row[i] = math.Sqrt(pivot)
		reciprocals[i] = 1 / row[i]
		for j := i + 1; j < len(row); j++ {
			row[j] *= reciprocals[i]
			for k := i + 1; k <= j; k++ {
				a[k*stride+j] -= row[k] * row[j]
			}
		}
	}
	return -1
}

// chunk is the depth to which two panels fit the first-level cache together.
func chunk() int { return 1152 / simd.Width() }

// substitute solves L·x = src for the rows [from, to), taking earlier rows of x as zero. Rows of
// src and dst lie stride apart, and x goes to both dst and the panel b. From is a multiple of
// Width, and to of Rows.
func (f *Factor) substitute(b []float64, from, to int, src, dst []float64, stride int) {
	w, r, depth := simd.Width(), simd.Rows(), chunk()
	for top := from; top < to; top += w {
		u, lanes, k := f.Panel(top/w), min(w, to-top), from
		rhs, step, out := src[top*stride:], stride, dst[top*stride:]
		if top-from > 3*depth {
			// Too deep for the cache: take the panels a chunk at a time, for all tiles in turn.
			rhs, step, out = b[top*w:], w, b[top*w:]
			copyRows(rhs, w, src[top*stride:], stride, lanes)
			for ; top-k > depth; k += depth {
				for lane := 0; lane < lanes; lane += r {
					simd.MulSub(depth, u[k*w+lane:], b[k*w:], rhs[lane*w:])
				}
			}
		}
		for lane := 0; lane < lanes; lane += r {
			simd.Solve(top+lane-k, step, u[k*w+lane:], b[k*w:], f.reciprocals[top+lane:], rhs[lane*step:], out[lane*step:])
		}
		if k > from {
			copyRows(dst[top*stride:], stride, out, w, lanes)
		}
	}
}

func copyRows(dst []float64, dstStride int, src []float64, srcStride, rows int) {
	if &dst[0] == &src[0] {
		return
	}
	for i := range rows {
		copy(dst[i*dstStride:][:simd.Width()], src[i*srcStride:])
	}
}

// tiled rounds n up to whole tiles.
func tiled(n int) int { return (n + simd.Rows() - 1) / simd.Rows() * simd.Rows() }

// SolvePanel replaces the panel b, of Padded(n) finite rows, by L⁻¹b.
func (f *Factor) SolvePanel(b []float64) { f.substitute(b, 0, tiled(f.n), b, b, simd.Width()) }

// SolveColumns sets lanes columns of dst to L⁻¹ times those of src. Both have n rows, stride
// apart. The work panel needs Padded(n) rows.
func (f *Factor) SolveColumns(dst, src []float64, stride, lanes int, work []float64) {
	w := simd.Width()
	if lanes == w && f.n == tiled(f.n) { // whole tiles are read and written where they lie
		f.substitute(work, 0, f.n, src, dst, stride)
		return
	}
	clear(work[:tiled(f.n)*w])
	for i := range f.n {
		copy(work[i*w:][:lanes], src[i*stride:])
	}
	f.SolvePanel(work)
	for i := range f.n {
		copy(dst[i*stride:][:lanes], work[i*w:])
	}
}

// Forward replaces the vector x, of Padded(n) numbers, by L⁻¹x, and its padding by zeros.
func (f *Factor) Forward(x []float64) {
	w := simd.Width()
	clear(x[f.n:simd.Padded(f.n)])
	for top := 0; top < f.n; top += w {
		u, part := f.Panel(top/w), x[top:][:w]
		// The part is negated, so that Combine's addition subtracts.
		for j := range part {
			part[j] = -part[j]
		}
		simd.Combine(x[:top], u, part)
		for i := range part {
			v := -part[i] * f.reciprocals[top+i]
			part[i] = v
			row := u[(top+i)*w:][:len(part)]
			for j := i + 1; j < len(part); j++ {
				part[j] += v * row[j]
			}
		}
	}
}

// Backward replaces the vector x, as Forward leaves it, by L⁻ᵀx.
func (f *Factor) Backward(x []float64) {
	w := simd.Width()
	for top := simd.Padded(f.n) - w; top >= 0; top -= w {
		u, part := f.Panel(top/w), x[top:][:w]
		for i := w - 1; i >= 0; i-- {
			v, row := part[i], u[(top+i)*w:][:len(part)]
			for j := len(part) - 1; j > i; j-- {
				v -= row[j] * part[j]
			}
			part[i] = v * f.reciprocals[top+i]
		}
		simd.SubRowDots(u, part, x[:top])
	}
}

// Extend adds a last row and column to A, in O(n²). It spoils column, which holds the first n
// numbers and has room for Padded(n). If the new pivot is not above floor, it returns false and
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
	f.pad(1)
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
	w, r, size, rows := simd.Width(), simd.Rows(), simd.Padded(f.n), tiled(f.n)
	work = Resize(work[:0], size*size)
	dst.Resize(f.n)
	clear(dst.data)
	for top := 0; top < f.n; top += w {
		z := work[top*size:][:size*w] // the panel of Z from column top, which is zero above row top
		clear(z[top*w:])
		for lane := range w {
			z[(top+lane)*w+lane] = 1
		}
		f.substitute(z, top, rows, z, z, w)
		out := dst.Panel(top / w)
		for k := top; k < rows; {
			depth := rows - k
			if depth > 3*chunk() {
				depth = 2 * chunk()
			}
			for left := 0; left <= top; left += w {
				for lane := 0; lane < w; lane += r {
					simd.MulAdd(depth, work[left*size+k*w+lane:], z[k*w:], out[(left+lane)*w:])
				}
			}
			k += depth
		}
	}
	dst.pad(0)
	return work
}
