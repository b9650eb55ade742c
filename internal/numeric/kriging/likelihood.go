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

// Gradient returns the gradient of LogLikelihood, in O(n³). A share's entries are zero unless it
// and the main term's are positive.
func (m *Model) Gradient() (g Hyper) {
	twin := Model{Options: m.Options}
	twin.ConditionGradient(&m.hyper, m.data, &g, nil)
	return g
}

// ConditionGradient is Condition, and reports whether that worked. It also sets g to the Gradient, and
// byKnown, unless that is nil, to the gradient by each value's known noise itself.
func (m *Model) ConditionGradient(h *Hyper, d Data, g *Hyper, byKnown []float64) bool {
	w := borrow()
	defer w.release()
	if m.condition(w, h, d, true) >= 0 {
		return false
	}
	m.gradient(w, g)
	for i := range byKnown {
		byKnown[i] = *w.inverse.At(i, i) / h.Variance
	}
	return true
}

// Each panel leaves these sums. Those of each term follow: one for its values, and one for each input.
const (
	partRange = iota
	partNoise
	partOwnNoise
	partKnownNoise
	partTerms
)

func (m *Model) partSize() int { return partTerms + len(m.terms)*(1+m.dim) }

// termParts returns the sums of term c.
func (m *Model) termParts(parts []float64, c int) (values *float64, inputs []float64) {
	parts = parts[partTerms+c*(1+m.dim):]
	return &parts[0], parts[1:][:m.dim]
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
		floats.AddScaled(total, 1, w.parts[at:])
	}
	g.clear(h)
	g.Mean, g.Noise = sum(m.alpha)/h.Variance, total[partNoise]*h.Noise/h.Variance
	// ½ Σ W∘R, less the parts of the noise that does not grow with the variance.
	g.Variance = (m.misfit/h.Variance-float64(m.Len()))/2 - g.Noise - total[partKnownNoise]
	main, _ := m.termParts(total, 0)
	for c, t := range m.terms {
		values, inputs := m.termParts(total, c)
		if copy(g.Scales(c), inputs); c > 0 && t.share > 0 && h.Share(0) > 0 {
			g.Terms[c-1].Share = *values/t.share - *main/h.Share(0)
		}
	}
	if a := h.AdditiveShare; a > 0 && a < 1 {
		g.AdditiveShare, g.AdditiveRange = (g.Variance-*main-total[partOwnNoise])/a-*main/(1-a), total[partRange]
	}
	if m.hasLearntCoordinates() {
		m.coordinateGradient(w, g)
	}
}

// invert sets w.inverse to R⁻¹.
func (m *Model) invert(w *workspace) {
	w.solved = m.factor.BeginInverse(&w.inverse, w.solved)
	m.eachPanel(w, w, func(m *Model, _, w *workspace, p int) { m.factor.InvertPanel(w.solved, simd.Panels(m.Len())-1-p) })
	m.eachPanel(w, w, func(m *Model, _, w *workspace, p int) { m.factor.SquarePanel(&w.inverse, w.solved, p) })
}

// weigh turns panel p of the inverse into that of W, multiplies each term's slopes by it, and leaves
// the panel's sums in shared.parts.
func (m *Model) weigh(w, shared *workspace, p int) {
	width := simd.Width()
	weights, top, part := shared.inverse.Panel(p), p*width, shared.parts[p*m.partSize():]
	x, rows, at := m.panelData(p)
	simd.OuterLess(shared.column[:top+width], shared.column[top:], weights)
	for i := top * width; i < len(weights); i++ {
		weights[i] /= 2
	}
	for i := top; i < rows; i++ {
		weight := weights[i*width+i-top]
		part[partNoise] += weight
		part[partOwnNoise] += weight * m.data.Noise[i]
		part[partKnownNoise] += weight * m.knownRatio(i)
	}
	against := func(values []float64) float64 {
		w.sums = panel.Zeros(w.sums, width)
		simd.Dots(rows, weights, values, w.sums)
		return sum(w.sums)
	}
	if m.hyper.AdditiveShare > 0 && len(m.ordered) > 0 {
		w.block = panel.Zeros(w.block, len(weights))
		m.bumps(w, wendlandByRange, rows, m.additive.points[at:], w.block)
		part[partRange] = against(w.block)
	}
	for c := range m.terms {
		t, slopes := &m.terms[c], shared.terms[c].slopes.Panel(p)
		values, inputs := m.termParts(part, c)
		if m.isSum() {
			*values = against(shared.terms[c].values.Panel(p))
		}
		simd.Multiply(top+width, slopes, weights)
		if len(m.labels) > 0 {
			m.tabulate(w, t, x)
			w.block = panel.Zeros(w.block, len(w.table))
			m.levels.picks.Scatter(rows, w.block, slopes) // sums them over the points that have each level
			for place, l := range m.levels.all {
				inputs[m.labels[l.factor]] += floats.Dot(w.block[place*width:][:width], w.table[place*width:])
			}
		}
		if len(m.ordered) > 0 && !m.hasLearntCoordinates() {
			w.sums = panel.Zeros(w.sums, m.panelSize())
			simd.Spreads(p+1, len(m.ordered), t.points, t.points[at:], slopes, w.sums)
			for k, d := range m.ordered {
				inputs[d] = sum(w.sums[k*width:][:width])
			}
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
