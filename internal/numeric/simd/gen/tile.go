package main

import "math"

// eachWidth writes body once for each value of the argument "lanes": a third of a row, two thirds
// or a whole one. Body gets the number of vectors that hold those lanes.
func eachWidth(p *program, body func(vectors int)) {
	lanes := p.arg("lanes")
	for width := p.rows; width < p.width; width += p.rows {
		general, taken, wider := p.general, p.taken, p.newLabel("wider")
		p.countDown(lanes, p.rows, wider)
		body(width / p.lanes)
		p.ret()
		p.place(wider)
		p.general, p.taken = general, taken
	}
	body(p.width / p.lanes)
}

// newTile takes the registers for a tile, and returns them with all that are left.
func newTile(p *program, vectors int) (tile []group, free group) {
	for range p.rows {
		tile = append(tile, p.vectors(vectors))
	}
	return tile, append(group{scratch}, p.vectors(p.describe().vectors-p.taken)...)
}

// product sets a tile to ±aᵀb. It moves a and b past the rows that it read, and uses up depth.
func product(p *program, tile []group, free group, depth, a, b gpr, negate bool) {
	const unroll = 4
	for _, row := range tile {
		for _, v := range row {
			p.zero(v)
		}
	}
	p.repeat(depth, unroll, func() {
		for k := range unroll {
			p.outer(tile, free, a, b, k*p.width, negate)
		}
		p.advance(a, unroll*p.width)
		p.advance(b, unroll*p.width)
	})
}

func multiplyTiles(p *program, negate bool) {
	a, b, c, depth := p.arg("a"), p.arg("b"), p.arg("c"), p.arg("depth")
	eachWidth(p, func(vectors int) {
		tile, free := newTile(p, vectors)
		p.repeat(p.arg("rows"), p.rows, func() {
			product(p, tile, free, p.clone(depth), p.clone(a), p.clone(b), negate)
			for i, row := range tile {
				p.addMemory(row, c, i*p.width)
				p.write(row, c, i*p.width)
			}
			p.advance(a, p.rows)
			p.advance(c, p.rows*p.width)
		})
	})
}

// substitute solves a tile against the triangle at a, and passes on each row as it is finished.
func substitute(p *program, tile []group, a, reciprocals gpr, finished func(i int)) {
	for i, row := range tile {
		p.do(mul, row, row, p.at(reciprocals, i))
		for j := i + 1; j < p.rows; j++ {
			p.accumulate(tile[j], row, p.at(a, i*p.width+j), true)
		}
		finished(i)
	}
}

func substituteTiles(p *program) {
	a, b, reciprocals, depth := p.arg("a"), p.arg("b"), p.arg("reciprocals"), p.arg("depth")
	eachWidth(p, func(vectors int) {
		tile, free := newTile(p, vectors)
		p.repeat(p.arg("rows"), p.rows, func() {
			triangle, sides := p.clone(a), p.clone(b)
			product(p, tile, free, p.clone(depth), triangle, sides, true)
			for i, row := range tile {
				p.addMemory(row, sides, i*p.width)
			}
			substitute(p, tile, triangle, reciprocals, func(i int) { p.write(tile[i], sides, i*p.width) })
			p.advance(a, p.rows)
			p.advance(reciprocals, p.rows)
			p.increase(depth, p.rows)
		})
	})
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
	tile, free := newTile(p, p.width/p.lanes)
	product(p, tile, free, p.arg("depth"), a, b, true)
	for _, row := range tile {
		p.addMemory(row, src, 0)
		p.advanceBy(src, stride)
	}
	substitute(p, tile, a, reciprocals, func(i int) {
		p.write(tile[i], b, i*p.width)
		p.write(tile[i], dst, 0)
		p.advanceBy(dst, stride)
	})
}

// factorizeTile eliminates with each row before it is scaled, so that the next pivot waits for a
// division but not for a square root. Single numbers are spread over the lanes through memory.
func factorizeTile(p *program) {
	u, reciprocals := p.arg("u"), p.arg("reciprocals")
	eachWidth(p, func(vectors int) {
		tile, free := newTile(p, vectors)
		product(p, tile, free, p.arg("depth"), p.clone(u), u, true)
		for i, row := range tile {
			p.addMemory(row, u, i*p.width)
		}
		one, inverse := free[1:2], free[2:3]
		p.splatConstant(one[0], math.Float64bits(1))
		for i, row := range tile {
			p.write(row[:p.rows/p.lanes], u, i*p.width)
			p.do(div, inverse, one, p.at(u, i*p.width+i))
			for j := i + 1; j < p.rows; j++ {
				factor := p.at(u, i*p.width+j)
				p.do(mul, factor, factor, inverse)
				p.accumulate(tile[j], row, factor, true)
			}
			p.sqrt(scratch, inverse[0])
			p.storeFirst(scratch, reciprocals, i)
			p.do(mul, row, row, group{scratch})
			p.write(row, u, i*p.width)
		}
	})
}

func copyRows(p *program) {
	dst, src, dstStride, srcStride := p.arg("dst"), p.arg("src"), p.arg("dstStride"), p.arg("srcStride")
	eachWidth(p, func(vectors int) {
		row := p.vectors(vectors)
		p.repeat(p.arg("rows"), 1, func() {
			p.write(p.read(row, src, 0), dst, 0)
			p.advanceBy(src, srcStride)
			p.advanceBy(dst, dstStride)
		})
	})
}
