package surrogate

import (
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/search/frame"
	"github.com/bopro-go/bopro/poe"
)

// A Posterior is what a model believes, in warped units: a product of experts that share the first
// one's layout and warps. It is valid until that model is next brought up to date.
type Posterior struct {
	Boldness float64 // a factor on the goals' variances

	h                *History
	experts          []*expert
	beliefs          []Belief
	information      bool // the paper's calibration
	back             frame.Frame
	x, inputs, spare []float64
}

// A Belief is a normal distribution at each of some points. The goals' come first. The others are
// limits, which a point keeps if it is at most zero there: the constraints, and then failure.
type Belief struct {
	Mean, Variance   []float64
	DMean, DVariance []float64 // gradients by the cube's axes, from Posterior.Gradient
	Failure          bool

	output                  *output // the first expert's; nil for failure
	model                   process
	product                 poe.Product
	opinions                []opinion
	inputs, dMean, dScatter []float64
}

// An opinion is one expert's part in a belief.
type opinion struct {
	*output
	inputs, mean, variance []float64
}

// seat makes the posterior that of the experts.
func (p *Posterior) seat(experts ...*expert) {
	first := experts[0]
	p.h, p.experts, p.Boldness, p.back = first.h, append(p.experts[:0], experts...), 1, first.layout.frame.Inverse()
	p.beliefs = p.beliefs[:0]
	add := func(o *output, m process) {
		if len(p.beliefs) == cap(p.beliefs) {
			p.beliefs = append(p.beliefs, Belief{})[:len(p.beliefs)]
		}
		p.beliefs = p.beliefs[:len(p.beliefs)+1] // with its memory
		b := &p.beliefs[len(p.beliefs)-1]
		b.output, b.model, b.Failure = o, m, o == nil
	}
	for _, o := range first.outputs {
		if !o.idle && o.Len() > 0 {
			add(o, o.process)
			p.eachPeer(o, func(peer *output) { peer.rewarp(o.warp) })
		}
	}
	if first.safety.active {
		add(nil, &first.safety.Model)
	}
}

// eachPeer visits o, and the other experts' models of the same column.
func (p *Posterior) eachPeer(o *output, visit func(*output)) {
	for _, e := range p.experts {
		if o.column < len(e.outputs) && !e.outputs[o.column].idle && e.outputs[o.column].Len() > 0 {
			visit(e.outputs[o.column])
		}
	}
}

// peers returns an opinion to fill in for each expert that has a part in a belief.
func (p *Posterior) peers(b *Belief) []opinion {
	n := 0
	p.eachPeer(b.output, func(o *output) {
		if n == len(b.opinions) {
			b.opinions = append(b.opinions, opinion{})
		}
		b.opinions[n].output = o
		n++
	})
	return b.opinions[:n]
}

// Goals returns how many of the beliefs are about goals.
func (p *Posterior) Goals() int { return p.h.Goals() }

// Warp returns the warp of a goal.
func (p *Posterior) Warp(goal int) Warp { return p.beliefs[goal].output.warp }

// Typical returns the size of a goal's variation.
func (p *Posterior) Typical(goal int) float64 { return p.beliefs[goal].output.spread.typical }

// Members returns the results that the first expert knows, in order of arrival.
func (p *Posterior) Members() []int { return p.experts[0].members }

// Frame returns the directions along which Scales are measured.
func (p *Posterior) Frame() frame.Frame { return p.experts[0].layout.frame }

// Scales returns the first goal's length scale for each axis, near the point x.
func (p *Posterior) Scales(x []float64) []float64 {
	e := p.experts[0]
	if global, ok := e.value().process.(*structure); ok {
		return e.layout.byAxis(global.Scales(e.layout.append(nil, x)))
	}
	return e.layout.scales(e.value().single().Hyper())
}

// Cost returns about how many operations the first goal's prediction at one point takes.
func (p *Posterior) Cost() (total float64) {
	for _, e := range p.experts {
		total += e.value().Cost()
	}
	return total
}

// Failing returns the share of the latest results that failed.
func (p *Posterior) Failing() float64 { return p.experts[0].failing() }

// Accidental returns the probability that failure has nothing to do with the point.
func (p *Posterior) Accidental() float64 {
	if !p.experts[0].safety.active {
		return 0
	}
	return p.experts[0].safety.needless
}

// Limits returns how many beliefs follow the goals'.
func (p *Posterior) Limits() int { return len(p.beliefs) - p.Goals() }

// PredictGoals returns the goals' beliefs at the points x, which are valid until the next call.
func (p *Posterior) PredictGoals(x []float64) []Belief { return p.predict(p.beliefs[:p.Goals()], x) }

// PredictLimits is like PredictGoals for the limits.
func (p *Posterior) PredictLimits(x []float64) []Belief { return p.predict(p.beliefs[p.Goals():], x) }

// Means returns the first expert's mean of the first goal at the points x, which is cheaper.
func (p *Posterior) Means(x []float64) []float64 {
	p.look(x)
	b, n := &p.beliefs[0], len(x)/len(p.h.Axes)
	inputs := p.widen(b)
	b.Mean, b.Variance = panel.Resize(b.Mean, n), panel.Zeros(b.Variance, n)
	b.model.Predict(b.Mean, nil, inputs)
	p.finish(b, inputs)
	return b.Mean
}

