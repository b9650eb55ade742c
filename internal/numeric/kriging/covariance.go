package kriging

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// Wendland's function, and its derivative by ln(range), are u⁴ times these cubics in u = 1 - s.
var (
	wendland        = [4]float64{0, 14, -21, 8}
	wendlandByRange = [4]float64{70, -196, 182, -56}
)

// pack writes the smooth inputs of the points x, in a frame, to dst's memory as packed points.
func (m *Model) pack(dst, x, scale []float64) []float64 {
	if len(scale) == m.dim {
		return panel.Pack(dst, x, m.data.X, scale)
	}
	dst = dst[:0]
	for n := 0; len(x) > 0 && len(scale) > 0; n, x = n+1, x[m.dim:] {
		dst = panel.Append(dst, n, x, m.data.X, scale)
	}
	return dst
}

// The next two build the correlations of the data's first rows with a panel of queries, which
// has been tabulated in w and whose smooth inputs are packed.

// kernelPart writes the kernel's part to dst, and its slopes unless they are nil.
func (m *Model) kernelPart(w *workspace, rows int, query, dst, slopes []float64) {
	if smooth := len(m.hyper.LengthScales); smooth > 0 {
		simd.Distances(simd.Panels(rows), smooth, m.main.points, query, dst)
	} else {
		clear(dst)
	}
	if len(m.hyper.Jumps) > 0 {
		m.levels.picks.Gather(rows, w.tables.terms, dst)
	}
	if size := rows * simd.Width(); slopes == nil {
		m.Options.Kernel.Profile(dst[:size], nil, 1-m.hyper.AdditiveShare)
	} else {
		m.Options.Kernel.Profile(dst, slopes, 1-m.hyper.AdditiveShare)
	}
}

// bumps adds the smooth inputs' additive terms, or their derivative, to dst.
func (m *Model) bumps(w *workspace, cubic [4]float64, rows int, query, dst []float64) {
	h := &m.hyper
	if len(h.LengthScales) == 0 {
		return
	}
	w.point = w.point[:0]
	for _, c := range cubic {
		w.point = append(w.point, c*h.AdditiveShare/float64(len(h.LengthScales)))
	}
	simd.Bumps(simd.Panels(rows), len(h.LengthScales), m.terms.points, query, w.point, dst)
}

// panelData returns the points of panel p of the data, how many rows its part of R has, and where
// its packed points start.
func (m *Model) panelData(p int) (x []float64, rows, at int) {
	top := p * simd.Width()
	rows = min(top+simd.Width(), m.Len())
	return m.data.X[top*m.dim : rows*m.dim], rows, top * len(m.hyper.LengthScales)
}

// pairCost returns about how many operations one correlation takes.
func (m *Model) pairCost() float64 {
	if m.hyper.AdditiveShare > 0 {
		return float64(60 + 14*m.dim)
	}
	return float64(60 + 4*m.dim)
}

// factorize builds and factorises R. If keep is set, it leaves the kernel's part and its slopes
// in w for the gradient. It returns a failed pivot, or -1.
func (m *Model) factorize(w *workspace, keep bool) int {
	h, n := &m.hyper, m.Len()
	m.main.scale, m.terms.scale = m.main.scale[:0], m.terms.scale[:0]
	for _, l := range h.LengthScales {
		m.main.scale, m.terms.scale = append(m.main.scale, 1/l), append(m.terms.scale, 1/h.AdditiveRange)
	}
	size := simd.Padded(n) * len(h.LengthScales)
	if m.main.points = panel.Resize(m.main.points, size); h.AdditiveShare > 0 {
		m.terms.points = panel.Resize(m.terms.points, size)
	}
	m.eachPanel(w, nil, (*Model).packPanel)
	m.factor.Resize(n)
	kept := w
	if keep {
		w.kernel.Resize(n)
		w.kernelSlopes.Resize(n)
	} else {
		kept = nil
	}
	m.eachPanel(w, kept, (*Model).build)
	return m.factor.Factorize()
}

