package simd

// A term is TermSize numbers that say how one coordinate adds to two sums, joint and additive, for a pair of points.
const (
	TermSquare = iota // a weight in joint
	TermLinear        // of the coordinates' product, in additive
	TermCurve         // the first of four coefficients of their gap, in additive
	TermBend   = iota + 3
	TermStretch
	TermSize
)

// Warp sets dim rows of dst to (b(src) - ½)·stretch, each by its own term. From 0 to 1, b(u) is
// u/(u + bend·(1 - u)), and elsewhere it is u.
func Warp(dim int, terms, dst, src []float64) {
	active.warp(dim, terms[:dim*TermSize], dst[:dim*active.width], src[:dim*active.width])
}

// Terms adds the terms of dim coordinates to row i of the sums, for each x of the first rows of one panel
// of packed points and each query q. Joint gains square·(x - q)². With t = min(|x - q|, 1) and the curve c,
// additive gains linear·xq + c₀t + c₁t² + c₂t³ + c₃t⁴.
func Terms(rows, dim int, points, query, terms, joint, additive []float64) {
	w := active.width
	active.terms(rows, dim, points[:(dim-1)*w+rows], query[:dim*w], terms[:dim*TermSize], joint[:rows*w], additive[:rows*w])
}

// Mismatches is like Terms for coordinates that are either equal or at least 1 apart. Where they differ,
// joint gains square, and additive c₀.
func Mismatches(rows, dim int, points, query, terms, joint, additive []float64) {
	w := active.width
	active.mismatches(rows, dim, points[:(dim-1)*w+rows], query[:dim*w], terms[:dim*TermSize], joint[:rows*w], additive[:rows*w])
}

// A Blend makes covariances of the two sums.
type Blend struct{ Distance, Joint, Additive, Constant float64 }

// Apply sets dst, which may be squares, to Joint·matérn52(Distance·|squares|) + Additive·sums + Constant. Taking
// a term away again can leave squares a rounding error below zero.
func (b Blend) Apply(rows int, dst, squares, sums []float64) {
	n := rows * active.width
	active.blend(rows, 5*b.Distance, b.Joint, b.Additive, b.Constant, dst[:n], squares[:n], sums[:n])
}
