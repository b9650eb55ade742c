package strategy

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/internal/panel"
	"github.com/bopro-go/bopro/poe"
)

// A committee scores points by a product of experts, which share the first one's frame and warps.
// The score is the logarithm of the expected improvement times the chance of being feasible.
type committee struct {
	h       *history
	experts []*expert
	seeking bool    // nothing is feasible yet, so only the chance counts
	target  float64 // the warped value to improve on
	scale   float64 // on the objective's variance

	product                poe.Product
	inputs, mean, variance []float64
	dMean, dVariance       []float64
}

// seat makes the experts the committee.
func (c *committee) seat(h *history, experts ...*expert) {
	c.h, c.experts, c.scale = h, append(c.experts[:0], experts...), 1
	for _, e := range experts[1:] {
		for i, o := range e.outputs {
			if lead := experts[0].outputs; i < len(lead) && !o.idle && !lead[i].idle {
				o.rewarp(lead[i].warp)
			}
		}
	}
}

// look sets the points of the cube that predict is about.
func (c *committee) look(x []float64) {
	c.inputs = c.h.append(c.inputs[:0], x)
	c.experts[0].frame.apply(c.inputs, c.h.width)
	n := len(c.inputs) / c.h.width
	c.mean, c.variance = panel.Resize(c.mean, n), panel.Resize(c.variance, n)
}

// predict sets mean and variance for one of the first expert's outputs.
func (c *committee) predict(number int) {
	if len(c.experts) == 1 {
		c.experts[0].outputs[number].Predict(c.mean, c.variance, c.inputs)
	} else {
		c.multiply(number)
	}
	if number == objective {
		for i := range c.variance {
			c.variance[i] *= c.scale
		}
	}
}

func (c *committee) multiply(number int) {
	c.product.Reset(len(c.mean))
	for _, e := range c.experts {
		if number < len(e.outputs) && !e.outputs[number].idle {
			o := e.outputs[number]
			o.Predict(c.mean, c.variance, c.inputs)
			h := o.Hyper()
			c.product.Add(c.mean, c.variance, h.Variance, h.Noise)
		}
	}
	c.product.Result(c.mean, c.variance)
}

// counts reports whether an output has a term in the score.
func (c *committee) counts(o *output) bool { return !o.idle && !(c.seeking && o.number == objective) }

// failureLimit is where the failure output, which runs from -1 to 1, stops being safe. Short of
// halfway, because improvement pulls the search to the very edge.
const failureLimit = -0.6

// veto is the fall in the score per unit of modelled failure beyond the limit. A likely failure
// must lose even to a point that promises nothing.
const veto = 1000

// soften keeps the order of logarithms of expected improvement, but makes hopeless ones nearly
// alike, so that they do not outweigh the other terms. It also returns its slope.
func soften(logEI float64) (value, slope float64) {
	const floor = -30
	if logEI >= floor {
		return logEI, 1
	}
	return floor - math.Log1p(floor-logEI), 1 / (1 + floor - logEI)
}

// score appends the scores of the points x.
func (c *committee) score(scores, x []float64) []float64 {
	c.look(x)
	from := len(scores)
	scores = append(scores, make([]float64, len(c.mean))...)
	for _, o := range c.experts[0].outputs {
		if !c.counts(o) {
			continue
		}
		c.predict(o.number)
		limit := c.limit(o)
		for i, mean := range c.mean {
			switch o.number {
			case objective:
				value, _ := soften(acq.LogEI(mean, c.variance[i], limit))
				scores[from+i] += value
			case failure:
				scores[from+i] += acq.LogPI(mean, c.variance[i], limit) - veto*max(mean-limit, 0)
			default:
				scores[from+i] += acq.LogPI(mean, c.variance[i], limit)
			}
		}
	}
	return scores
}

func (c *committee) limit(o *output) float64 {
	switch o.number {
	case objective:
		return c.target
	case failure:
		return failureLimit
	}
	return 0
}

// gradient returns the first expert's score at one point, and writes its gradient by the model's inputs.
func (c *committee) gradient(gradient, x []float64) (score float64) {
	c.look(x)
	c.dMean, c.dVariance = panel.Resize(c.dMean, c.h.width), panel.Resize(c.dVariance, c.h.width)
	clear(gradient)
	for _, o := range c.experts[0].outputs {
		if !c.counts(o) {
			continue
		}
		term := acq.LogPIGradient
		if o.number == objective {
			term = acq.LogEIGradient
		}
		mean, variance := o.PredictGradient(c.dMean, c.dVariance, c.inputs)
		scale := 1.0
		if o.number == objective {
			scale = c.scale
		}
		value, byMean, byVariance := term(mean, scale*variance, c.limit(o))
		byVariance *= scale
		if o.number == objective {
			var slope float64
			value, slope = soften(value)
			byMean, byVariance = byMean*slope, byVariance*slope
		} else if o.number == failure && mean > failureLimit {
			value, byMean = value-veto*(mean-failureLimit), byMean-veto
		}
		score += value
		for d := range gradient {
			gradient[d] += byMean*c.dMean[d] + byVariance*c.dVariance[d]
		}
	}
	return score
}

// means returns the modelled objective at the points x. The result is valid until the next call.
func (c *committee) means(x []float64) []float64 {
	if c.look(x); len(c.experts) == 1 {
		c.experts[0].value().Predict(c.mean, nil, c.inputs)
	} else {
		c.predict(objective)
	}
	return c.mean
}

// believe takes a pending point as if it had come out as predicted. That shrinks the variance
// round it, and lowers the target if it is expected to be a feasible gain.
func (c *committee) believe(x []float64) {
	c.look(x)
	gain := math.Inf(1)
	for _, o := range c.experts[0].outputs {
		if o.idle {
			continue
		}
		c.predict(o.number)
		mean := c.mean[0]
		if o.number == objective {
			gain = mean
		} else if mean > c.limit(o) {
			gain = math.Inf(1)
		}
		for _, e := range c.experts {
			if o.number < len(e.outputs) && !e.outputs[o.number].idle {
				_ = e.outputs[o.number].Add(c.inputs, mean) // fails only where the variance is nil already
			}
		}
	}
	c.target = min(c.target, gain)
}

// forget undoes every believe.
func (c *committee) forget() {
	for _, e := range c.experts {
		for _, o := range e.outputs {
			if !o.idle {
				o.Truncate(len(o.readings))
			}
		}
	}
	c.experts = c.experts[:0]
}

// aim sets the target to the modelled value of a result.
func (c *committee) aim(i int) {
	c.seeking, c.target = !c.h.feasible(i), c.means(c.h.results[i].X)[0]
}

// lowest returns the first expert's feasible member with the lowest modelled value plus caution
// standard deviations, or else fallback.
func (c *committee) lowest(fallback int, caution float64) int {
	var x []float64
	members := slices.DeleteFunc(slices.Clone(c.experts[0].members), func(i int) bool { return !c.h.feasible(i) })
	if len(members) == 0 {
		return fallback
	}
	for _, i := range members {
		x = append(x, c.h.results[i].X...)
	}
	values := c.means(x)
	if caution > 0 {
		c.predict(objective)
		for i, variance := range c.variance {
			values[i] += caution * math.Sqrt(variance)
		}
	}
	return members[max(slices.Index(values, slices.Min(values)), 0)]
}
