package main

import "math"

// These match the constants of the same names in package simd.
const (
	maxDecay  = 100
	minExp    = -700
	minWeight = 1e-150
)

// parking reserves room for the given number of groups of eachRow. It returns their address, and how
// far apart they lie. Parking what a polynomial does not need frees registers for more chains.
func parking(p *program, groups int) (park gpr, size int) {
	size = p.mostRows() * p.width
	return p.reserve(groups * size), size
}

// exp2 sets y to 2^x, or to 2^-x. It spoils x and a group's room at park.
//
// Adding 1.5·2⁵² rounds the exponent to an integer n, held in the low bits. What remains lies
// within ±½, where a polynomial serves; n is then added to the result's exponent field.
func exp2(p *program, x, y, spare group, park gpr, negate bool) {
	forth, back, series := add, sub, exp2Series()
	if negate {
		forth, back = sub, add
		for k := 1; k < len(series); k += 2 {
			series[k] = -series[k]
		}
	}
	magic := p.number(3 << 51)
	p.do(forth, y, magic, x)
	p.write(y, park, 0)
	p.do(sub, y, y, magic)
	p.do(back, x, x, y)
	p.series(y, x, spare, series)
	p.shifted(x, p.read(x, park, 0), 52)
	p.do(addBits, y, y, x)
}

// root replaces s by its square root, or by maxDecay if that is less.
func root(p *program, s, spare vec) {
	p.sqrt(s, s)
	p.splatConstant(spare, math.Float64bits(maxDecay))
	p.apply(least, s, s, spare)
}

// matern turns squared distances r² into s = √(factor·r²) and
// e = variance·exp(-s). From those, finish makes the covariance and its slope.
func matern(p *program, factor float64, finish func(s, e group, spare vec) (value, slope group)) {
	values, slopes := p.arg("values"), p.arg("slopes")
	park, _ := parking(p, 1)
	prepare := func(offset int, s, constant vec) {
		p.load(s, values, offset)
		p.splatConstant(constant, math.Float64bits(factor))
		p.apply(mul, s, s, constant)
		root(p, s, constant)
		p.store(s, values, offset)
	}
	p.eachRow([]gpr{values, slopes}, prepare, func(s, e group) {
		spare := p.vectors(1)
		p.do(mul, s, p.read(s, values, 0), p.number(math.Log2E))
		exp2(p, s, e, spare, park, true)
		p.do(mul, e, e, p.scalar("variance"))
		value, slope := finish(p.read(s, values, 0), e, spare[0])
		p.write(slope, slopes, 0)
		p.write(value, values, 0)
	})
}

func matern52(p *program) {
	matern(p, 5, func(s, e group, spare vec) (value, slope group) {
		for i := range s {
			p.apply(mul, spare, s[i], e[i])
			p.apply(add, e[i], e[i], spare)
			p.apply(mul, s[i], s[i], spare)
		}
		p.do(mul, s, s, p.number(1.0/3))
		p.do(add, s, s, e)
		p.do(mul, e, e, p.number(5.0/3))
		return s, e
	})
}

func matern32(p *program) {
	matern(p, 3, func(s, e group, _ vec) (value, slope group) {
		p.do(mul, s, s, e)
		p.do(add, s, s, e)
		p.do(mul, e, e, p.number(3))
		return s, e
	})
}

func rbf(p *program) {
	values, slopes := p.arg("values"), p.arg("slopes")
	park, _ := parking(p, 1)
	p.eachRow([]gpr{values, slopes}, nil, func(x, y group) {
		p.do(least, x, p.read(x, values, 0), p.number(2*maxDecay))
		p.do(mul, x, x, p.number(math.Log2E/2))
		exp2(p, x, y, p.vectors(1), park, true)
		p.do(mul, y, y, p.scalar("variance"))
		p.write(y, slopes, 0)
		p.write(y, values, 0)
	})
}

func inPlace(p *program, o op) {
	dst, src := p.arg("dst"), p.arg("src")
	p.eachRow([]gpr{dst, src}, nil, func(x, y group) {
		p.do(o, x, p.read(x, dst, 0), p.read(y, src, 0))
		p.write(x, dst, 0)
	})
}

