package surrogate

import (
	"context"
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/search/ensemble"
)

// A structure is an ensemble under one hypothesis about the function: that it may be anything, or that
// it is a smooth sum of functions of one axis. Its expectations follow its values.
type structure struct {
	ensemble.Model
	h   *History
	sum bool
}

// Limits on time, in operations. More gains next to nothing.
const (
	maxMembers   = 4
	memberEffort = 1.5e5 // of a prediction by all the members
	resultEffort = 6e7   // of sampling, for each new result
	resultSweeps = 4     // the most for each new result
)

// linearKnee makes a warp all but linear, which keeps a sum a sum.
const linearKnee = 30

// heir returns the same structure for another history, without data.
func (p *structure) heir(h *History) *structure {
	next := &structure{h: h, sum: p.sum}
	next.Inherit(&p.Model)
	return next
}

// assume sets the options, and the prior to the structure's.
func (p *structure) assume(o ensemble.Options) {
	c := p.h.Constants
	if o.Prior, o.Sum = c.Prior, p.sum; p.sum {
		q := &o.Prior
		q.AdditiveOdds, q.Range, q.Spread, q.Bend, q.Blur = 100, c.SumRange, q.Spread/4, q.Bend/4, q.Blur/100
	}
	p.Options = o
}

// surprise returns minus the log prior of the structure, and of the knee of its logarithmic warp.
func (p *structure) surprise(knee float64) float64 {
	c := p.h.Constants
	price, expected := 0.0, p.h.shift()
	if p.sum {
		price, expected = c.SumPrice, linearKnee
	}
	z := math.Log(knee/expected) / c.ShiftDoubt
	return price + 2.5*math.Log1p(z*z/4) // Student's t, with four degrees of freedom
}

// SetValues implements [process].
func (p *structure) SetValues(y []float64) {
	p.expect(y)
	p.Model.SetValues(y)
}

// expect sets the prior mean and variance.
func (p *structure) expect(y []float64) {
	c, o := p.h.Constants, &p.Options
	mean, stddev := floats.Moments(y)
	// A goal that is constant must not seem to promise anything.
	o.Mean, o.Variance = mean, kriging.Guess{At: c.PriorVariance * max(stddev*stddev, 1e-12), Weight: c.VarianceWeight}
	if o.Features > 0 {
		o.Variance.At = max(1-c.RelatedTrust*c.RelatedTrust, 0.01)
	}
}

// fit fits up to so many members to the data, within an effort. Chains that start afresh find their
// way on small parts of the data first.
func (p *structure) fit(ctx context.Context, d kriging.Data, effort float64, members int) error {
	run := func(d kriging.Data, effort float64, news int) error {
		n := float64(len(d.Y))
		affordable := min(max(int(memberEffort/(n*(n+60+float64(len(p.Options.Inputs))))+0.5), 1), members)
		steps := int(effort / ensemble.StepCost(len(d.Y)) / float64(affordable))
		return p.Fit(ctx, d, affordable, min(steps, min(news, 4)*resultSweeps*ensemble.Sweep(len(p.Options.Inputs))))
	}
	n, dim := len(d.Y), len(d.X)/len(d.Y)
	p.expect(d.Y)
	for part, cold := 32, !p.Started(); cold && part < n; part *= 2 {
		var few kriging.Data
		for k := range part {
			i := k * n / part
			few.X, few.Y, few.Noise = append(few.X, d.X[i*dim:][:dim]...), append(few.Y, d.Y[i]), append(few.Noise, d.Noise[i])
		}
		if err := run(few, 2*resultEffort, part); err != nil {
			return err
		}
	}
	return run(d, effort, max(n-p.Len(), 1))
}

// shift returns the expected knee of a goal's logarithmic warp.
func (h *History) shift() float64 {
	if h.Goals() > 1 || h.literal {
		return h.Constants.WideShift
	}
	return h.Constants.Shift
}
