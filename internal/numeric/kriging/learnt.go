package kriging

import (
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// hasLearntCoordinates reports whether the coordinates depend on more than length scales.
func (m *Model) hasLearntCoordinates() bool {
	return len(m.ordered) > 0 && len(m.hyper.Warps)+len(m.hyper.Mixing) > 0
}

// coordinateGradient adds to g the gradient by the warps, the mixing and the ordered inputs' length
// scales. It finds the gradient by each point's coordinates, and takes that back through the projection
// and the embedding. It follows weigh.
func (m *Model) coordinateGradient(w *workspace, g *Hyper) {
	for c := range m.terms {
		m.pull(w, &m.terms[c], &w.terms[c])
	}
	width, n := simd.Width(), len(m.ordered)
	w.solved = panel.Resize(w.solved, len(m.hyper.Mixing))
	transposed := w.solved
	for i, v := range m.hyper.Mixing {
		transposed[i%n*n+i/n] = v
	}
	for p := range simd.Panels(m.Len()) {
		x, _, at := m.panelData(p)
		w.sums = panel.Zeros(w.sums, m.panelSize())
		embedded, byEmbedded := w.inputs[at:], w.sums
		for c := range m.terms {
			t, pulls := &m.terms[c], w.terms[c].pulls[at:][:m.panelSize()]
			if len(t.mixing) > 0 {
				w.stretched = t.stretch(w.stretched, embedded)
				for k := range n {
					simd.SubRowDots(w.stretched, pulls[k*width:], g.Mixing[k*n:][:n])
				}
				w.query = multiply(w.query, transposed, pulls)
				pulls = w.query
			}
			for k, d := range m.ordered {
				row := pulls[k*width:][:width]
				g.Scales(c)[d] += t.scale[k] * floats.Dot(row, embedded[k*width:])
				floats.AddScaled(byEmbedded[k*width:][:width], -t.scale[k], row)
			}
		}
		for lane := 0; len(x) > 0 && len(g.Warps) > 0; lane, x = lane+1, x[m.dim:] {
			for k, d := range m.ordered {
				addAreas(g.Warps[d].Slopes, g.Warps[d].Knots, x[d], byEmbedded[k*width+lane])
			}
		}
	}
	for d, warp := range m.hyper.Warps {
		for k, slope := range warp.Slopes {
			g.Warps[d].Slopes[k] *= slope
		}
	}
}

// pull sets a term's pulls from its weighted slopes.
func (m *Model) pull(w *workspace, t *term, kept *termWork) {
	size := m.panelSize()
	kept.pulls = panel.Zeros(kept.pulls, len(t.points))
	for p := range simd.Panels(m.Len()) {
		w.sums = panel.Zeros(w.sums, size) // apart, since the last panel of points is the query itself
		simd.Pulls(p+1, len(m.ordered), t.points, t.points[p*size:], kept.slopes.Panel(p), kept.pulls, w.sums)
		simd.Add(len(m.ordered), kept.pulls[p*size:], w.sums)
	}
}

// addAreas adds to dst, times a weight, the gradient of a warp at x by its slopes. Each slope belongs to a hat
// function, and that is the hat's area up to x.
func addAreas(dst, knots []float64, x, weight float64) {
	if len(knots) == 0 {
		return
	}
	k := 0
	for ; k+1 < len(knots) && x > knots[k]; k++ {
		gap, part := knots[k+1]-knots[k], x-knots[k]
		if part < gap {
			upper := part * (part / gap) / 2
			dst[k] += weight * (part - upper)
			dst[k+1] += weight * upper
			return
		}
		dst[k] += weight * gap / 2
		dst[k+1] += weight * gap / 2
	}
	dst[k] += weight * (x - knots[k])
}
