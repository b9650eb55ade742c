package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/poe"
)

// A Posterior predicts, in transformed units, by the models of a [Global] or a [Local]. It is valid until
// those are next brought up to date.
type Posterior struct {
	VarianceMultiplier float64 // of the goals

	h           *History
	global      bool
	failures    *failureModel
	predictions []Prediction
	back        frame.Frame // from the outputs' frame to the cube
}

// A Prediction is a normal distribution at each of some points. The goals' come first. The others are
// limits, which a point keeps if it is at most zero there: the constraints, and then failure.
type Prediction struct {
	Mean, Variance   []float64
	DMean, DVariance []float64 // gradients by the cube's axes, from Posterior.Gradient
	Failure          bool

	output        *output // nil for failure
	model         predictor
	inputs, spare []float64
}

// add appends the prediction of one more model.
func (p *Posterior) add(o *output, model predictor) {
	n := len(p.predictions)
	p.predictions = slices.Grow(p.predictions, 1)[:n+1] // with its memory
	p.predictions[n].output, p.predictions[n].model, p.predictions[n].Failure = o, model, o == nil
}

// first returns the model of the first goal.
func (p *Posterior) first() *output { return p.predictions[0].output }

// Goals returns how many of the predictions are of goals.
func (p *Posterior) Goals() int { return p.h.Goals() }

// Limits returns how many predictions follow the goals'.
func (p *Posterior) Limits() int { return len(p.predictions) - p.Goals() }

// Transform returns that of a goal.
func (p *Posterior) Transform(goal int) Transform { return p.predictions[goal].output.transform }

// Typical returns the size of a goal's variation.
func (p *Posterior) Typical(goal int) float64 { return p.predictions[goal].output.spread.typical }

// Frame returns the directions along which LengthScales are measured.
func (p *Posterior) Frame() frame.Frame { return p.first().frame }

// LengthScales returns the first goal's for each axis, near the point x.
func (p *Posterior) LengthScales(x []float64) []float64 { return p.first().lengthScales(p.h, x) }

// Cost returns about how many operations the first goal's prediction at one point takes.
func (p *Posterior) Cost() float64 { return p.first().cost }

// GradientCost is like Cost for a Gradient. It is infinite if there is none, as for a product of experts.
func (p *Posterior) GradientCost() float64 {
	switch p.first().model.(type) {
	case *poe.Model:
		return math.Inf(1)
	case *gp.Ensemble: // which takes differences
		return p.Cost() * float64(max(p.h.Ordered(), 8))
	}
	return p.Cost()
}

// PredictGoals returns the goals' predictions at the points x, which are valid until the next call.
func (p *Posterior) PredictGoals(x []float64) []Prediction {
	return p.predict(p.predictions[:p.Goals()], x)
}

// PredictLimits is like PredictGoals for the limits.
func (p *Posterior) PredictLimits(x []float64) []Prediction {
	return p.predict(p.predictions[p.Goals():], x)
}

func (p *Posterior) predict(predictions []Prediction, x []float64) []Prediction {
	n, block := len(x)/len(p.h.Axes), panel.Width() // points for a thread
	if len(predictions) > 1 {                       // a model that stays with one thread stays in its cache
		block = max(n, 1)
	}
	for k := range predictions {
		p.prepare(&predictions[k], x)
	}
	blocks := (n + block - 1) / block
	p.h.Team.Each(len(predictions)*blocks, p.Cost()*float64(len(predictions)*max(n, 12)), func(job int) {
		b, from, to := &predictions[job/blocks], job%blocks*block, min((job%blocks+1)*block, n)
		b.model.Predict(b.Mean[from:to], b.Variance[from:to], b.inputs[from*len(b.inputs)/n:to*len(b.inputs)/n])
	})
	for k := range predictions {
		p.finish(&predictions[k])
	}
	return predictions
}

// prepare makes room for a prediction at the points x, and sets its model's inputs.
func (p *Posterior) prepare(b *Prediction, x []float64) {
	n := len(x) / len(p.h.Axes)
	if b.Mean, b.Variance, b.inputs = panel.Resize(b.Mean, n), panel.Resize(b.Variance, n), x; !b.Failure {
		b.inputs = b.output.queries(p.h, &b.spare, x)
	}
}

// finish turns what a goal's model predicts into a prediction of its true value, and returns the factor that
// this puts on the variance.
func (p *Posterior) finish(b *Prediction) float64 {
	o := b.output
	if b.Failure || o.column >= p.Goals() {
		return 1
	}
	width := o.width(p.h)
	for i, v := range b.Variance {
		b.Mean[i] += o.features.meanOf(b.inputs[i*width:][:width])
		b.Variance[i] = v * p.VarianceMultiplier
	}
	return p.VarianceMultiplier
}

// Gradient returns all the predictions at one point, with their gradients.
func (p *Posterior) Gradient(x []float64) []Prediction {
	for k := range p.predictions {
		p.prepare(&p.predictions[k], x)
	}
	p.h.Team.Each(len(p.predictions), 8*p.Cost()*float64(len(p.predictions)), func(k int) {
		b := &p.predictions[k]
		b.DMean, b.DVariance = panel.Resize(b.DMean, len(b.inputs)), panel.Resize(b.DVariance, len(b.inputs))
		b.Mean[0], b.Variance[0] = b.model.(differentiable).PredictGradient(b.DMean, b.DVariance, b.inputs)
		b.DMean, b.DVariance = b.DMean[:len(x)], b.DVariance[:len(x)]
		factor := p.finish(b)
		for d := range b.DVariance {
			b.DVariance[d] *= factor
		}
		if !b.Failure {
			p.back.Apply(b.DMean, len(x))
			p.back.Apply(b.DVariance, len(x))
		}
	})
	return p.predictions
}

// AddPending takes a point as if it had come out as predicted (the kriging believer), which shrinks the
// variance round it. It returns all the predictions there.
func (p *Posterior) AddPending(x []float64) []Prediction {
	for k := range p.predictions {
		p.prepare(&p.predictions[k], x)
	}
	p.h.Team.Each(len(p.predictions), 4*p.Cost()*float64(len(p.predictions)), func(k int) {
		if b := &p.predictions[k]; b.Failure {
			b.model.Predict(b.Mean, b.Variance, b.inputs)
		} else {
			b.Mean[0], b.Variance[0] = b.output.model.AddPending(b.inputs)
			p.finish(b)
		}
	})
	return p.predictions
}

// ClearPending undoes every AddPending. The posterior cannot be used after that.
func (p *Posterior) ClearPending() {
	for _, b := range p.predictions {
		if !b.Failure {
			b.output.clearPending()
		}
	}
	p.predictions = p.predictions[:0]
}
