package kriging

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// LogLikelihood returns the log marginal likelihood of the data.
func (m *Model) LogLikelihood() float64 {
	v := m.hyper.Variance
	return -(m.misfit/v + m.factor.LogDet() + float64(m.Len())*math.Log(2*math.Pi*v)) / 2
}

// Evidence returns LogLikelihood plus the log densities of the guesses and the prior.
func (m *Model) Evidence() float64 {
	w := borrow()
	defer w.release()
	w.search.gradient.clear(&m.hyper)
	return m.evidence(&w.search.gradient)
}

// evidence adds the prior's gradient to g.
func (m *Model) evidence(g *Hyper) float64 {
	v := m.hyper.Variance
	total := m.LogLikelihood() - (m.guessed()/v+m.Options.Variance.Weight*math.Log(v))/2
	if m.Options.Prior != nil {
		total += m.Options.Prior(&m.hyper, g)
	}
	return total
}

// Gradient returns the gradient of LogLikelihood, in O(n³). The additive term's entries are zero
// unless its share lies strictly between 0 and 1.
func (m *Model) Gradient() (g Hyper) {
	twin := Model{Options: m.Options}
	twin.load(&m.hyper, m.data)
	w := borrow()
	defer w.release()
	twin.factorize(w, true)
	twin.solve()
	twin.gradient(w, &g)
	return g
}

// Each panel leaves these sums, and then one for each length scale and each factor.
const (
	partKernel = iota
	partRange
	partNoise
	partOwnNoise
	partScales
)

func (m *Model) partSize() int {
	return partScales + len(m.hyper.LengthScales) + len(m.hyper.Jumps)
}

// gradient follows factorize and solve. With W = ααᵀ/Variance - R⁻¹, the derivative by any
// parameter of R is ½ Σᵢⱼ Wᵢⱼ·dRᵢⱼ: a sum over the upper triangle, counting the square blocks on
// the diagonal half. The panels' sums are added in order, whichever threads made them.
func (m *Model) gradient(w *workspace, g *Hyper) {
	h, size := &m.hyper, m.partSize()
	m.invert(w)
	w.column = append(w.column[:0], m.alpha...)
	scale := 1 / math.Sqrt(h.Variance)
	for i := range w.column {
		w.column[i] *= scale
	}
	w.parts = panel.Zeros(w.parts, simd.Panels(m.Len())*size)
	m.eachPanel(w, w, (*Model).weigh)
	total := w.parts[:size]
	for at := size; at < len(w.parts); at += size {
		for i, v := range w.parts[at:][:size] {
			total[i] += v
		}
	}
	g.clear(h)
	g.Mean, g.Noise = sum(m.alpha)/h.Variance, total[partNoise]*h.Noise/h.Variance
	g.Variance = (m.misfit/h.Variance-float64(m.Len()))/2 - g.Noise // ½ Σ W∘R, less the noise's part
	copy(g.Jumps, total[partScales+copy(g.LengthScales, total[partScales:]):])
	if a, k := h.AdditiveShare, total[partKernel]; a > 0 && a < 1 {
		g.AdditiveShare, g.AdditiveRange = (g.Variance-k-total[partOwnNoise])/a-k/(1-a), total[partRange]
	}
}

// invert sets w.inverse to R⁻¹.
func (m *Model) invert(w *workspace) {
	w.solved = m.factor.BeginInverse(&w.inverse, w.solved)
	m.eachPanel(w, w, func(m *Model, _, w *workspace, p int) { m.factor.InvertPanel(w.solved, simd.Panels(m.Len())-1-p) })
	m.eachPanel(w, w, func(m *Model, _, w *workspace, p int) { m.factor.SquarePanel(&w.inverse, w.solved, p) })
}

// weigh turns panel p of the inverse into that of W, and leaves its sums in shared.parts.
func (m *Model) weigh(w, shared *workspace, p int) {
	h, width, smooth := &m.hyper, simd.Width(), len(m.hyper.LengthScales)
	weights, top, part := shared.inverse.Panel(p), p*width, shared.parts[p*m.partSize():]
	x, rows, at := m.panelData(p)
	simd.OuterLess(shared.column[:top+width], shared.column[top:], weights)
	for i := top * width; i < len(weights); i++ {
		weights[i] /= 2
	}
	for i := top; i < rows; i++ {
		part[partNoise] += weights[i*width+i-top]
		part[partOwnNoise] += weights[i*width+i-top] * m.data.Noise[i]
	}
	against := func(values []float64) float64 {
		w.sums = panel.Zeros(w.sums, width)
		simd.Dots(rows, weights, values, w.sums)
		return sum(w.sums)
	}
	m.tabulate(&w.tables, x)
	if h.AdditiveShare > 0 {
		part[partKernel] = against(shared.kernel.Panel(p))
	}
	if h.AdditiveShare > 0 && smooth > 0 {
		w.block = panel.Zeros(w.block, len(weights))
		m.bumps(w, wendlandByRange, rows, m.terms.points[at:], w.block)
		part[partRange] = against(w.block)
	}
	simd.Multiply(top+width, weights, shared.kernelSlopes.Panel(p))
	if len(h.Jumps) > 0 {
		w.block = panel.Zeros(w.block, len(w.tables.terms))
		m.levels.picks.Scatter(rows, w.block, weights) // sums them over the points that have each level
		for place, l := range m.levels.all {
			part[partScales+smooth+l.factor] -= floats.Dot(w.block[place*width:][:width], w.tables.terms[place*width:]) / 2
		}
	}
	if smooth > 0 {
		w.sums = panel.Zeros(w.sums, smooth*width)
		simd.Spreads(p+1, smooth, m.main.points, m.main.points[at:], weights, w.sums)
		for d := range smooth {
			part[partScales+d] = sum(w.sums[d*width:][:width])
		}
	}
}

func sum(x []float64) float64 {
	total := 0.0
	for _, v := range x {
		total += v
	}
	return total
}
