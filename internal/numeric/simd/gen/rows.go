package main

import (
	"math/bits"
	"slices"
	"strings"
)

// mostRows returns how many rows, a power of two, fit the registers twice over with four to spare.
func (p *program) mostRows() int {
	return 1 << (bits.Len(uint((p.describe().vectors-4)/2/(p.width/p.lanes))) - 1)
}

// eachRow runs body over the argument "rows", moving the pointers along. The body gets as many rows
// at a time as it can, in two groups, and may take more registers. A long chain of dependent steps
// runs at the speed of the pipes only if many such chains overlap.
//
// Prepare may be nil. It is run on each vector, by its offset from the pointers, before body sees
// it: where possible, during the body's pass over the rows before. It must not use the scratch register.
func (p *program) eachRow(pointers []gpr, prepare func(offset int, a, b vec), body func(x, y group)) {
	most := p.mostRows()
	if prepare == nil { // with no other work to merge in, longer passes are slower
		most = min(most, 2)
	}
	// Halving the count leaves a flag for each smaller pass.
	n, counts := p.arg("rows"), []gpr{}
	for rows := 1; rows < most; rows *= 2 {
		counts = append(counts, p.register())
		p.halve(n, counts[len(counts)-1], n)
	}
	for i, count := range slices.Backward(append(counts, n)) {
		taken, size := p.taken, p.width<<i
		ahead := func(from int) {
			pair := p.vectors(2)
			for offset := 0; offset < size; offset += p.lanes {
				prepare(from+offset, pair[0], pair[1])
			}
		}
		main := func() { body(p.vectors(size/p.lanes), p.vectors(size/p.lanes)) }
		next := func() {
			for _, pointer := range pointers {
				p.advance(pointer, size)
			}
			p.taken = taken
		}
		p.repeat(count, 1, func() {
			if prepare != nil {
				ahead(0)
				p.taken = taken
			}
			if prepare != nil && count == n { // all passes but the last, which ends the outer loop
				p.increase(count, -1)
				p.repeat(count, 1, func() { p.interleave(main, func() { ahead(size) }); next() })
			}
			main()
			next()
		})
	}
}

// interleave merges the instructions of two tasks, which have no register in common, evenly. A
// processor looks only so far ahead: a run of divisions would leave its other pipes idle.
func (p *program) interleave(first, second func()) {
	text := &p.describe().text
	capture := func(task func()) []string {
		start := text.Len()
		task()
		defer text.Truncate(start)
		return slices.Collect(strings.Lines(text.String()[start:]))
	}
	a, b := capture(first), capture(second)
	for i, line := range a {
		text.WriteString(line + strings.Join(b[i*len(b)/len(a):(i+1)*len(b)/len(a)], ""))
	}
}
