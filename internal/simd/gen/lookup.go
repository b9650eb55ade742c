package main

// eachPick runs body for each of "rows" rows of the panel. Body gets a function that runs its
// argument once for each of the row's "dim" picks, with the address of that row of the "table".
func eachPick(p *program, body func(panel gpr, eachDim func(func(row gpr)))) {
	picks, table, panel, dim := p.arg("picks"), p.arg("table"), p.arg("panel"), p.arg("dim")
	row, offset := p.register(), p.register()
	p.repeat(p.arg("rows"), 1, func() {
		body(panel, func(step func(row gpr)) {
			p.repeat(p.clone(dim), 1, func() {
				p.argument(offset, "0("+string(picks)+")")
				p.move(row, table)
				p.advanceBy(row, offset)
				step(row)
				p.advance(picks, 1)
			})
		})
		p.advance(panel, p.width)
	})
}

func gather(p *program) {
	eachPick(p, func(panel gpr, eachDim func(func(gpr))) {
		sum := p.read(p.row(), panel, 0)
		eachDim(func(row gpr) { p.addMemory(sum, row, 0) })
		p.write(sum, panel, 0)
	})
}

func scatter(p *program) {
	eachPick(p, func(panel gpr, eachDim func(func(gpr))) {
		term, sum := p.read(p.row(), panel, 0), p.row()
		eachDim(func(row gpr) {
			p.do(add, sum, p.read(sum, row, 0), term)
			p.write(sum, row, 0)
		})
	})
}
