package surrogate

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// temper gives the readings that the others cannot account for noise of their own, as Student's t
// would, so that a spike neither bends the function nor passes for the usual noise.
func (o *output) temper(e *expert) {
	mean, variance, c := make([]float64, o.Len()), make([]float64, o.Len()), e.h.Constants
	o.LeaveOneOut(mean, variance)
	for k, i := range o.rows {
		own, residual := o.ownNoise(e, i), o.data.Y[k]-mean[k]                               // as a part of the variance that is now known
		if o.data.Noise[k] = own; e.void(i) || e.h.Readings(i) > 1 || e.h.bounds[i] != nil { // repeats have had their say
			continue
		}
		o.data.Noise[k] = own + max(residual*residual/(c.Spike*c.Spike)-variance[k]-o.Noise()-own*o.Variance(), 0)*c.SpikeNoise/o.Variance()
	}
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
	if o.measured > 0 {
		total -= o.structure().surprise(o.knee)
	}
	return total - math.Log(product)
}

// tuneWarp moves the knee to whichever nearby place explains the readings best.
func (o *output) tuneWarp(least float64) {
	first := o.knee
	best, most, tried := first, o.evidence(), first
	for _, knee := range []float64{first / 2, first * 2, first * 16} {
		if knee = min(max(knee, least), 1000); knee == tried || knee == first {
			continue
		}
		tried, o.knee = knee, knee
		o.rewarp(o.ownWarp())
		if evidence := o.evidence(); evidence > most {
			best, most = knee, evidence
		}
	}
	o.knee = best
	o.rewarp(o.ownWarp())
}

// miss returns the typical error of predicting a reading from the others, as a part of its gap from the
// best, over the better half of the readings.
func (o *output) miss() float64 {
	mean, variance := make([]float64, o.Len()), make([]float64, o.Len())
	o.LeaveOneOut(mean, variance)
	sorted, misses := slices.Sorted(slices.Values(o.data.Y)), []float64(nil)
	for k, y := range o.data.Y {
		if y > sorted[0] && y <= floats.Quantile(sorted, 0.5) {
			misses = append(misses, math.Abs(mean[k]-y)/(y-sorted[0]))
		}
	}
	if slices.Sort(misses); len(misses) == 0 {
		return 1
	}
	return max(floats.Quantile(misses, 0.5), 1e-9)
}
