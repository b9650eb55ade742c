package main

// eachPoint visits the packed "points", count at a time, against the "query" panel. For each
// visit, body gets a function that runs its argument once per dimension, with x at the points'
// coordinate and q at the query's row.
func eachPoint(p *program, count int, body func(eachDim func(func(x, q gpr)))) {
	points, query, dim := p.arg("points"), p.arg("query"), p.arg("dim")
	x := p.register()
	p.repeat(p.arg("panels"), 1, func() {
		p.repeat(p.counter(p.width), count, func() {
			body(func(step func(x, q gpr)) {
				q := p.clone(query)
				p.move(x, points)
				p.repeat(p.clone(dim), 1, func() {
					step(x, q)
					p.advance(x, p.width)
					p.advance(q, p.width)
				})
			})
			p.advance(points, count)
		})
		// x has passed the panel, by as much as the last visit's lane.
		p.move(points, x)
		p.advance(points, count-p.width)
	})
}

// distances subtracts before it squares: expanding the square would lose close points.
func distances(p *program) {
	const count = 4
	dst := p.arg("dst")
	eachPoint(p, count, func(eachDim func(func(x, q gpr))) {
		tile := p.zeroRows(count)
		pair, lane := p.vectors(2), p.vectors(1)[0]
		eachDim(func(x, q gpr) {
			for i := 0; i < count; i += 2 {
				p.splat(pair[0], x, i)
				p.splat(pair[1], x, i+1)
				for j := range tile[i] {
					p.load(lane, q, j*p.lanes)
					for k, coordinate := range pair {
						p.apply(sub, scratch, lane, coordinate)
						p.mulAdd(tile[i+k][j], scratch, scratch, false)
					}
				}
			}
		})
		for i, row := range tile {
			p.write(row, dst, i*p.width)
		}
		p.advance(dst, count*p.width)
	})
}

func pointDistances(p *program) {
	points, point, dim, dst := p.arg("points"), p.arg("point"), p.arg("dim"), p.arg("dst")
	p.repeat(p.arg("panels"), 1, func() {
		sum, gap, x := p.zeroRows(1)[0], p.row(), p.clone(point)
		p.repeat(p.clone(dim), 1, func() {
			p.do(sub, gap, p.read(gap, points, 0), p.at(x, 0))
			p.accumulate(sum, gap, gap, false)
			p.advance(points, p.width)
			p.advance(x, 1)
		})
		p.write(sum, dst, 0)
		p.advance(dst, p.width)
	})
}

// spreads keeps one square block of weights in the first-level cache while it runs over the dimensions.
func spreads(p *program) {
	points, query, weights, sums, dim := p.arg("points"), p.arg("query"), p.arg("weights"), p.arg("sums"), p.arg("dim")
	p.repeat(p.arg("panels"), 1, func() {
		q, out := p.clone(query), p.clone(sums)
		p.repeat(p.clone(dim), 1, func() {
			sum, gap, lanes := p.zeroRows(2), p.row(), p.read(p.row(), q, 0)
			for i := range p.width {
				p.do(sub, gap, lanes, p.at(points, i))
				p.do(mul, gap, gap, gap)
				for j, v := range gap {
					p.load(scratch, weights, i*p.width+j*p.lanes)
					p.mulAdd(sum[i%2][j], v, scratch, false)
				}
			}
			p.do(add, sum[0], sum[0], sum[1])
			p.addMemory(sum[0], out, 0)
			p.write(sum[0], out, 0)
			for _, pointer := range []gpr{points, q, out} {
				p.advance(pointer, p.width)
			}
		})
		p.advance(weights, p.width*p.width)
	})
}

// pulls runs over a square block of weights once for each dimension, like spreads. The sums for the
// query stay in registers, and those for a point are added across the lanes.
func pulls(p *program) {
	points, query, weights, dim := p.arg("points"), p.arg("query"), p.arg("weights"), p.arg("dim")
	onPoints, onQuery := p.arg("onPoints"), p.arg("onQuery")
	p.repeat(p.arg("panels"), 1, func() {
		q, out := p.clone(query), p.clone(onQuery)
		p.repeat(p.clone(dim), 1, func() {
			// The first registers are the ones that subtractSum can take on every machine.
			gap, sum, lanes := p.row(), p.read(p.row(), out, 0), p.read(p.row(), q, 0)
			row := p.clone(weights)
			p.repeat(p.counter(p.width), 1, func() {
				p.do(sub, gap, lanes, p.at(points, 0))
				for j, v := range gap {
					p.load(scratch, row, j*p.lanes)
					p.apply(mul, v, v, scratch)
				}
				p.do(add, sum, sum, gap)
				for rest := len(gap); rest > 1; rest = (rest + 1) / 2 {
					p.do(add, gap[:rest/2], gap, gap[(rest+1)/2:rest])
				}
				p.subtractSum(onPoints, gap[0], scratch)
				p.advance(points, 1)
				p.advance(onPoints, 1)
				p.advance(row, p.width)
			})
			p.write(sum, out, 0)
			p.advance(q, p.width)
			p.advance(out, p.width)
		})
		p.advance(weights, p.width*p.width)
	})
}

func bumps(p *program) {
	cubic, dst := p.arg("cubic"), p.arg("dst")
	eachPoint(p, 1, func(eachDim func(func(x, q gpr))) {
		sum, u, poly := p.read(p.row(), dst, 0), p.row(), p.row()
		eachDim(func(x, q gpr) {
			p.do(sub, u, p.read(u, q, 0), p.at(x, 0))
			p.do(andBits, u, u, p.bits(1<<63-1))
			one := p.number(1)
			p.do(least, u, u, one)
			p.do(sub, u, one, u)
			p.polynomial(poly, u, p.vectors(1), 3, func(v vec, k int) { p.splat(v, cubic, k) })
			p.do(mul, u, u, u)
			p.do(mul, u, u, u)
			p.accumulate(sum, u, poly, false)
		})
		p.write(sum, dst, 0)
		p.advance(dst, p.width)
	})
}
