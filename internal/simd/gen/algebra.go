package main

// product leaves ±aᵀb in a tile of registers, with a and b moved past the rows it read.
func product(p *program, a, b gpr, negate bool) []group {
	const unroll = 4
	tile := p.zeroRows(p.rows)
	free := append(group{scratch}, p.vectors(p.describe().vectors-p.taken)...)
	p.repeat(p.arg("depth"), unroll, func() {
		for k := range unroll {
			p.outer(tile, free, a, b, k*p.width, negate)
		}
		p.advance(a, unroll*p.width)
		p.advance(b, unroll*p.width)
	})
	return tile
}

func multiplyTile(p *program, negate bool) {
	a, b, c := p.arg("a"), p.arg("b"), p.arg("c")
	for i, row := range product(p, a, b, negate) {
		p.addMemory(row, c, i*p.width)
		p.write(row, c, i*p.width)
	}
}

// solveTile reads the right-hand sides only after the product, which hides their cache misses.
func solveTile(p *program) {
	a, b, reciprocals := p.arg("a"), p.arg("b"), p.arg("reciprocals")
	src, dst, stride := p.arg("src"), p.arg("dst"), p.arg("stride")
	for _, ahead := range []gpr{p.clone(src), p.clone(dst)} {
		for range p.rows {
			for offset := 0; offset < p.width+7; offset += 8 {
				p.prefetch(ahead, min(offset, p.width-1))
			}
			p.advanceBy(ahead, stride)
		}
	}
	tile := product(p, a, b, true)
	for _, row := range tile {
		p.addMemory(row, src, 0)
		p.advanceBy(src, stride)
	}
	for i, row := range tile {
		p.do(mul, row, row, p.at(reciprocals, i))
		for j := i + 1; j < p.rows; j++ {
			p.accumulate(tile[j], row, p.at(a, i*p.width+j), true)
		}
		p.write(row, b, i*p.width)
		p.write(row, dst, 0)
		p.advanceBy(dst, stride)
	}
}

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
