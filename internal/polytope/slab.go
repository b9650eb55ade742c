package polytope

import (
	"math"
	"slices"
)

// slides returns a basis of the directions that are parallel to every slab, or nil if there is no
// slab. A slab is a pair of opposite faces close together; an equation is one without thickness.
func slides(dims int, faces []Face) []direction {
	const thin = 0.05
	var rows [][]float64 // the slabs' normals, in reduced row echelon form
	var pivots []int
	for i, f := range faces {
		opposite := func(g Face) bool { return f.Offset+g.Offset < thin && dot(f.Normal, g.Normal) < tiny-1 }
		if !slices.ContainsFunc(faces[:i], opposite) {
			continue
		}
		row := slices.Clone(f.Normal)
		for r, p := range pivots {
			addScaled(row, -row[p], rows[r])
		}
		pivot := 0
		for j, a := range row {
			if math.Abs(a) > math.Abs(row[pivot]) {
				pivot = j
			}
		}
		lead := row[pivot]
		if math.Abs(lead) < tiny {
			continue // the earlier slabs imply this one
		}
		for j := range row {
			row[j] /= lead
		}
		for _, earlier := range rows {
			addScaled(earlier, -earlier[pivot], row)
		}
		rows, pivots = append(rows, row), append(pivots, pivot)
	}
	if rows == nil {
		return nil
	}
	var basis []direction
	for j := range dims {
		if slices.Contains(pivots, j) {
			continue
		}
		d := direction{{j, 1}}
		for r, p := range pivots {
			if math.Abs(rows[r][j]) > 1e-15 {
				d = append(d, component{p, -rows[r][j]})
			}
		}
		basis = append(basis, d)
	}
	return basis
}
