package main

// reduce adds to the argument "sums" a term from each row. Two sets of sums hide the latency.
func reduce(p *program, term func(sum group)) {
	sums, pairs, odd := p.zeroRows(2), p.register(), p.register()
	p.halve(pairs, odd, p.arg("rows"))
	p.repeat(pairs, 1, func() { term(sums[0]); term(sums[1]) })
	p.repeat(odd, 1, func() { term(sums[0]) })
	out := p.arg("sums")
	p.do(add, sums[0], sums[0], sums[1])
	p.addMemory(sums[0], out, 0)
	p.write(sums[0], out, 0)
}

func combine(p *program) {
	weights, panel, row := p.arg("weights"), p.arg("panel"), p.row()
	reduce(p, func(sum group) {
		p.accumulate(sum, p.read(row, panel, 0), p.at(weights, 0), false)
		p.advance(weights, 1)
		p.advance(panel, p.width)
	})
}

func dots(p *program) {
	a, b, left, right := p.arg("a"), p.arg("b"), p.row(), p.row()
	reduce(p, func(sum group) {
		p.accumulate(sum, p.read(left, a, 0), p.read(right, b, 0), false)
		p.advance(a, p.width)
		p.advance(b, p.width)
	})
}

func subRowDots(p *program) {
	panel, dst := p.arg("panel"), p.arg("dst")
	row, lanes := p.row(), p.read(p.row(), p.arg("lanes"), 0)
	p.repeat(p.arg("rows"), 1, func() {
		p.read(row, panel, 0)
		p.apply(mul, row[0], row[0], lanes[0])
		for i := 1; i < len(row); i++ {
			p.mulAdd(row[0], row[i], lanes[i], false)
		}
		p.subtractSum(dst, row[0], scratch)
		p.advance(panel, p.width)
		p.advance(dst, 1)
	})
}

func outerLess(p *program) {
	column, panel := p.arg("column"), p.arg("panel")
	row, outer, lanes := p.row(), p.row(), p.read(p.row(), p.arg("lanes"), 0)
	p.repeat(p.arg("rows"), 1, func() {
		p.do(mul, outer, lanes, p.at(column, 0))
		p.do(sub, row, outer, p.read(row, panel, 0))
		p.write(row, panel, 0)
		p.advance(column, 1)
		p.advance(panel, p.width)
	})
}
