package main

import "fmt"

// eachPick runs body for each of "rows" rows of the panel. Body gets a function that runs its
// argument once for each of the row's "dim" picks, with the address of that row of the "table".
// Picks are taken two at a time, and turn says which of the two this is.
func eachPick(p *program, body func(panel gpr, eachDim func(func(row gpr, turn int)))) {
	picks, table, panel := p.arg("picks"), p.arg("table"), p.arg("panel")
	row, pairs, odd := p.register(), p.register(), p.register()
	p.halve(pairs, odd, p.arg("dim"))
	p.repeat(p.arg("rows"), 1, func() {
		body(panel, func(step func(row gpr, turn int)) {
			for i, count := range []gpr{odd, pairs} {
				p.repeat(p.clone(count), 1, func() {
					for turn := range i + 1 {
						p.argument(row, fmt.Sprintf("%d(%s)", 8*turn, picks))
						p.index(row, table, row)
						step(row, turn)
					}
					p.advance(picks, i+1)
				})
			}
		})
		p.advance(panel, p.width)
	})
}

// gather keeps two sets of sums, which hides the latency.
func gather(p *program) {
	eachPick(p, func(panel gpr, eachDim func(func(gpr, int))) {
		sums := append(p.zeroRows(1), p.read(p.row(), panel, 0))
		eachDim(func(row gpr, turn int) { p.addMemory(sums[turn], row, 0) })
		p.do(add, sums[0], sums[0], sums[1])
		p.write(sums[0], panel, 0)
	})
}

func scatter(p *program) {
	eachPick(p, func(panel gpr, eachDim func(func(gpr, int))) {
		term, sum := p.read(p.row(), panel, 0), p.row()
		eachDim(func(row gpr, _ int) {
			p.do(add, sum, p.read(sum, row, 0), term)
			p.write(sum, row, 0)
		})
	})
}