// eachPanel does a job for every panel of R, longest first, with scratch memory in its first
// workspace. The second is passed on.
func (m *Model) eachPanel(w, shared *workspace, job func(m *Model, w, shared *workspace, p int)) {
	panels, cost := simd.Panels(m.Len()), float64(m.Len())*float64(m.Len())/2*m.pairCost()
	if !m.Options.Team.Worth(panels, cost) {
		for p := range panels { // without the closure, which would allocate
			job(m, w, shared, p)
		}
		return
	}
	m.Options.Team.Each(panels, cost, func(i int) {
		w := borrow()
		defer w.release()
		job(m, w, shared, panels-1-i)
	})
}

func (m *Model) packPanel(_, _ *workspace, p int) {
	x, _, at := m.panelData(p)
	if m.pack(m.main.points[at:at], x, m.main.scale); m.hyper.AdditiveShare > 0 {
		m.pack(m.terms.points[at:at], x, m.terms.scale)
	}
}

func (m *Model) build(w, kept *workspace, p int) {
	h, r, width := &m.hyper, m.factor.Panel(p), simd.Width()
	x, rows, at := m.panelData(p)
	m.tabulate(&w.tables, x)
	var slopes []float64
	if kept != nil {
		slopes = kept.kernelSlopes.Panel(p)
	}
	m.kernelPart(w, rows, m.main.points[at:], r, slopes)
	if h.AdditiveShare > 0 {
		if kept != nil {
			copy(kept.kernel.Panel(p), r)
		}
		m.bumps(w, wendland, rows, m.terms.points[at:], r)
	}
	for i := p * width; i < rows; i++ {
		r[i*width+i%width] = 1 + h.Noise/h.Variance + m.data.Noise[i]
	}
}

// correlate sets w.column to the correlations of one point with the data, w.slopes to the
// kernel's slopes, and w.point to the point in the kernel's frame.
func (m *Model) correlate(w *workspace, x []float64) {
	h, size, t := &m.hyper, simd.Padded(m.Len()), &w.tables
	w.column, w.slopes, w.point = panel.Zeros(w.column, size), panel.Resize(w.slopes, size), w.point[:0]
	for d, s := range m.main.scale {
		w.point = append(w.point, (x[d]-m.data.X[d])*s)
	}
	if len(w.point) > 0 {
		simd.PointDistances(simd.Panels(size), m.main.points, w.point, w.column)
	}
	t.terms = t.terms[:0]
	for _, l := range m.levels.all {
		t.terms = append(t.terms, term(h.Jumps[l.factor], h.factors(x)[l.factor]-l.value))
	}
	m.addPicked(w.column, t.terms)
	m.Options.Kernel.Profile(w.column, w.slopes, 1-h.AdditiveShare)
	if h.AdditiveShare > 0 {
		share, scale, smooth := h.AdditiveShare/float64(len(h.LengthScales)), 1/h.AdditiveRange, x[:len(h.LengthScales)]
		for i := range m.data.Y {
			total, row := 0.0, m.row(i)[:len(smooth)]
			for d, v := range smooth {
				s := math.Abs(v-row[d]) * scale
				u := (1 - s + math.Abs(1-s)) / 2 // max(1-s, 0) without a branch to mispredict
				total += u * u * u * u * u * ((8*s+5)*s + 1)
			}
			w.column[i] += share * total
		}
	}
}

// addPicked adds to each point's entry of dst the table's entries for its levels.
func (m *Model) addPicked(dst, table []float64) {
	factors := len(m.hyper.Jumps)
	for i, places := 0, m.levels.places; len(places) > 0; i, places = i+1, places[factors:] {
		sum := 0.0
		for _, place := range places[:factors] {
			sum += table[place]
		}
		dst[i] += sum
	}
}
