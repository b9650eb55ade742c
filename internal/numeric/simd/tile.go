package simd

// A Block is the part of a panel that a routine works on: up to Width rows and lanes, both positive
// multiples of Rows. The slices that go with it may start inside a panel's row.
type Block struct{ Rows, Lanes int }

// upTo cuts s, whose rows lie Width apart, after the given lanes of the given rows.
func upTo(s []float64, rows, lanes int) []float64 { return s[:max(0, (rows-1)*active.width+lanes)] }

// MulAdd adds aᵀb to the block c. Both a and b have depth rows, a multiple of 4.
func (k Block) MulAdd(depth int, a, b, c []float64) {
	active.mulAdd(k.Rows, k.Lanes, depth, upTo(a, depth, k.Rows), upTo(b, depth, k.Lanes), upTo(c, k.Rows, k.Lanes))
}

// MulSub is MulAdd, subtracting.
func (k Block) MulSub(depth int, a, b, c []float64) {
	active.mulSub(k.Rows, k.Lanes, depth, upTo(a, depth, k.Rows), upTo(b, depth, k.Lanes), upTo(c, k.Rows, k.Lanes))
}

// Substitute finds the next block of a forward substitution, in place. The first depth rows of b
// are solved, and the block follows them. A is laid out as for MulSub, and followed by an upper
// triangle, whose diagonal's reciprocals are given.
func (k Block) Substitute(depth int, a, b, reciprocals []float64) {
	active.substitute(k.Rows, k.Lanes, depth, upTo(a, depth+k.Rows, k.Rows), upTo(b, depth+k.Rows, k.Lanes), reciprocals[:k.Rows])
}

// Solve is Substitute for one whole tile, whose right-hand sides are Rows rows of src, stride apart.
// The solution goes to the next tile of b, and also to dst, laid out like src. All three may be the same.
func Solve(depth, stride int, a, b, reciprocals, src, dst []float64) {
	w, r := active.width, active.rows
	end := (r-1)*stride + w
	active.solve(depth, stride, a[:(depth+r-1)*w+r], b[:(depth+r)*w], reciprocals[:r], src[:end], dst[:end])
}

// Factorize finds the next tile of a Cholesky factor, in place. U starts at the lane of the tile's
// first pivot, and has depth finished rows above the tile; lanes is a multiple of Rows. Numbers below
// the diagonal are spoilt but have no effect. The reciprocals of the diagonal are written too, and
// are positive and finite up to the first pivot that is not, or that is too small to invert.
func Factorize(lanes, depth int, u, reciprocals []float64) {
	active.factorize(lanes, depth, upTo(u, depth+active.rows, lanes), reciprocals[:active.rows])
}

// CopyRows copies the first lanes numbers, at most Width, of rows that lie the given strides apart.
func CopyRows(rows, lanes int, dst []float64, dstStride int, src []float64, srcStride int) {
	if rows == 0 {
		return
	}
	dst, src = dst[:(rows-1)*dstStride+lanes], src[:(rows-1)*srcStride+lanes]
	whole := lanes &^ (active.rows - 1)
	if whole == 0 {
		for lane := range lanes {
			for i := range rows {
				dst[i*dstStride+lane] = src[i*srcStride+lane]
			}
		}
		return
	}
	active.copyRows(rows, whole, dstStride, srcStride, dst, src)
	if last := lanes - active.rows; whole < lanes { // the rest overlaps what is done
		active.copyRows(rows, active.rows, dstStride, srcStride, dst[last:], src[last:])
	}
}
