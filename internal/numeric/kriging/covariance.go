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

// outside stands for a panel's number where the points are not the data's.
const outside = -1

// correlations writes to dst those of the data's first rows with up to a panel of points x, which are panel p of
// the data or outside it. Unless kept is nil, each term's values and slopes stay there.
func (m *Model) correlations(w *workspace, rows int, x, dst []float64, kept *workspace, p int) {
	if m.hasAxes() {
		m.axialCorrelations(w, rows, x, dst)
		return
	}
	if p == outside {
		w.embedded = m.embed(w.embedded, x)
	}
	query := func(t *term) []float64 {
		if p != outside {
			return t.points[p*m.panelSize():]
		}
		w.query = t.project(w, w.query, w.embedded)
		return w.query
	}
	size := simd.Padded(rows) * simd.Width()
	for c := range m.terms {
		t, values := &m.terms[c], dst[:size]
		if c > 0 {
			w.values = panel.Resize(w.values, size)
			values = w.values
		}
		if kept != nil && m.isSum() {
			values = kept.terms[c].values.Panel(p)
		}
		if len(m.ordered) > 0 {
			simd.Distances(simd.Panels(rows), len(m.ordered), t.points, query(t), values)
		} else {
			clear(values)
		}
		if len(m.labels) > 0 {
			m.tabulate(w, t, x)
			m.levels.picks.Gather(rows, w.table, values)
		}
		if kept != nil {
			t.kind.Profile(values, kept.terms[c].slopes.Panel(p), t.share)
		} else {
			t.kind.Profile(values[:rows*simd.Width()], nil, t.share)
		}
		if c > 0 {
			simd.Add(rows, dst, values)
		} else if kept != nil && m.isSum() {
			copy(dst, values)
		}
	}
	if m.hyper.AdditiveShare > 0 {
		m.bumps(w, wendland, rows, query(&m.additive), dst)
	}
}

// isSum reports whether the covariance has more than the main term.
func (m *Model) isSum() bool { return len(m.terms) > 1 || m.hyper.AdditiveShare > 0 }

// bumps adds the ordered inputs' additive terms, or their derivative, to dst.
func (m *Model) bumps(w *workspace, cubic [4]float64, rows int, query, dst []float64) {
	if len(m.ordered) == 0 {
		return
	}
	w.point = w.point[:0]
	for _, c := range cubic {
		w.point = append(w.point, c*m.hyper.AdditiveShare/float64(len(m.ordered)))
	}
	simd.Bumps(simd.Panels(rows), len(m.ordered), m.additive.points, query, w.point, dst)
}

// panelData returns the points of panel p of the data, how many rows its part of R has, and where
// its packed points start.
func (m *Model) panelData(p int) (x []float64, rows, at int) {
	top := p * simd.Width()
	rows = min(top+simd.Width(), m.Len())
	return m.data.X[top*m.dim : rows*m.dim], rows, p * m.panelSize()
}

// pairCost returns about how many operations one correlation takes.
func (m *Model) pairCost() float64 {
	if m.hyper.AdditiveShare > 0 || m.hasAxes() {
		return float64(60 + 14*m.dim)
	}
	return float64((60 + 4*m.dim) * len(m.terms))
}

// factorize builds and factorises R. If keep is set, it leaves the embedded data, and the terms' values and
// slopes, in w for the gradient. It returns a failed pivot, or -1.
func (m *Model) factorize(w *workspace, keep bool) int {
	m.prepare()
	m.reserve()
	m.factor.Resize(m.Len())
	var kept *workspace
	if keep {
		kept, w.terms = w, resize(w.terms, len(m.terms))
		w.inputs = panel.Resize(w.inputs, len(m.terms[0].points))
		for c := range w.terms {
			if w.terms[c].slopes.Resize(m.Len()); m.isSum() {
				w.terms[c].values.Resize(m.Len())
			}
		}
	}
	m.eachPanel(w, kept, (*Model).packPanel)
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

func (m *Model) build(w, kept *workspace, p int) {
	r, width := m.factor.Panel(p), simd.Width()
	x, rows, _ := m.panelData(p)
	m.correlations(w, rows, x, r, kept, p)
	for i := p * width; i < rows; i++ {
		r[i*width+i%width] = m.own(w, i%width) + m.noiseRatio(i)
	}
}

// correlate sets w.column to the correlations of one point with the data. It leaves the point's
// coordinates in each term, and that term's slopes, in w.terms.
func (m *Model) correlate(w *workspace, x []float64) {
	if m.hasAxes() {
		m.axialColumn(w, x)
		return
	}
	h, size := &m.hyper, simd.Padded(m.Len())
	w.column, w.terms = panel.Zeros(w.column, size), resize(w.terms, len(m.terms))
	for c := range m.terms {
		t, kept := &m.terms[c], &w.terms[c]
		w.values, kept.column = panel.Zeros(w.values, size), panel.Resize(kept.column, size)
		if kept.point = m.locate(w, kept.point, t, x); len(kept.point) > 0 {
			simd.PointDistances(simd.Panels(size), t.points, kept.point, w.values)
		}
		m.addJumps(w, w.values, t, x)
		t.kind.Profile(w.values, kept.column, t.share)
		simd.Add(simd.Panels(size), w.column, w.values)
	}
	if h.AdditiveShare > 0 && len(m.ordered) > 0 {
		share, scale := h.AdditiveShare/float64(len(m.ordered)), 1/h.AdditiveRange
		for i := range m.data.Y {
			total, row := 0.0, m.row(i)
			for _, d := range m.ordered {
				s := math.Abs(x[d]-row[d]) * scale
				u := (1 - s + math.Abs(1-s)) / 2 // max(1-s, 0) without a branch to mispredict
				total += u * u * u * u * u * ((8*s+5)*s + 1)
			}
			w.column[i] += share * total
		}
	}
}
