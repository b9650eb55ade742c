package gp

import (
	"math"

	"github.com/bopro-go/bopro/internal/panel"
	"github.com/bopro-go/bopro/internal/simd"
)

// Wendland's function, and its derivative by ln(range), are u⁴ times these cubics in u = 1 - s.
var (
	wendland        = [4]float64{0, 14, -21, 8}
	wendlandByRange = [4]float64{70, -196, 182, -56}
)

// addTerms adds the additive part of the correlation, or of its derivative, to dst.
func (m *Model) addTerms(w *workspace, cubic [4]float64, panels int, query, dst []float64) {
	w.point = w.point[:0]
	for _, c := range cubic {
		w.point = append(w.point, c*m.hyper.AdditiveShare/float64(m.dim))
	}
	simd.Bumps(panels, m.dim, m.terms.points, query, w.point, dst)
}

// factorize builds and factorises R. If keep is set, it leaves the kernel's part and its slopes
// in w for the gradient. It returns a failed pivot, or -1.
func (m *Model) factorize(w *workspace, keep bool) int {
	h, n, width := &m.hyper, m.Len(), simd.Width()
	additive := h.AdditiveShare > 0
	m.main.scale, m.terms.scale = m.main.scale[:0], m.terms.scale[:0]
	for _, l := range h.LengthScales {
		m.main.scale, m.terms.scale = append(m.main.scale, 1/l), append(m.terms.scale, 1/h.AdditiveRange)
	}
	m.main.points = panel.Pack(m.main.points, m.x, m.x, m.main.scale)
	if additive {
		m.terms.points = panel.Pack(m.terms.points, m.x, m.x, m.terms.scale)
	}
	m.factor.Resize(n)
	if keep {
		w.kernel.Resize(n)
		w.kernelSlopes.Resize(n)
	}
	for p := range simd.Panels(n) {
		r, at := m.factor.Panel(p), p*m.dim*width
		var slopes []float64
		if keep {
			slopes = w.kernelSlopes.Panel(p)
		}
		simd.Distances(p+1, m.dim, m.main.points, m.main.points[at:], r)
		m.Options.Kernel.Profile(r, slopes, 1-h.AdditiveShare)
		if additive {
			if keep {
				copy(w.kernel.Panel(p), r)
			}
			m.addTerms(w, wendland, p+1, m.terms.points[at:], r)
		}
		for lane := range width {
			r[(p*width+lane)*width+lane] = 1 + h.Noise/h.Variance
		}
	}
	return m.factor.Factorize()
}

// LogLikelihood returns the log marginal likelihood of the data.
func (m *Model) LogLikelihood() float64 {
	m.checkPoints(nil, 0)
	v := m.hyper.Variance
	return -(m.misfit/v + m.factor.LogDet() + float64(m.Len())*math.Log(2*math.Pi*v)) / 2
}

// LogLikelihoodGradient returns the gradient of LogLikelihood, in O(n³). The additive term's
// entries are zero unless its share lies strictly between 0 and 1.
func (m *Model) LogLikelihoodGradient() Hyper {
	m.checkPoints(nil, 0)
	twin := Model{Options: m.Options, hyper: m.hyper, dim: m.dim, x: m.x, y: m.y}
	w := borrow()
	defer w.release()
	twin.factorize(w, true)
	twin.solve()
	var g Hyper
	twin.gradient(w, &g)
	return g
}

// gradient follows factorize and solve. With W = ααᵀ/Variance - R⁻¹, the derivative by any
// parameter of R is ½ Σᵢⱼ Wᵢⱼ·dRᵢⱼ: a sum over the upper triangle, counting the square blocks on
// the diagonal half.
func (m *Model) gradient(w *workspace, g *Hyper) {
	h, width := &m.hyper, simd.Width()
	additive := h.AdditiveShare > 0 && h.AdditiveShare < 1
	w.solved = m.factor.Invert(&w.inverse, w.solved)
	w.column = append(w.column[:0], m.alpha...)
	total, scale := 0.0, 1/math.Sqrt(h.Variance)
	for i, a := range m.alpha {
		total += a
		w.column[i] *= scale
	}
	w.sums = panel.Zeros(w.sums, (m.dim+2)*width)
	byKernel, byRange, trace := w.sums[m.dim*width:][:width], w.sums[(m.dim+1)*width:], 0.0
	for p := range simd.Panels(m.Len()) {
		weights, top, at := w.inverse.Panel(p), p*width, p*m.dim*width
		rows := top + width
		simd.OuterLess(w.column[:rows], w.column[top:], weights)
		for lane := range width {
			trace += weights[(top+lane)*width+lane]
		}
		for i := top * width; i < len(weights); i++ {
			weights[i] /= 2
		}
		if additive {
			simd.Dots(rows, weights, w.kernel.Panel(p), byKernel)
			w.block = panel.Zeros(w.block, len(weights))
			m.addTerms(w, wendlandByRange, p+1, m.terms.points[at:], w.block)
			simd.Dots(rows, weights, w.block, byRange)
		}
		simd.Multiply(rows, weights, w.kernelSlopes.Panel(p))
		simd.Spreads(p+1, m.dim, m.main.points, m.main.points[at:], weights, w.sums)
	}
	*g = Hyper{Mean: total / h.Variance, Noise: trace / 2 * h.Noise / h.Variance, LengthScales: g.LengthScales[:0]}
	g.Variance = (m.misfit/h.Variance-float64(m.Len()))/2 - g.Noise // ½ Σ W∘R, less the noise's part
	for d := range m.dim {
		g.LengthScales = append(g.LengthScales, sum(w.sums[d*width:][:width]))
	}
	if additive {
		k := sum(byKernel)
		g.AdditiveShare, g.AdditiveRange = (g.Variance-k)/h.AdditiveShare-k/(1-h.AdditiveShare), sum(byRange)
	}
}

func sum(x []float64) float64 {
	total := 0.0
	for _, v := range x {
		total += v
	}
	return total
}
