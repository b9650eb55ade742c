package simd

// Picks names, for each row of a panel, the same number of rows of another panel, the table. It
// keeps their range, so that assembly can follow them unchecked.
type Picks struct {
	offsets  []int
	dim, end int
}

// Reset empties p, for rows of dim picks each. Dim is at least 1.
func (p *Picks) Reset(dim int) { *p = Picks{offsets: p.offsets[:0], dim: dim} }

// Append adds the next pick.
func (p *Picks) Append(tableRow uint32) {
	at := int(tableRow) * active.width
	p.offsets, p.end = append(p.offsets, at), max(p.end, at+active.width)
}

// Gather adds to each of the panel's first rows the rows of the table that it picks.
func (p *Picks) Gather(rows int, table, panel []float64) {
	active.gather(rows, p.dim, p.offsets[:rows*p.dim:len(p.offsets)], table[:p.end], panel[:rows*active.width])
}

// Scatter adds each of the panel's first rows to the rows of the table that it picks.
func (p *Picks) Scatter(rows int, table, panel []float64) {
	active.scatter(rows, p.dim, p.offsets[:rows*p.dim:len(p.offsets)], table[:p.end], panel[:rows*active.width])
}
