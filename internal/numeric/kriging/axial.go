package kriging

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/kernel"
)

// Vague is the variance of the function's level in a model with Axes, as a multiple of its Variance. It
// is so much that the data decide.
const Vague = 4

// An Axial is the covariance of a model with Axes, as the vector routines take it. Each input adds to two
// sums, the squared distance and the additive part, and Blend makes a covariance of those. Packed points
// have their ordered inputs first, and then their labels.
type Axial struct {
	Terms   []float64 // simd.TermSize numbers for each input
	Ordered int       // inputs
	Blend   simd.Blend
}

// AxisTerm returns the numbers of one input, given its inverse squared length scale.
func AxisTerm(a *kernel.Axis, relevance float64, label bool) [simd.TermSize]float64 {
	if label {
		return [...]float64{simd.TermSquare: relevance, simd.TermCurve: -a.Share, simd.TermBend: 1, simd.TermStretch: 1}
	}
	square, smooth := a.Range*a.Range, a.Share*a.Smoothness
	return [...]float64{relevance * square, a.Linear * square, smooth - a.Share, -6 * smooth, 8 * smooth, -3 * smooth, a.Bend, 1 / a.Range}
}

func (k *Axial) dim() int { return len(k.Terms) / simd.TermSize }

// Place packs the points x into dst's memory, before they are warped. A label becomes a hash of itself,
// so that any two are at least 1 apart.
func Place(dst []float64, axes []kernel.Axis, ordered, labels []int, x []float64) []float64 {
	dim, width := len(axes), simd.Width()
	dst = panel.Zeros(dst, simd.Padded(len(x)/dim)*dim)
	for i := 0; len(x) > 0; i, x = i+1, x[dim:] {
		column := dst[i/width*dim*width+i%width:]
		for k, d := range ordered {
			column[k*width] = axes[d].Unit(x[d])
		}
		for k, d := range labels {
			bits := math.Float64bits(x[d] + 0) // adding 0 turns -0 into 0
			column[(len(ordered)+k)*width] = float64((bits ^ bits>>32) * 0x9e3779b97f4a7c15 >> 13)
		}
	}
	return dst
}

// Warp writes placed points, as the terms see them, to dst's memory.
func (k *Axial) Warp(dst, placed []float64) []float64 {
	dst = panel.Resize(dst[:0], len(placed))
	for at := 0; at < len(placed); at += k.dim() * simd.Width() {
		simd.Warp(k.dim(), k.Terms, dst[at:], placed[at:])
	}
	return dst
}

// AddTerms adds to the two sums of the first rows of some warped points, against one panel of queries.
func (k *Axial) AddTerms(rows int, points, query, distances, additive []float64) {
	dim, width := k.dim(), simd.Width()
	for top := 0; top < rows; top += width {
		count, from := min(rows-top, width), k.Ordered*width
		if k.Ordered > 0 {
			simd.Terms(count, k.Ordered, points[top*dim:], query, k.Terms, distances[top*width:], additive[top*width:])
		}
		if k.Ordered < dim {
			simd.Mismatches(count, dim-k.Ordered, points[top*dim+from:], query[from:], k.Terms[k.Ordered*simd.TermSize:], distances[top*width:], additive[top*width:])
		}
	}
}

// own returns the correlation with itself of the point in one lane of a warped panel.
func (k *Axial) own(query []float64, lane int) float64 {
	sum, width := k.Blend.Joint+k.Blend.Constant, simd.Width()
	for j := range k.Ordered {
		w := query[j*width+lane]
		sum += k.Terms[j*simd.TermSize+simd.TermLinear] * w * w
	}
	return sum
}

// hasAxes reports whether the covariance is an Axial.
func (m *Model) hasAxes() bool { return len(m.hyper.Axes) > 0 }

func (m *Model) prepareAxial() {
	h, k := &m.hyper, &m.axial
	k.Terms, k.Ordered = k.Terms[:0], len(m.ordered)
	k.Blend = simd.Blend{Distance: 1, Joint: h.Share(0), Additive: 1, Constant: Vague + 1 - h.Share(0)}
	for kind, inputs := range [][]int{m.ordered, m.labels} {
		for _, d := range inputs {
			term := AxisTerm(&h.Axes[d], min(1/h.LengthScales[d]/h.LengthScales[d], 1e200), kind == 1)
			k.Terms = append(k.Terms, term[:]...)
		}
	}
}

