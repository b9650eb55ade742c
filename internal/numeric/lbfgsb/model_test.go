package lbfgsb

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// denseModel builds the quadratic model by explicit BFGS updates.
func denseModel(m *Minimizer) func(z []float64) (value float64, grad []float64) {
	h := &m.history
	b := make([][]float64, h.n)
	for i := range b {
		b[i] = make([]float64, h.n)
		b[i][i] = h.theta
	}
	times := func(v []float64) (product []float64) {
		for _, row := range b {
			product = append(product, floats.Dot(row, v))
		}
		return product
	}
	for j := range h.len {
		s, y := h.pair(j)
		bs := times(s)
		for i, row := range b {
			floats.AddScaled(row, y[i]/floats.Dot(s, y), y)
			floats.AddScaled(row, -bs[i]/floats.Dot(s, bs), bs)
		}
	}
	return func(z []float64) (float64, []float64) {
		d := slices.Clone(z)
		floats.AddScaled(d, -1, m.current.x)
		grad := times(d)
		value := floats.Dot(d, m.current.grad) + floats.Dot(d, grad)/2
		floats.AddScaled(grad, 1, m.current.grad)
		return value, grad
	}
}

// The line search would hide a wrong model behind a few more iterations, so the
// compact form is compared with the dense one directly.
func TestCompactFormMatchesDenseModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	interior := 0
	for trial := range 300 {
		p := randomProblem(rng, 4+rng.IntN(8))
		var m Minimizer
		m.Minimize(p.eval, p.start, p.low, p.high, Options{Memory: 3, MaxEvaluations: 3 + rng.IntN(7)})
		m.low, m.high = p.low, p.high
		if m.history.len == 0 || m.projectedGradient() < 1e-3 {
			continue
		}
		model := denseModel(&m)
		if !m.history.factor() || !m.cauchyPoint() {
			t.Fatalf("trial %d: no Cauchy point", trial)
		}

		// Walk the projected path in small steps until the model rises.
		walk, lowest := slices.Clone(m.current.x), 0.0
		for step := 1e-4; ; step *= 1.005 {
			for i := range walk {
				walk[i] = clamp(m.current.x[i]-step*m.current.grad[i], p.low[i], p.high[i])
			}
			value, _ := model(walk)
			if value >= lowest {
				break
			}
			lowest = value
		}
		if got, _ := model(m.target); math.Abs(got-lowest) > -0.01*lowest {
			t.Fatalf("trial %d: model is %v at the Cauchy point, want %v", trial, got, lowest)
		}

		if !m.minimizeSubspace() {
			t.Fatalf("trial %d: no subspace step", trial)
		}
		free := m.subspace.free
		if slices.ContainsFunc(free, func(i int) bool { return m.target[i] == p.low[i] || m.target[i] == p.high[i] }) {
			continue
		}
		interior++
		if _, grad := model(m.target); dotAt(free, grad, grad) > 1e-18 {
			t.Fatalf("trial %d: the model's gradient is %v with variables %v free", trial, grad, free)
		}
	}
	if interior < 100 {
		t.Errorf("only %d subspace steps were checked", interior)
	}
}
