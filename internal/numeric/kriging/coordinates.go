package kriging

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/kernel"
)

// A point's ordered inputs become coordinates in two steps. Embedding warps them and moves the data's
// first point to the origin. Projecting then divides by one term's length scales, and mixes them if
// the term is the main one.

// A term is one kernel of the sum, ready for use.
type term struct {
	kind   kernel.Kind
	share  float64
	scale  []float64 // for each ordered input, the reciprocal of its length scale
	mixing []float64
	jumps  []float64 // for each categorical input, the squared distance between two labels
	points []float64 // the data, projected and packed
}

// Inputs appends the numbers of the ordered inputs, and of the categorical ones, to two lists.
func Inputs(ordered, labels []int, dim int, categorical []int) ([]int, []int) {
	for d := range dim {
		if slices.Contains(categorical, d) {
			labels = append(labels, d)
		} else {
			ordered = append(ordered, d)
		}
	}
	return ordered, labels
}

// prepare sets the origin and the terms from the hyperparameters.
func (m *Model) prepare() {
	if m.hasAxes() {
		m.prepareAxial()
		return
	}
	h := &m.hyper
	m.origin, m.additive.scale = m.origin[:0], m.additive.scale[:0]
	for _, d := range m.ordered {
		first, _ := h.warp(d, m.data.X[d])
		m.origin, m.additive.scale = append(m.origin, first), append(m.additive.scale, 1/h.AdditiveRange)
	}
	m.terms = resize(m.terms, 1+len(h.Terms))
	for c := range m.terms {
		t, scales := &m.terms[c], h.Scales(c)
		*t = term{kind: m.Options.Kernel, share: h.Share(c), scale: t.scale[:0], mixing: h.Mixing, jumps: t.jumps[:0], points: t.points}
		if c > 0 {
			t.kind, t.mixing = h.Terms[c-1].Kind, nil
		}
		for _, d := range m.ordered {
			t.scale = append(t.scale, 1/scales[d])
		}
		for _, d := range m.labels {
			t.jumps = append(t.jumps, min(1/scales[d]/scales[d], 1e200))
		}
	}
}

// panelSize returns how many numbers a panel of packed points has.
func (m *Model) panelSize() int { return len(m.ordered) * simd.Width() }

// embed packs up to a panel of points x into dst's memory.
func (m *Model) embed(dst, x []float64) []float64 {
	width := simd.Width()
	dst = panel.Zeros(dst, m.panelSize())
	for lane := 0; len(x) > 0; lane, x = lane+1, x[m.dim:] {
		for k, d := range m.ordered {
			v := x[d]
			if len(m.hyper.Warps) > 0 {
				v, _ = m.hyper.warp(d, v)
			}
			dst[k*width+lane] = v - m.origin[k]
		}
	}
	return dst
}

// project writes the coordinates of an embedded panel to dst's memory.
func (t *term) project(w *workspace, dst, embedded []float64) []float64 {
	if len(t.mixing) == 0 {
		return t.stretch(dst, embedded)
	}
	w.stretched = t.stretch(w.stretched, embedded)
	return multiply(dst, t.mixing, w.stretched)
}

// stretch is project without the mixing.
func (t *term) stretch(dst, embedded []float64) []float64 {
	width := simd.Width()
	dst = panel.Resize(dst[:0], len(t.scale)*width)
	for k, s := range t.scale {
		row := dst[k*width:][:width]
		for lane, v := range embedded[k*width:][:width] {
			row[lane] = v * s
		}
	}
	return dst
}

// multiply writes a square matrix times a panel to dst's memory.
func multiply(dst, matrix, points []float64) []float64 {
	width := simd.Width()
	n := len(points) / width
	dst = panel.Zeros(dst, len(points))
	for k := range n {
		simd.Combine(matrix[k*n:][:n], points, dst[k*width:])
	}
	return dst
}

// reserve makes room for the coordinates of all the data.
func (m *Model) reserve() {
	if m.hasAxes() {
		m.warped = panel.Resize(m.warped, simd.Padded(m.Len())*m.dim)
		return
	}
	size := simd.Panels(m.Len()) * m.panelSize()
	for c := range m.terms {
		m.terms[c].points = panel.Resize(m.terms[c].points, size)
	}
	if m.hyper.AdditiveShare > 0 {
		m.additive.points = panel.Resize(m.additive.points, size)
	}
}

// packPanel works out the coordinates of panel p of the data. Unless kept is nil, the embedded panel stays there.
func (m *Model) packPanel(w, kept *workspace, p int) {
	x, _, at := m.panelData(p)
	if m.hasAxes() {
		m.warpPanel(w, m.warped[p*m.dim*simd.Width():], x)
		return
	}
	if w.embedded = m.embed(w.embedded, x); kept != nil {
		copy(kept.inputs[at:], w.embedded)
	}
	for c := range m.terms {
		m.terms[c].project(w, m.terms[c].points[at:], w.embedded)
	}
	if m.hyper.AdditiveShare > 0 {
		m.additive.stretch(m.additive.points[at:], w.embedded)
	}
}

// locate writes one point's coordinates in a term to dst's memory.
func (m *Model) locate(w *workspace, dst []float64, t *term, x []float64) []float64 {
	dst = dst[:0]
	for k, d := range m.ordered {
		v, _ := m.hyper.warp(d, x[d])
		dst = append(dst, (v-m.origin[k])*t.scale[k])
	}
	if n := len(dst); len(t.mixing) > 0 {
		w.stretched = append(w.stretched[:0], dst...)
		for k := range dst {
			dst[k] = floats.Dot(w.stretched, t.mixing[k*n:])
		}
	}
	return dst
}
