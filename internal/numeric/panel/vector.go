package panel

import "github.com/bopro-go/bopro/internal/numeric/simd"

// The square blocks on the diagonal are solved four rows at a time, so that the chain from each
// unknown to the next stays in registers.

// fourRows returns n numbers from each of the first four rows of u.
func fourRows(u []float64, n int) (a, b, c, d []float64) {
	w := simd.Width()
	return u[:n], u[w:][:n], u[2*w:][:n], u[3*w:][:n]
}

// Forward replaces the vector x, of Padded(n) numbers, by L⁻¹x, and its padding by zeros.
func (f *Factor) Forward(x []float64) {
	w := simd.Width()
	clear(x[f.n:simd.Padded(f.n)])
	for top := 0; top < f.n; top += w {
		u, part := f.Panel(top/w), x[top:][:f.used(top)]
		for j := range part { // so that Combine's addition subtracts
			part[j] = -part[j]
		}
		simd.Combine(x[:top], u, x[top:])
		for i := 0; i < len(part); i += 4 {
			rest, r := part[i:], f.reciprocals[top+i:][:4]
			a, b, c, d := fourRows(u[(top+i)*w+i:], len(rest))
			x0 := rest[0] * -r[0]
			x1 := (rest[1] + x0*a[1]) * -r[1]
			x2 := (rest[2] + x0*a[2] + x1*b[2]) * -r[2]
			x3 := (rest[3] + x0*a[3] + x1*b[3] + x2*c[3]) * -r[3]
			rest[0], rest[1], rest[2], rest[3] = x0, x1, x2, x3
			for j := 4; j < len(rest); j++ {
				rest[j] = rest[j] + x0*a[j] + x1*b[j] + x2*c[j] + x3*d[j]
			}
		}
	}
}

// Backward replaces the vector x, as Forward leaves it, by L⁻ᵀx.
func (f *Factor) Backward(x []float64) {
	w := simd.Width()
	for top := simd.Padded(f.n) - w; top >= 0; top -= w {
		u, part := f.Panel(top/w), x[top:][:f.used(top)]
		for i := len(part) - 4; i >= 0; i -= 4 {
			rest, r := part[i:], f.reciprocals[top+i:][:4]
			a, b, c, d := fourRows(u[(top+i)*w+i:], len(rest))
			x0, x1, x2, x3 := rest[0], rest[1], rest[2], rest[3]
			for j := len(rest) - 1; j >= 4; j-- {
				v := rest[j]
				x0, x1, x2, x3 = x0-v*a[j], x1-v*b[j], x2-v*c[j], x3-v*d[j]
			}
			x3 *= r[3]
			x2 = (x2 - x3*c[3]) * r[2]
			x1 = (x1 - x3*b[3] - x2*b[2]) * r[1]
			x0 = (x0 - x3*a[3] - x2*a[2] - x1*a[1]) * r[0]
			rest[0], rest[1], rest[2], rest[3] = x0, x1, x2, x3
		}
		simd.SubRowDots(u, x[top:], x[:top])
	}
}
