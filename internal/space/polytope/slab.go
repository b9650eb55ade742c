package polytope

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// inSlab reports whether f makes a slab with one of the faces. A slab is a pair of opposite faces
// close together; an equation is one without thickness.
func (f Face) inSlab(faces []Face) bool {
	const thin = 0.05
	return slices.ContainsFunc(faces, func(g Face) bool { return f.Offset+g.Offset < thin && floats.Dot(f.Normal, g.Normal) < tiny-1 })
}

// awayFromCorners returns a point that meets the faces and keeps a margin from the cube's and from
// all but the slabs', or nil if there is none. The deepest point will not do as a start when there
// are slabs: they alone set its depth, and it lies in a corner of the others that can trap a walk.
func awayFromCorners(dims int, faces []Face) []float64 {
	for margin := 0.1; margin > 1e-9; margin /= 10 {
		inner := slices.Clone(faces) // in terms of y, where x = margin + (1 - 2·margin)·y
		for i, f := range faces {
			if !f.inSlab(faces) {
				f.Offset -= margin
			}
			for _, a := range f.Normal {
				f.Offset -= margin * a
			}
			inner[i].Offset = f.Offset / (1 - 2*margin)
		}
		if x, depth := deepest(dims, inner); depth > -1e-14 {
			for j, y := range x {
				x[j] = margin + (1-2*margin)*y
			}
			return x
		}
	}
	return nil
}

// slides returns a basis of the directions that are parallel to every slab, or nil if there is no
// slab.
func slides(dims int, faces []Face) []direction {
	var rows [][]float64 // the slabs' normals, in reduced row echelon form
	var pivots []int
	for i, f := range faces {
		if !f.inSlab(faces[:i]) {
			continue
		}
		row := slices.Clone(f.Normal)
		for r, p := range pivots {
			floats.AddScaled(row, -row[p], rows[r])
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
			floats.AddScaled(earlier, -earlier[pivot], row)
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
