package lbfgsb

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A history holds the latest steps s and gradient changes y, oldest first. They
// define the model's Hessian in compact form:
//
//	B = θI - W M Wᵀ,  W = [Y θS],  M⁻¹ = ⎡-D   Lᵀ  ⎤
//	                                     ⎣ L  θSᵀS ⎦
//
// where D is the diagonal of SᵀY and L the part below it. A vector that meets M
// has length 2·len: the half for Y, then the half for S.
type history struct {
	len, memory int
	n           int
	oldest      int       // slot of pair 0 in the rings
	ringS       []float64 // memory rows of n
	ringY       []float64
	theta       float64
	dropped     bool // the last add pushed out the oldest pair

	ss, sy   square    // lower triangles of SᵀS and SᵀY
	inverseD []float64 // D⁻¹
	schur    square    // factor of θSᵀS + L D⁻¹ Lᵀ

	p, c, w, mw []float64 // scratch of length 2·memory
}

func (h *history) reserve(a *arena, n, memory int) {
	*h = history{
		memory: memory, n: n,
		ringS: a.take(memory * n), ringY: a.take(memory * n),
		ss: a.square(memory), sy: a.square(memory), schur: a.square(memory),
		inverseD: a.take(memory),
		p:        a.take(2 * memory), c: a.take(2 * memory),
		w: a.take(2 * memory), mw: a.take(2 * memory),
	}
}

// pair returns the j-th oldest step and gradient change.
func (h *history) pair(j int) (s, y []float64) {
	if j += h.oldest; j >= h.memory {
		j -= h.memory
	}
	return h.ringS[j*h.n:][:h.n], h.ringY[j*h.n:][:h.n]
}

// add records a step, unless its curvature is too small to keep B positive
// definite. It costs O(len·n).
func (h *history) add(from, to *point) bool {
	var sy, yy, slope float64
	for i, g := range from.grad {
		s, y := to.x[i]-from.x[i], to.grad[i]-g
		sy += s * y
		yy += y * y
		slope += s * g
	}
	theta := yy / sy
	if !(sy > epsilon*math.Abs(slope) && theta > 0 && theta <= math.MaxFloat64) {
		return false
	}
	h.theta = theta

	if h.dropped = h.len == h.memory; h.dropped {
		h.oldest = (h.oldest + 1) % h.memory
		h.ss.dropFirst()
		h.sy.dropFirst()
		copy(h.inverseD, h.inverseD[1:])
	} else {
		h.len++
	}
	last := h.len - 1
	s, y := h.pair(last)
	for i := range s {
		s[i], y[i] = to.x[i]-from.x[i], to.grad[i]-from.grad[i]
	}
	ssRow, syRow := h.ss.row(last, h.len), h.sy.row(last, h.len)
	for j := range ssRow {
		sj, yj := h.pair(j)
		ssRow[j], syRow[j] = floats.Dot(s, sj), floats.Dot(s, yj)
	}
	h.inverseD[last] = 1 / sy
	return true
}

// factor prepares multiplyM, in O(len³).
func (h *history) factor() bool {
	for i := range h.len {
		scaled := h.w[:i] // row i of L D⁻¹
		for j, v := range h.sy.row(i, i) {
			scaled[j] = v * h.inverseD[j]
		}
		row := h.schur.row(i, i+1)
		for j, v := range h.ss.row(i, i+1) {
			row[j] = h.theta*v + floats.Dot(h.sy.row(j, j), scaled)
		}
	}
	return h.schur.cholesky(h.len)
}

// multiplyM sets dst to M·v by block elimination, in O(len²).
func (h *history) multiplyM(dst, v []float64) {
	k := h.len
	top, bottom := dst[:k], dst[k:2*k]
	for i := range top {
		top[i] = v[i] * h.inverseD[i]
		bottom[i] = v[k+i] + floats.Dot(h.sy.row(i, i), top)
	}
	h.schur.solveLower(bottom)
	h.schur.solveUpper(bottom)
	for i := range top {
		top[i] = -v[i]
		floats.AddScaled(top[:i], bottom[i], h.sy.row(i, i))
	}
	for i := range top {
		top[i] *= h.inverseD[i]
	}
}

// multiplyWT sets dst to Wᵀv.
func (h *history) multiplyWT(dst, v []float64) {
	for j := range h.len {
		s, y := h.pair(j)
		dst[j], dst[h.len+j] = floats.Dot(y, v), h.theta*floats.Dot(s, v)
	}
}

// addW adds scale·W·v to dst.
func (h *history) addW(dst []float64, scale float64, v []float64) {
	for j := range h.len {
		s, y := h.pair(j)
		a, b := scale*v[j], scale*h.theta*v[h.len+j]
		for i := range s {
			dst[i] += a*y[i] + b*s[i]
		}
	}
}

// solve replaces v by B⁻¹v with the two-loop recursion, in O(len·n).
func (h *history) solve(v []float64) {
	alpha := h.w
	for j := h.len - 1; j >= 0; j-- {
		s, y := h.pair(j)
		alpha[j] = floats.Dot(s, v) * h.inverseD[j]
		floats.AddScaled(v, -alpha[j], y)
	}
	scale := 1 / h.theta
	for i := range v {
		v[i] *= scale
	}
	for j := range h.len {
		s, y := h.pair(j)
		floats.AddScaled(v, alpha[j]-floats.Dot(y, v)*h.inverseD[j], s)
	}
}
