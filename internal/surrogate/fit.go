package surrogate

import (
	"context"
	"math"

	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/kriging"
)

// temper gives the readings that the others cannot account for noise of their own, as Student's t
// would, so that a spike neither bends the function nor passes for the usual noise.
func (o *output) temper(ctx context.Context, e *expert, evaluations int) error {
	mean, variance, h, c := make([]float64, o.Len()), make([]float64, o.Len()), o.Hyper(), e.h.Constants
	o.LeaveOneOut(mean, variance)
	for k, i := range o.rows {
		if e.void(i) || e.h.Readings(i) > 1 { // repeats have had their say
			continue
		}
		own, residual := o.ownNoise(e.h, i), o.data.Y[k]-mean[k]
		reach := c.SpikeAbove
		if !e.h.rough {
			reach = c.SmoothSpike
		} else if residual < 0 {
			reach = c.SpikeBelow
		}
		o.data.Noise[k] = own + max(residual*residual/(reach*reach)-variance[k]-h.Noise-own*h.Variance, 0)*c.SpikeNoise/h.Variance
	}
	var start kriging.Hyper
	start.Set(h)
	return o.fit(ctx, &start, evaluations)
}

// evidence returns the log posterior of the model, in the units of the readings, so that
// different warps, kernels and frames can be compared.
func (o *output) evidence() float64 {
	total, product := o.Evidence(), 1.0
	for _, y := range o.readings { // a logarithm for each would cost more than the rest
		if product *= o.warp.Stretch(y) / o.spread.typical; product > 1e100 || product < 1e-100 {
			total, product = total-math.Log(product), 1
		}
	}
	return total - math.Log(product)
}

// tuneWarp moves the knee to whichever nearby place explains the readings best.
func (o *output) tuneWarp(least float64) {
	best, most, tried := o.knee, o.evidence(), o.knee
	for _, knee := range []float64{o.knee / 2, o.knee * 2, o.knee * 16} {
		if knee = min(max(knee, least), 1000); knee == tried || knee == o.knee {
			continue
		}
		tried = knee
		o.rewarp(o.spread.warp(knee))
		if evidence := o.evidence(); evidence > most {
			best, most = knee, evidence
		}
	}
	o.knee = best
	o.rewarp(o.spread.warp(best))
}

// guess sets what the model expects of its mean and variance. A search gathers good values, so the
// rest of a rough space is probably worse, and more varied, than they are.
func (o *output) guess(s *style) {
	mean, stddev := dataset.Moments(o.data.Y)
	variance := s.PriorVariance
	if o.hints != nil {
		variance = s.RelatedVariance
	} else {
		variance *= stddev * stddev
	}
	weight := s.roughness
	if o.hints != nil {
		weight = 1
	}
	o.Options.Mean = kriging.Guess{At: mean + (s.Pessimism-1)*stddev, Weight: weight * s.MeanWeight}
	o.Options.Variance = kriging.Guess{At: variance, Weight: weight * s.VarianceWeight}
	if stddev == 0 && o.column < s.goals && s.goals > 1 { // a constant goal must not seem to promise anything
		o.Options.Variance = kriging.Guess{At: 1e-12, Weight: 1}
	}
}

// fit fits from start, with at most the given number of likelihood evaluations.
func (o *output) fit(ctx context.Context, start *kriging.Hyper, evaluations int) error {
	o.Options.MaxEvaluations, o.Options.Tolerance = evaluations, 0.05
	if o.hints == nil {
		start.FeatureVariance = 0
	} else if start.FeatureVariance == 0 {
		start.FeatureVariance = 1
	}
	return o.Fit(ctx, start, o.data)
}

// challenge fits a rival model to the same readings, and adopts it if its evidence is higher by
// the margin. The change sets up the rival, and may give it other inputs or another knee.
func (o *output) challenge(ctx context.Context, rival *output, evaluations int, margin float64, change func(start *kriging.Hyper)) bool {
	*rival = output{
		Model: rival.Model, column: o.column, spread: o.spread, knee: o.knee, hints: o.hints,
		rows: append(rival.rows[:0], o.rows...), readings: append(rival.readings[:0], o.readings...),
		data: kriging.Data{X: append(rival.data.X[:0], o.data.X...), Y: rival.data.Y, Noise: append(rival.data.Noise[:0], o.data.Noise...)},
	}
	rival.Options = o.Options
	var start kriging.Hyper
	start.Set(o.Hyper())
	change(&start)
	rival.setWarp(rival.spread.warp(rival.knee))
	if rival.fit(ctx, &start, evaluations) != nil || !(rival.evidence() > o.evidence()+margin) {
		return false
	}
	*o, *rival = *rival, *o
	return true
}
