package main

import "math"

// These match the constants of the same names in package simd.
const (
	maxDecay  = 100
	minExp    = -700
	minWeight = 1e-150
)

// exp2 returns 2^(scale·x), and a group that it no longer needs. It takes four groups.
//
// Adding 1.5·2⁵² rounds the exponent to an integer n, held in the low bits. What remains lies
// within ±½, where a polynomial serves; n is then added to the result's exponent field. The odd
// and even terms are summed apart, which halves the chain of dependent steps.
func exp2(p *program, x group, scale float64, take func() group) (result, free group) {
	const round = 3 << 51
	n, rest, square, result := take(), take(), take(), take()
	p.do(mul, rest, x, p.number(scale))
	magic := p.number(round)
	p.do(add, n, rest, magic)
	p.do(sub, result, n, magic)
	p.do(sub, rest, rest, result)
	p.shifted(n, n, 52)
	p.do(mul, square, rest, rest)
	series := exp2Series()
	p.polynomial(result, square, 5, func(k int) group { return p.number(series[2*k+1]) })
	p.do(mul, result, result, rest)
	p.polynomial(rest, square, 5, func(k int) group { return p.number(series[2*k]) })
	p.do(add, result, result, rest)
	p.do(addBits, result, result, n)
	return result, rest
}

// exp2Series returns the coefficients of a polynomial of degree 11 that is within 4e-16 of 2^x for
// |x| <= ½, and exact at 0. It is Taylor's of degree 12, whose last term is traded for lower ones
// by the Chebyshev polynomial T₁₂(2x), less its constant.
func exp2Series() []float64 {
	series := []float64{1}
	for k := 1; k <= 12; k++ {
		series = append(series, float64(series[k-1]*math.Ln2)/float64(k))
	}
	for i, c := range []float64{-72, 840, -3584, 6912, -6144} {
		k := 2*i + 2
		series[k] -= float64(series[12] * math.Ldexp(c/2048, k-12))
	}
	return series[:12]
}

// profile turns squared distances r² into s = √(factor·r²), or factor·r² itself, and
// e = variance·exp(-s). From those, finish makes the covariance and its slope.
func profile(p *program, factor float64, root bool, finish func(s, e, free group) (value, slope group)) {
	values, slopes := p.arg("values"), p.arg("slopes")
	p.eachRow([]gpr{values, slopes}, func(take func() group) {
		s := p.read(take(), values, 0)
		p.do(mul, s, s, p.number(factor))
		if root {
			for _, v := range s {
				p.sqrt(v, v)
			}
		}
		p.do(least, s, s, p.number(maxDecay))
		e, free := exp2(p, s, -math.Log2E, take)
		p.do(mul, e, e, p.scalar("variance"))
		value, slope := finish(s, e, free)
		p.write(slope, slopes, 0)
		p.write(value, values, 0)
	})
}

func matern52(p *program) {
	profile(p, 5, true, func(s, e, free group) (value, slope group) {
		p.do(mul, free, s, e)
		p.do(mul, s, s, p.number(1.0/3))
		p.do(add, e, e, free)
		p.do(mul, s, s, free)
		p.do(mul, free, e, p.number(5.0/3))
		p.do(add, e, e, s)
		return e, free
	})
}

func matern32(p *program) {
	profile(p, 3, true, func(s, e, free group) (value, slope group) {
		p.do(mul, free, e, p.number(3))
		p.accumulate(e, e, s, false)
		return e, free
	})
}

func rbf(p *program) {
	profile(p, 0.5, false, func(_, e, _ group) (value, slope group) { return e, e })
}

func multiply(p *program) {
	dst, src := p.arg("dst"), p.arg("src")
	p.eachRow([]gpr{dst, src}, func(take func() group) {
		x := p.read(take(), dst, 0)
		p.do(mul, x, x, p.read(take(), src, 0))
		p.write(x, dst, 0)
	})
}

func exponential(p *program) {
	dst, src := p.arg("dst"), p.arg("src")
	p.eachRow([]gpr{dst, src}, func(take func() group) {
		x := p.read(take(), src, 0)
		p.do(mul, x, x, p.scalar("scale"))
		p.do(greatest, x, x, p.number(minExp))
		result, _ := exp2(p, x, math.Log2E, take)
		p.write(result, dst, 0)
	})
}

// logarithm writes its argument as 2ⁿ·m with m in [√½, √2), so that ln m = 2·atanh(f) for
// f = (m-1)/(m+1), and |f| < 0.172 makes ten terms of that series enough. They are summed in two
// halves, as in exp2, while n waits in dst.
func logarithm(p *program) {
	low, one := math.Float64bits(math.Sqrt2/2), math.Float64bits(1)
	dst, src := p.arg("dst"), p.arg("src")
	p.eachRow([]gpr{dst, src}, func(take func() group) {
		m, n, square, series := p.read(take(), src, 0), take(), take(), take()
		p.do(mul, m, m, p.scalar("factor"))
		p.do(add, m, m, p.scalar("offset"))
		p.do(addBits, m, m, p.bits(one-low))
		p.shifted(n, m, -52)
		p.do(addBits, n, n, p.number(1<<52))
		p.do(sub, n, n, p.number(1<<52+1023))
		p.do(andBits, m, m, p.bits(1<<52-1))
		p.do(addBits, m, m, p.bits(low))
		unit := p.number(1)
		p.do(add, square, m, unit)
		p.do(sub, m, m, unit)
		p.do(div, m, m, square)
		p.do(mul, square, m, m)
		p.write(n, dst, 0)
		fourth := n
		p.do(mul, fourth, square, square)
		p.polynomial(series, fourth, 4, func(k int) group { return p.number(2 / float64(4*k+3)) })
		p.do(mul, series, series, square)
		p.polynomial(square, fourth, 4, func(k int) group { return p.number(2 / float64(4*k+1)) })
		p.do(add, series, series, square)
		p.do(mul, m, m, series)
		p.accumulate(m, p.read(n, dst, 0), p.number(math.Ln2), false)
		p.do(mul, m, m, p.scalar("scale"))
		p.write(m, dst, 0)
	})
}

func pool(p *program) {
	weights, means, variances := p.arg("weights"), p.arg("means"), p.arg("variances")
	total, precision, moment := p.arg("total"), p.arg("precision"), p.arg("moment")
	p.eachRow([]gpr{weights, means, variances, total, precision, moment}, func(take func() group) {
		term, other := p.read(take(), weights, 0), take()
		addTo := func(sum gpr) {
			p.do(add, other, p.read(other, sum, 0), term)
			p.write(other, sum, 0)
		}
		p.do(greatest, term, term, p.number(minWeight))
		addTo(total)
		p.do(div, term, term, p.read(other, variances, 0))
		addTo(precision)
		p.do(mul, term, term, p.read(other, means, 0))
		addTo(moment)
	})
}