func (p *Posterior) predict(beliefs []Belief, x []float64) []Belief {
	p.look(x)
	p.h.Team.Each(len(beliefs), p.Cost()*float64(len(beliefs)*max(len(x)/len(p.h.Axes), 12)), func(k int) { p.fill(&beliefs[k]) })
	return beliefs
}

func (p *Posterior) look(x []float64) {
	p.x, p.inputs = x, p.experts[0].layout.rows(&p.spare, x)
}

// widen returns the inputs of b's model at the points looked at.
func (p *Posterior) widen(b *Belief) []float64 {
	if b.Failure {
		return p.inputs
	}
	return b.output.widen(&b.inputs, p.inputs, p.x, len(p.h.Axes))
}

func (p *Posterior) fill(b *Belief) {
	n, inputs := len(p.x)/len(p.h.Axes), p.widen(b)
	b.Mean, b.Variance = panel.Resize(b.Mean, n), panel.Resize(b.Variance, n)
	if len(p.experts) == 1 || b.Failure {
		b.model.Predict(b.Mean, b.Variance, inputs)
	} else {
		b.product.Calibrate = p.information
		b.product.Reset(n)
		peers := p.peers(b)
		p.h.Team.Each(len(peers), p.Cost()*float64(n), func(j int) {
			o := &peers[j]
			o.mean, o.variance = panel.Resize(o.mean, n), panel.Resize(o.variance, n)
			o.Predict(o.mean, o.variance, o.widen(&o.inputs, p.inputs, p.x, len(p.h.Axes)))
		})
		for _, o := range peers {
			b.product.Add(o.mean, o.variance, o.Variance(), o.Noise())
		}
		b.product.Result(b.Mean, b.Variance)
	}
	p.finish(b, inputs)
}

// finish turns a goal's latent belief into one about its true value, and returns the factor that
// it put on the variance.
func (p *Posterior) finish(b *Belief, inputs []float64) float64 {
	o := b.output
	for i := 0; b.Failure && i < len(b.Variance); i++ {
		b.Variance[i] += b.model.Noise()
	}
	if b.Failure || o.column >= p.Goals() {
		return 1
	}
	rugged, dim := p.experts[0].rugged(o)*o.Noise(), len(inputs)/len(b.Mean)
	for i, v := range b.Variance {
		b.Mean[i] += o.hints.offset(inputs[i*dim:][:dim])
		b.Variance[i] = (v + rugged) * p.Boldness
	}
	return p.Boldness
}

// Gradient returns all the first expert's beliefs at one point, with their gradients.
func (p *Posterior) Gradient(x []float64) []Belief {
	p.look(x)
	l := p.experts[0].layout
	p.h.Team.Each(len(p.beliefs), 8*p.beliefs[0].model.Cost()*float64(len(p.beliefs)), func(k int) {
		b := &p.beliefs[k]
		b.Mean, b.Variance = panel.Resize(b.Mean, 1), panel.Resize(b.Variance, 1)
		b.dMean, b.dScatter = panel.Resize(b.dMean, len(l.smooth)), panel.Resize(b.dScatter, len(l.smooth))
		b.DMean, b.DVariance = panel.Resize(b.DMean, len(x)), panel.Resize(b.DVariance, len(x))
		inputs := p.widen(b)
		b.Mean[0], b.Variance[0] = b.model.PredictGradient(b.dMean, b.dScatter, inputs)
		factor := p.finish(b, inputs)
		for d := range b.dScatter {
			b.dScatter[d] *= factor
		}
		l.unfold(b.DMean, b.dMean, p.back)
		l.unfold(b.DVariance, b.dScatter, p.back)
	})
	return p.beliefs
}

// Believe takes a pending point as if it had come out as predicted (the kriging believer), which
// shrinks the variance round it. It returns all the beliefs there.
func (p *Posterior) Believe(x []float64) []Belief {
	p.look(x)
	p.h.Team.Each(len(p.beliefs), 4*p.Cost()*float64(len(p.beliefs)), func(k int) {
		b := &p.beliefs[k]
		if b.Failure {
			p.fill(b)
			return
		}
		inputs, peers := p.widen(b), p.peers(b)
		p.h.Team.Each(len(peers), 4*p.Cost(), func(j int) {
			o := &peers[j]
			mean, variance, _ := o.Believe(o.widen(&o.inputs, p.inputs, p.x, len(p.h.Axes)), 0) // not taken only where the variance is nil already
			o.mean, o.variance = append(o.mean[:0], mean), append(o.variance[:0], variance)
		})
		precision, moment := 0.0, 0.0
		for _, o := range peers {
			precision, moment = precision+1/o.variance[0], moment+o.mean[0]/o.variance[0]
		}
		b.Mean, b.Variance = append(b.Mean[:0], moment/precision), append(b.Variance[:0], float64(len(peers))/precision)
		p.finish(b, inputs)
	})
	return p.beliefs
}

// Forget undoes every Believe.
func (p *Posterior) Forget() {
	for _, e := range p.experts {
		for _, o := range e.outputs {
			if !o.idle && o.Len() > 0 {
				o.Truncate(len(o.rows))
			}
		}
	}
	p.experts = p.experts[:0]
}
