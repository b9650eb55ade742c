package lbfgsb

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A subspace solves with the model's Hessian restricted to the free variables.
// With Z and A selecting the free and the held variables, Woodbury's identity
// gives
//
//	(ZᵀBZ)⁻¹ = I/θ + ZᵀW K⁻¹ WᵀZ/θ²,  K = ⎡-P  Qᵀ⎤
//	                                      ⎣ Q  R ⎦
//
// where P = D + YᵀZZᵀY/θ, R = θSᵀAAᵀS, and Q is SᵀAAᵀY below the diagonal and
// -SᵀZZᵀY elsewhere. The products are kept while the free set stays the same.
type subspace struct {
	free, held []int
	previous   []int // the free set of the kept products
	known      int   // pairs, oldest first, that the kept products cover

	yy, ss, q square // YᵀZZᵀY and SᵀAAᵀS (lower triangles), and Q
	p         square // C, the factor of P
	e         square // Q C⁻ᵀ
	schur     square // factor of R + Q P⁻¹ Qᵀ
}

func (z *subspace) reserve(a *arena, n, memory int) {
	for _, index := range [...]*[]int{&z.free, &z.held, &z.previous} {
		*index = slices.Grow((*index)[:0], n)
	}
	for _, s := range [...]*square{&z.yy, &z.ss, &z.q, &z.p, &z.e, &z.schur} {
		*s = a.square(memory)
	}
	z.known = 0
}

// noteNewPair keeps the products aligned with a history that has just grown.
func (z *subspace) noteNewPair(h *history) {
	if h.dropped && z.known > 0 {
		z.yy.dropFirst()
		z.ss.dropFirst()
		z.q.dropFirst()
		z.known--
	}
}

// updateProducts costs O(len·n) for each pair not yet covered.
func (z *subspace) updateProducts(h *history) {
	if !slices.Equal(z.free, z.previous) {
		z.previous = append(z.previous[:0], z.free...)
		z.known = 0
	}
	for i := z.known; i < h.len; i++ {
		si, yi := h.pair(i)
		yy, ss, q := z.yy.row(i, i+1), z.ss.row(i, i+1), z.q.row(i, i+1)
		for j := range yy {
			sj, yj := h.pair(j)
			yy[j], ss[j], q[j] = dotAt(z.free, yi, yj), dotAt(z.held, si, sj), dotAt(z.held, si, yj)
			z.q.row(j, i+1)[i] = -dotAt(z.free, sj, yi) // last, as it owns the diagonal
		}
	}
	z.known = h.len
}

// solveK replaces v by K⁻¹v, in O(len³), and reports whether K could be factored.
func (z *subspace) solveK(h *history, v []float64) bool {
	k := h.len
	for i := range k {
		row := z.p.row(i, i+1)
		for j, yy := range z.yy.row(i, i+1) {
			row[j] = yy / h.theta
		}
		row[i] += 1 / h.inverseD[i]
	}
	if !z.p.cholesky(k) {
		return false
	}
	top, bottom := v[:k], v[k:2*k]
	z.p.solveLower(top)
	for i := range k {
		e := z.e.row(i, k)
		copy(e, z.q.row(i, k))
		z.p.solveLower(e)
		row := z.schur.row(i, i+1)
		for j, ss := range z.ss.row(i, i+1) {
			row[j] = h.theta*ss + floats.Dot(e, z.e.row(j, k))
		}
		bottom[i] += floats.Dot(e, top)
	}
	if !z.schur.cholesky(k) {
		return false
	}
	z.schur.solveLower(bottom)
	z.schur.solveUpper(bottom)
	for i := range top {
		top[i] = -top[i]
	}
	for i, b := range bottom {
		floats.AddScaled(top, b, z.e.row(i, k))
	}
	z.p.solveUpper(top)
	return true
}

func (z *subspace) clearHeld(v []float64) {
	for _, i := range z.held {
		v[i] = 0
	}
}

// minimizeSubspace moves m.target from the Cauchy point towards the model's
// minimiser over the variables that are not on a bound there.
func (m *Minimizer) minimizeSubspace() bool {
	h, z := &m.history, &m.subspace
	x, g, d := m.current.x, m.current.grad, m.direction
	z.free, z.held = z.free[:0], z.held[:0]
	for i, v := range m.target {
		if m.low[i] < v && v < m.high[i] {
			z.free = append(z.free, i)
		} else {
			z.held = append(z.held, i)
		}
	}

	switch {
	case len(z.free) == 0:
		return true
	case len(z.held) == 0: // the minimiser is x - B⁻¹grad, which needs no factor
		copy(d, g)
		h.solve(d)
		for i := range d {
			d[i] = x[i] - m.target[i] - d[i]
		}
	default:
		// Start from the model's downhill gradient at the Cauchy point, over θ.
		for i := range d {
			d[i] = x[i] - m.target[i] - g[i]/h.theta
		}
		h.multiplyM(h.mw, h.c)
		h.addW(d, 1/h.theta, h.mw)
		z.clearHeld(d)

		z.updateProducts(h)
		h.multiplyWT(h.w, d)
		if !z.solveK(h, h.w) {
			return false
		}
		h.addW(d, 1/h.theta, h.w)
		z.clearHeld(d)
	}
	m.advanceTarget(d)
	return true
}

// advanceTarget adds d to m.target and projects it into the box. If that would
// lie uphill of the current point, it follows d only to the first bound.
func (m *Minimizer) advanceTarget(d []float64) {
	slope := 0.0
	for i, x := range m.current.x {
		slope += m.current.grad[i] * (clamp(m.target[i]+d[i], m.low[i], m.high[i]) - x)
	}
	t, blocking := 1.0, -1
	if slope >= 0 {
		t, blocking = m.longestStep(m.target, d, 1)
	}
	m.moveAlong(m.target, m.target, d, t, blocking)
}

// moveAlong sets dst to x + t·d within the box. The blocking variable, unless
// it is -1, lands exactly on its bound whatever the rounding.
func (m *Minimizer) moveAlong(dst, x, d []float64, t float64, blocking int) {
	for i := range dst {
		dst[i] = clamp(x[i]+t*d[i], m.low[i], m.high[i])
	}
	if blocking >= 0 {
		dst[blocking] = m.boundAhead(blocking, d[blocking])
	}
}