// warpPanel writes up to a panel of points x, as the terms see them, to dst's memory.
func (m *Model) warpPanel(w *workspace, dst, x []float64) []float64 {
	w.embedded = Place(w.embedded, m.hyper.Axes, m.ordered, m.labels, x)
	return m.axial.Warp(dst, w.embedded)
}

// transposeCost is that of moving a pair's sums, in terms.
const transposeCost = 16

// axialCorrelations is correlations for a model with Axes. It leaves the warped points in w.query.
func (m *Model) axialCorrelations(w *workspace, rows int, x, dst []float64) {
	width, count := simd.Width(), len(x)/m.dim
	dst = dst[:simd.Padded(rows)*width]
	clear(dst)
	w.query, w.values = m.warpPanel(w, w.query, x), panel.Zeros(w.values, len(dst))
	if (width-count)*m.dim <= transposeCost*count {
		m.axial.AddTerms(rows, m.warped, w.query, dst, w.values)
	} else { // most lanes would be idle, so the data fill them, and the sums are transposed
		for top := 0; top < rows; top += width {
			w.table = panel.Zeros(w.table, 2*count*width)
			distances, additive := w.table[:count*width], w.table[count*width:]
			m.axial.AddTerms(count, w.query, m.warped[top*m.dim:], distances, additive)
			for row := range min(width, rows-top) {
				for lane := range count {
					to, from := (top+row)*width+lane, lane*width+row
					dst[to], w.values[to] = distances[from], additive[from]
				}
			}
		}
	}
	m.axial.Blend.Apply(rows, dst, dst, w.values)
}

// axialColumn is correlate for a model with Axes. It leaves the warped point in w.query.
func (m *Model) axialColumn(w *workspace, x []float64) {
	size := simd.Padded(m.Len())
	w.query, w.column, w.values = m.warpPanel(w, w.query, x), panel.Zeros(w.column, size), panel.Zeros(w.values, size)
	for top := 0; top < size; top += simd.Width() {
		m.axial.AddTerms(1, w.query, m.warped[top*m.dim:], w.column[top:], w.values[top:])
	}
	m.axial.Blend.Apply(simd.Panels(size), w.column, w.column, w.values)
}

// own returns the correlation with itself of a point whose correlations with the data were just worked out.
func (m *Model) own(w *workspace, lane int) float64 {
	if !m.hasAxes() {
		return 1
	}
	return m.axial.own(w.query, lane)
}

// differences is PredictGradient for a model with Axes. Its kernel has corners, and a panel predicts many
// points for the price of one.
func (m *Model) differences(dMean, dVariance, x []float64) (mean, variance float64) {
	w := borrow()
	defer w.release()
	count := len(m.ordered) + 1
	w.block = panel.Resize(w.block, count*(m.dim+2))
	means, variances, points := w.block[:count], w.block[count:2*count], w.block[2*count:]
	for i := range count {
		copy(points[i*m.dim:], x)
	}
	for k, d := range m.ordered {
		a := &m.hyper.Axes[d]
		step := 1e-6 * (a.High - a.Low)
		if x[d]+step > a.High {
			step = -step
		}
		points[(k+1)*m.dim+d] += step
		dMean[d] = step
	}
	m.Predict(means, variances, points)
	for k, d := range m.ordered {
		step := dMean[d]
		dMean[d], dVariance[d] = (means[k+1]-means[0])/step, (variances[k+1]-variances[0])/step
	}
	return means[0], variances[0]
}

// Adopt is Condition for a caller that has factorised R already. It exchanges that factor for the model's old one.
func (m *Model) Adopt(h *Hyper, d Data, factor *panel.Factor) {
	w := borrow()
	defer w.release()
	m.load(h, d)
	m.factor, *factor = *factor, m.factor
	m.prepare()
	m.reserve()
	m.eachPanel(w, nil, (*Model).packPanel)
	m.solve()
}
