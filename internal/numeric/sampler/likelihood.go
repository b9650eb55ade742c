package sampler

import (
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
)

// A likelihood works out the gradient of one block's log likelihood.
type likelihood struct {
	block      kriging.Data
	strictness float64 // towards outliers, as in [kriging.Model.Discount]; 0 takes all values as they are

	ok       bool
	byHyper  kriging.Hyper // its Noise stands for the floor alone
	byNoise  float64       // by the logarithm of the noise above the floor
	byLevels [][]float64

	model               kriging.Model
	noise, known, byRow []float64
}

func (l *likelihood) evaluate(s *Sample) {
	// The process has the floor of the noise. Each row has the rest as its own.
	h, d, dim := s.Hyper, l.block, len(s.LengthScales)
	h.Noise, l.noise = minNoise*h.Variance, l.noise[:0]
	for i := range d.Y {
		l.noise = append(l.noise, (s.Noise-h.Noise)*s.factor(d.X[i*dim:]))
	}
	l.known, l.byRow = append(l.known[:0], l.noise...), panel.Resize(l.byRow, len(d.Y))
	floats.AddScaled(l.known[:len(d.Known)], 1, d.Known)
	if d.Known = l.known; l.strictness > 0 && l.model.Condition(&h, d) < 0 {
		l.model.Discount(l.known, l.strictness)
		d = l.model.Data()
	}
	if l.ok = l.model.ConditionGradient(&h, d, &l.byHyper, l.byRow); !l.ok {
		return
	}
	l.byNoise = floats.Dot(l.byRow, l.noise)
	if l.byLevels == nil {
		l.byLevels = make([][]float64, len(s.Levels))
	}
	for input, levels := range s.Levels {
		by := panel.Zeros(l.byLevels[input], len(levels))
		for i := 0; i < len(d.Y) && len(by) > 0; i++ {
			k, along := between(s.Warps[input].Knots, d.X[i*dim+input])
			by[k] += (1 - along) * l.byRow[i] * l.noise[i]
			by[k+1] += along * l.byRow[i] * l.noise[i]
		}
		l.byLevels[input] = by
	}
}
