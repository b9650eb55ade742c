package main

import "math"

// These match the constants of the same names in package simd.
const (
	termSquare = iota
	termLinear
	termCurve
	termBend = iota + 3
	termStretch
	termSize
)

// eachPair visits the coordinates, and for each of them the first "rows" of the packed "points". So a
// coordinate's numbers stay in registers, and the sums in the first-level cache. Prepare loads those
// numbers from w. Body gets the point's coordinate in the scratch register, and the query's in lanes.
func eachPair(p *program, prepare func(w gpr), body func(lanes group, joint, additive gpr)) {
	points, query, w, lanes := p.arg("points"), p.arg("query"), p.arg("terms"), p.row()
	p.repeat(p.arg("dim"), 1, func() {
		x, joint, additive := p.clone(points), p.arg("joint"), p.arg("additive")
		p.read(lanes, query, 0)
		prepare(w)
		p.repeat(p.arg("rows"), 1, func() {
			p.at(x, 0)
			body(lanes, joint, additive)
			p.advance(x, 1)
			p.advance(joint, p.width)
			p.advance(additive, p.width)
		})
		p.advance(points, p.width)
		p.advance(query, p.width)
		p.advance(w, termSize)
	})
}

// held returns n numbers at w, each spread over a register.
func held(p *program, w gpr, n int) group {
	g := p.vectors(n)
	for i, v := range g {
		p.splat(v, w, i)
	}
	return g
}

// heldBits returns a constant that is spread over a register.
func heldBits(p *program, bits uint64) group {
	g := p.vectors(1)
	p.splatConstant(g[0], bits)
	return g
}

func terms(p *program) {
	magnitude, one := heldBits(p, 1<<63-1), heldBits(p, math.Float64bits(1))
	var numbers group
	eachPair(p, func(w gpr) { numbers = held(p, w, termBend) }, func(lanes group, joint, additive gpr) {
		x, linear, curve := group{scratch}, p.vectors(1), numbers[termCurve:]
		p.do(mul, linear, x, numbers[termLinear:][:1])
		together := min((p.describe().vectors-p.taken)/3, 3)
		t, poly, sum := p.vectors(together), p.vectors(together), p.vectors(together)
		for i := 0; i < len(lanes); i += together {
			q, offset := lanes[i:][:together], i*p.lanes
			p.do(sub, t, q, x)
			p.do(mul, poly, t, numbers[termSquare:][:1])
			p.accumulate(p.read(sum, joint, offset), poly, t, false)
			p.write(sum, joint, offset)
			p.do(andBits, t, t, magnitude)
			p.do(least, t, t, one)
			for _, v := range poly {
				p.duplicate(v, curve[2])
			}
			p.accumulate(poly, t, curve[3:], false)
			p.hornerStep(poly, t, curve[1:], sum)
			p.hornerStep(poly, t, curve, sum)
			p.accumulate(p.read(sum, additive, offset), q, linear, false)
			p.accumulate(sum, poly, t, false)
			p.write(sum, additive, offset)
		}
	})
}

func mismatches(p *program) {
	one := heldBits(p, math.Float64bits(1))
	var numbers group
	eachPair(p, func(w gpr) { numbers = held(p, w, termCurve+1) }, func(lanes group, joint, additive gpr) {
		t, sum := p.row(), p.row()
		p.do(sub, t, lanes, group{scratch})
		p.do(mul, t, t, t)
		p.do(least, t, t, one)
		p.accumulate(p.read(sum, joint, 0), t, numbers[termSquare:][:1], false)
		p.write(sum, joint, 0)
		p.accumulate(p.read(sum, additive, 0), t, numbers[termCurve:], false)
		p.write(sum, additive, 0)
	})
}

func warp(p *program) {
	w, dst, src := p.arg("terms"), p.arg("dst"), p.arg("src")
	zero, one := heldBits(p, 0), heldBits(p, math.Float64bits(1))
	u, inside, below := p.row(), p.row(), p.row()
	p.repeat(p.arg("dim"), 1, func() {
		p.do(greatest, inside, p.read(u, src, 0), zero)
		p.do(least, inside, inside, one)
		p.do(sub, u, u, inside)
		p.do(sub, below, one, inside)
		p.do(mul, below, below, p.at(w, termBend))
		p.do(add, below, below, inside)
		p.do(div, inside, inside, below)
		p.do(sub, u, u, p.number(0.5))
		p.do(add, u, u, inside)
		p.do(mul, u, u, p.at(w, termStretch))
		p.write(u, dst, 0)
		p.advance(w, termSize)
		p.advance(dst, p.width)
		p.advance(src, p.width)
	})
}

// blend is like matern52, without the slopes.
func blend(p *program) {
	dst, squares, sums := p.arg("dst"), p.arg("squares"), p.arg("sums")
	park, _ := parking(p, 1)
	prepare := func(offset int, s, constant vec) {
		p.load(s, squares, offset)
		p.splatArgument(constant, p.operands["factor"])
		p.apply(mul, s, s, constant)
		p.splatConstant(constant, 1<<63-1)
		p.apply(andBits, s, s, constant)
		root(p, s, constant)
		p.store(s, dst, offset)
	}
	p.eachRow([]gpr{dst, squares, sums}, prepare, func(s, e group) {
		spare := p.vectors(1)
		p.do(mul, s, p.read(s, dst, 0), p.number(math.Log2E))
		exp2(p, s, e, spare, park, true)
		p.do(mul, e, e, p.scalar("joint"))
		p.read(s, dst, 0)
		third := p.number(1.0 / 3)
		for i := range s { // s + s²/3
			p.apply(mul, spare[0], s[i], third[0])
			p.mulAdd(s[i], s[i], spare[0], false)
		}
		p.accumulate(e, e, s, false)
		p.accumulate(e, p.read(s, sums, 0), p.scalar("additive"), false)
		p.do(add, e, e, p.scalar("constant"))
		p.write(e, dst, 0)
	})
}
