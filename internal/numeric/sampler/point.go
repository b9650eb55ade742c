package sampler

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/kernel"
)

// A point is a value of the variables, worked through the layers of a prior.
type point struct {
	*prior
	sample   Sample
	values   []float64 // the parameters, of which those under a softmax have been replaced by it
	gradient []float64 // by the parameters
}

func (p *prior) newPoint() *point {
	q := &point{prior: p}
	h := &q.sample
	h.LengthScales = slices.Repeat([]float64{kriging.Ignored}, p.dim)
	for _, t := range p.terms[1:] {
		h.Terms = append(h.Terms, kernel.Term{Kind: t.kind, LengthScales: slices.Clone(h.LengthScales)})
	}
	for _, w := range p.warps {
		h.Warps = append(h.Warps, kernel.Warp{Knots: w.knots, Slopes: make([]float64, len(w.knots))})
		if h.Levels = append(h.Levels, nil); w.levels > 0 {
			h.Levels[len(h.Levels)-1] = make([]float64, len(w.knots))
		}
	}
	if p.mixing > 0 {
		h.Mixing = make([]float64, p.ordered*p.ordered)
	}
	return q
}

// softmax replaces logarithms by shares, none of which is zero.
func softmax(values []float64) []float64 {
	if len(values) == 0 {
		return values
	}
	most, total := slices.Max(values), 0.0
	for i, v := range values {
		values[i] = math.Exp(max(v-most, -60))
		total += values[i]
	}
	for i := range values {
		values[i] /= total
	}
	return values
}

// softmaxGradient turns a gradient by the logarithms of the shares into that by what softmax was given.
// It returns the first gradient's sum.
func softmaxGradient(gradient, shares []float64) (total float64) {
	for _, g := range gradient {
		total += g
	}
	floats.AddScaled(gradient, -total, shares)
	return total
}

// move sets the hyperparameters from the variables.
func (q *point) move(z []float64) {
	q.values = append(q.values[:0], q.base...)
	v, h := q.values, &q.sample
	for _, l := range q.links {
		v[l.parameter] += l.weight * z[l.variable]
	}
	total := 0.0
	for _, t := range q.terms {
		total += math.Exp(v[t.variance])
	}
	h.Mean, h.Variance = q.centre+q.stddev*v[meanPlace], q.unit*total
	h.Noise = q.unit*math.Exp(v[noisePlace]) + minNoise*h.Variance
	for c, t := range q.terms {
		if c > 0 {
			h.Terms[c-1].Share = math.Exp(v[t.variance]) / total
		}
		roughness := math.Exp(v[t.roughness])
		for k, relevance := range softmax(v[t.relevance:][:len(q.varied)]) {
			d := q.varied[k]
			if len(q.warps[d].knots) == 0 {
				relevance *= labelGap
			}
			h.Scales(c)[d] = 1 / math.Sqrt(roughness*relevance)
		}
	}
	for d, w := range q.warps {
		for k, mass := range softmax(v[w.masses:][:len(w.knots)]) {
			h.Warps[d].Slopes[k] = mass / w.areas[k]
		}
		copy(h.Levels[d], v[w.levels:])
	}
	if q.mixing > 0 {
		copy(h.Mixing, v[q.mixing:])
		for k := range q.ordered {
			h.Mixing[k*q.ordered+k] = 1
		}
	}
}

// addGradient adds to dst, times a weight, the gradient by the variables that follows from a likelihood's.
func (q *point) addGradient(dst []float64, weight float64, l *likelihood) {
	q.gradient = panel.Zeros(q.gradient, len(q.base))
	g, v, h := q.gradient, q.values, &q.sample
	by := &l.byHyper
	g[meanPlace], g[noisePlace] = by.Mean*q.stddev, l.byNoise
	common := by.Variance + by.Noise // the floor of the noise moves with the variance
	for c, t := range h.Terms {
		common -= t.Share * by.Terms[c].Share
	}
	for c, t := range q.terms {
		if g[t.variance] = h.Share(c) * common; c > 0 {
			g[t.variance] += h.Share(c) * by.Terms[c-1].Share
		}
		for k, d := range q.varied {
			g[t.relevance+k] = -by.Scales(c)[d] / 2
		}
		g[t.roughness] = softmaxGradient(g[t.relevance:][:len(q.varied)], v[t.relevance:])
	}
	for d, w := range q.warps {
		masses := g[w.masses:][:len(w.knots)]
		copy(masses, by.Warps[d].Slopes)
		softmaxGradient(masses, v[w.masses:])
		copy(g[w.levels:], l.byLevels[d])
	}
	copy(g[q.mixing:], by.Mixing)
	for _, link := range q.links {
		dst[link.variable] += weight * link.weight * g[link.parameter]
	}
}
