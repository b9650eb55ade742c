package surrogate

import (
	"math"
	"slices"
)

// rugged returns the part of an output's fitted noise that is no noise, but true detail too fine
// for the kernel. Repeats tell the two apart. A local model is there to see such detail, and has none; nor has a constraint.
func (e *expert) rugged(o *output) float64 {
	switch _, local := e.style.(localStyle); {
	case local || o.column >= e.h.Goals():
		return 0
	case o.column < len(e.h.noise):
		return 1
	}
	return min(e.h.Constants.Ruggedness, 1)
}

// A Truth is the belief about the noise-free, warped value of a result.
type Truth struct {
	Result         int
	Mean, Variance float64
	Noise          float64 // the variance of another reading there
}

// truth returns the mean of the noise-free value of reading k, in O(1).
func (e *expert) truth(o *output, k int) float64 {
	ratio, own := o.Noise()/o.Variance(), o.data.Noise[k]
	y, noisy := o.data.Y[k], own+(1-e.rugged(o))*ratio
	return y + (o.Fitted(k)-y)*noisy/(own+ratio) + o.hints.offset(o.row(k))
}

// truthAt returns the belief about reading k, in O(n²).
func (e *expert) truthAt(o *output, k int) Truth {
	var mean, variance [1]float64
	o.Predict(mean[:], variance[:], o.row(k))
	all := o.Noise() + o.Variance()*o.data.Noise[k]
	return e.combine(o, k, 1/max(1/variance[0]-1/all, 1e-12/o.Variance()))
}

// truths returns the belief about each reading, in O(n³).
func (e *expert) truths(o *output) []Truth {
	mean, variance, all := make([]float64, o.Len()), make([]float64, o.Len()), make([]Truth, len(o.rows))
	o.LeaveOneOut(mean, variance)
	for k := range all {
		all[k] = e.combine(o, k, variance[k])
	}
	return all
}

// combine returns the belief about reading k, given the variance that the others leave there.
func (e *expert) combine(o *output, k int, left float64) Truth {
	fitted, rugged := o.Noise(), e.rugged(o)
	prior, noise := left+rugged*fitted, o.Variance()*o.data.Noise[k]+(1-rugged)*fitted
	t := Truth{o.rows[k], e.truth(o, k), prior * noise / (prior + noise), (1 - rugged) * fitted}
	if o.column < len(e.h.noise) {
		t.Noise += math.Pow(e.h.noise[o.column]/o.warp.Stretch(o.readings[k]), 2)
	}
	return t
}

// Truths returns the beliefs about the first goal at those of the first expert's members that are
// feasible: by their readings, and with the given number of standard deviations to spare by the
// models of noisy constraints.
func (p *Posterior) Truths(margin float64) []Truth {
	e, unsafe := p.experts[0], map[int]bool{}
	for _, b := range p.beliefs[p.Goals():] {
		if b.Failure || !b.output.noisyLimit() {
			continue
		}
		for _, t := range e.truths(b.output) {
			unsafe[t.Result] = unsafe[t.Result] || t.Mean+margin*math.Sqrt(t.Variance) > 0
		}
	}
	return slices.DeleteFunc(e.truths(e.value()), func(t Truth) bool {
		return !p.h.Feasible(t.Result) || e.void(t.Result) || unsafe[t.Result]
	})
}

// noisyLimit reports whether a constraint's model knows better than its readings where it is kept.
func (o *output) noisyLimit() bool { return o.noiseShare() > 1e-4 }

// NoisyLimits reports whether much of some constraint's variation is noise, so that a result may read
// feasible by luck.
func (p *Posterior) NoisyLimits() bool {
	return slices.ContainsFunc(p.beliefs[p.Goals():], func(b Belief) bool {
		return !b.Failure && b.output.noiseShare() > p.h.Constants.NoisyShare/3
	})
}

// Lowest returns the first expert's feasible member with the lowest true value, or else fallback.
func (p *Posterior) Lowest(fallback int) int {
	e, unsafe := p.experts[0], map[int]bool{}
	for _, b := range p.beliefs[p.Goals():] {
		if o := b.output; !b.Failure && o.noisyLimit() {
			for k, i := range o.rows {
				if e.truth(o, k) > 0 {
					unsafe[i] = true
				}
			}
		}
	}
	lowest, least := fallback, math.Inf(1)
	for k, i := range e.value().rows {
		if y := e.truth(e.value(), k); y < least && p.h.Feasible(i) && !e.void(i) && !unsafe[i] {
			lowest, least = i, y
		}
	}
	return lowest
}

// Level returns the true, warped value of the first goal at a result.
func (p *Posterior) Level(i int) float64 {
	e := p.experts[0]
	if k := slices.Index(e.value().rows, i); k >= 0 {
		return e.truth(e.value(), k)
	}
	return p.PredictGoals(p.h.X(i))[0].Mean[0]
}
