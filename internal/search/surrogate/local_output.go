package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/kernel"
)

// A localOutput is a local model of one goal or constraint.
type localOutput struct {
	output
	process *gp.Model
	kernel  kernel.Kind
	knee    float64 // of its transform, as a multiple of the readings' typical size
	fits    int
}

// limitEffort is the cost of a likelihood, in operations, beyond which constraints take turns to be fitted.
const limitEffort = 1.5e6

// refit encodes the neighbours afresh, and fits the process from its last hyperparameters.
func (o *localOutput) refit(ctx context.Context, l *Local, evaluations, threads int) error {
	h, start := l.h, l.prior.start()
	switch {
	case len(o.hypers) > 0:
		// Constraints can be many, so where fits are dear they take turns.
		if start, o.fits = o.hypers[0], o.fits+1; o.column > 0 && (o.fits+o.column)%(1+int(min(l.fitCost()/limitEffort, 6))) != 0 {
			evaluations = 0
		}
	case o.column == 0: // the first fit starts from the metric's shape, at the neighbourhood's size
		median := floats.Quantile(slices.Sorted(slices.Values(l.distances(l.members...))), 0.5)
		for d, scale := range l.metric.scales {
			start.LengthScales[d] = min(scale*min(1, max(math.Sqrt(median), 1e-14)), 1e100)
		}
	case l.fitCost() < limitEffort:
		evaluations *= 3
	}
	results, readings := h.readingsOf(o.column, l.members)
	censored, frame := o.imputeCensored(h, l.members, true), o.frame
	if o.model = nil; len(results) == 0 || !h.graded(o.column) {
		return nil
	}
	o.encoding = h.newEncoding(o.column, results, readings)
	o.transform, o.frame, o.censored = o.spread.symmetric(o.knee), frame, censored
	if err := o.fit(ctx, l, start, evaluations, threads); err != nil || evaluations == 0 {
		return err
	}
	return o.fitKnee(l)
}

// fit fits the process to the neighbours from start. With no evaluations it fits only the mean and the variance.
func (o *localOutput) fit(ctx context.Context, l *Local, start gp.Hyper, evaluations, threads int) error {
	h := l.h
	if o.model, o.data = nil, o.dataSet(h, l.members, nil); o.process == nil {
		o.process = new(gp.Model)
	}
	o.process.Options = gp.Options{
		Kernel: o.kernel, Categorical: o.categorical(h), Prior: l.prior.density,
		MinNoise: 1e-12, MaxEvaluations: max(evaluations, 1), Tolerance: 0.05, Threads: threads,
	}
	start.ExtraNoise = o.data.known()
	x := o.inputs(h, o.data.results)
	var err error
	if evaluations == 0 && o.process.Condition(start, x, o.data.y) == nil {
		err = o.process.SetValues(o.data.y)
	} else {
		err = o.process.FitFrom(ctx, start, x, o.data.y)
	}
	if err == nil {
		o.model, o.hypers, o.cost = o.process, []gp.Hyper{o.process.Hyper()}, float64(len(o.data.y))*float64(len(o.data.y)+60+4*len(h.Axes))
	}
	return err
}

// evidence returns the log posterior of the model in the units of the readings, so that different transforms,
// kernels and frames can be compared.
func (o *localOutput) evidence(l *Local) float64 {
	h := o.hypers[0]
	return o.process.LogLikelihood() + o.logJacobian(l.h, &o.data) + l.prior.density(h, &gp.Hyper{LengthScales: make([]float64, len(h.LengthScales))})
}

// fitKnee moves the transform's knee to whichever nearby place explains the readings best. It would have
// to fit again if some noise were known, and then does nothing.
func (o *localOutput) fitKnee(l *Local) error {
	if o.data.known() != nil {
		return nil
	}
	move := func(knee float64) error {
		if knee == o.knee {
			return nil
		}
		o.knee, o.transform = knee, o.spread.symmetric(knee)
		o.data = o.dataSet(l.h, l.members, nil)
		return o.process.SetValues(o.data.y)
	}
	first, best, most := o.knee, o.knee, o.evidence(l)
	for _, factor := range []float64{0.5, 2, 16} {
		if err := move(min(max(first*factor, l.h.Constants.LocalKnee), 1000)); err != nil {
			return err
		}
		if evidence := o.evidence(l); evidence > most {
			best, most = o.knee, evidence
		}
	}
	err := move(best)
	o.hypers[0] = o.process.Hyper()
	return err
}

// relativeError returns the median error of predicting a reading from the others, as a part of its gap from the
// best, over the better half of the readings.
func (o *localOutput) relativeError() float64 {
	mean, variance := make([]float64, len(o.data.y)), make([]float64, len(o.data.y))
	o.process.LeaveOneOut(mean, variance)
	sorted, errors := slices.Sorted(slices.Values(o.data.y)), []float64(nil)
	for k, y := range o.data.y {
		if y > sorted[0] && y <= floats.Quantile(sorted, 0.5) {
			errors = append(errors, math.Abs(mean[k]-y)/(y-sorted[0]))
		}
	}
	if slices.Sort(errors); len(errors) == 0 {
		return 1
	}
	return max(floats.Quantile(errors, 0.5), 1e-9)
}