func exponential(p *program) {
	dst, src := p.arg("dst"), p.arg("src")
	park, _ := parking(p, 1)
	p.eachRow([]gpr{dst, src}, nil, func(x, y group) {
		p.do(mul, x, p.read(x, src, 0), p.scalar("scale"))
		p.do(greatest, x, x, p.number(minExp))
		p.do(mul, x, x, p.number(math.Log2E))
		exp2(p, x, y, p.vectors(1), park, false)
		p.write(y, dst, 0)
	})
}

// logarithm finds the power 2ⁿ that is within a factor of √2 of its argument x. Then
// ln x = n·ln 2 + 2·atanh(f) for f = (x - 2ⁿ)/(x + 2ⁿ), and |f| is small enough for a short series.
func logarithm(p *program) {
	dst, src := p.arg("dst"), p.arg("src")
	park, _ := parking(p, 1)
	p.eachRow([]gpr{dst, src}, nil, func(x, y group) {
		spare, factor := p.vectors(1), p.vectors(1)
		p.splatArgument(factor[0], p.operands["factor"])
		p.hornerStep(p.read(x, src, 0), factor, p.scalar("offset"), spare)
		p.do(addBits, y, x, p.bits(math.Float64bits(1)-math.Float64bits(math.Sqrt2/2)))
		p.do(andBits, y, y, p.bits(0x7ff<<52))
		p.write(y, park, 0)
		for i := range x {
			p.apply(add, scratch, x[i], y[i])
			p.apply(sub, x[i], x[i], y[i])
			p.apply(div, x[i], x[i], scratch)
		}
		p.write(x, dst, 0)
		p.do(mul, x, x, x)
		p.series(y, x, spare, logSeries())
		p.do(mul, y, y, p.read(x, dst, 0))
		p.shifted(x, p.read(x, park, 0), -52)
		p.do(addBits, x, x, p.number(1<<52))
		p.do(sub, x, x, p.number(1<<52+1023))
		p.accumulate(y, x, p.number(math.Ln2), false)
		p.do(mul, y, y, p.scalar("scale"))
		p.write(y, dst, 0)
	})
}

func pool(p *program, scaled bool) {
	weights, means, variances := p.arg("weights"), p.arg("means"), p.arg("variances")
	total, precision, moment := p.arg("total"), p.arg("precision"), p.arg("moment")
	pointers := []gpr{weights, means, variances, total, precision, moment}
	var logs, park gpr
	var size int
	if scaled {
		logs = p.arg("logs")
		park, size = parking(p, 2)
		pointers = append(pointers, logs)
	}
	p.eachRow(pointers, nil, func(other, term group) {
		// weigh adds a vector of weights to the total, and divides it by the variances.
		weigh := func(offset int, w, spare vec) {
			p.load(w, weights, offset)
			p.splatConstant(spare, math.Float64bits(minWeight))
			p.apply(greatest, w, w, spare)
			p.load(spare, total, offset)
			p.apply(add, spare, spare, w)
			p.store(spare, total, offset)
			p.load(spare, variances, offset)
			p.apply(div, w, w, spare)
		}
		if scaled {
			p.interleave(func() { exp2(p, p.read(other, logs, 0), term, p.vectors(1), park, true) }, func() {
				pair := p.vectors(2)
				for i := range term {
					weigh(i*p.lanes, pair[0], pair[1])
					p.store(pair[0], park, size+i*p.lanes)
				}
			})
			p.do(mul, term, term, p.read(other, park, size))
		} else {
			for i := range term {
				weigh(i*p.lanes, term[i], other[i])
			}
		}
		p.do(add, other, p.read(other, precision, 0), term)
		p.write(other, precision, 0)
		p.read(other, moment, 0)
		for i := range other {
			p.load(scratch, means, i*p.lanes)
			p.mulAdd(other[i], term[i], scratch, false)
		}
		p.write(other, moment, 0)
	})
}
