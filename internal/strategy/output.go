package strategy

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
)

// Outputs are numbered: the objective, whether the evaluation failed, then each constraint.
const (
	objective = iota
	failure
	firstConstraint
)

// reading returns one output of a result, if it has that. A value above penalty counts as a failure.
func (r *Result) reading(output int, penalty float64) (y float64, ok bool) {
	failed := r.Failed || r.Value > penalty
	switch {
	case output == failure && failed:
		return 1, true
	case output == failure:
		return -1, true
	case failed || output-firstConstraint >= len(r.Constraints):
		return 0, false
	case output == objective:
		return r.Value, true
	}
	return r.Constraints[output-firstConstraint], true
}

// An output is one expert's model of one output.
type output struct {
	gp.Model
	number int
	idle   bool // there is nothing to learn: no readings, or no failures

	x, readings, values []float64 // the inputs, and the readings before and after the warp
	spread              spread
	warp                warp
	knee                float64  // as a multiple of the typical size; 0 before the first fit
	inherited           gp.Hyper // where the first fit starts, if set
}

// gather takes this output's readings from the expert's members.
func (o *output) gather(h *history, e *expert) {
	o.x, o.readings = o.x[:0], o.readings[:0]
	for i, member := range e.members {
		if y, ok := h.results[member].reading(o.number, e.penalty); ok {
			o.x, o.readings = append(o.x, e.x[i*h.width:][:h.width]...), append(o.readings, y)
		}
	}
	if o.idle = len(o.readings) == 0 || o.number == failure && slices.Max(o.readings) < 0; o.idle {
		return
	}
	zero := 0.0
	if o.number == objective {
		zero = slices.Min(o.readings)
	}
	if o.spread = measure(o.readings, zero); o.knee == 0 {
		o.knee = 8
	}
	o.setWarp(o.spread.warp(o.knee))
}

func (o *output) setWarp(w warp) {
	o.warp, o.values = w, o.values[:0]
	for _, y := range o.readings {
		o.values = append(o.values, w.apply(y))
	}
}

// rewarp changes the warp of a fitted model.
func (o *output) rewarp(w warp) {
	if w != o.warp {
		o.setWarp(w)
		_ = o.SetValues(o.values) // warped values are small and finite
	}
}

// evidence returns the log posterior of the model, in the units of the readings, so that
// different warps, kernels and frames can be compared.
func (o *output) evidence() float64 {
	h := o.Hyper()
	h.Noise, h.Variance = h.Noise/h.Variance, 1
	total := o.LogLikelihood() + o.Options.Prior(h, &gp.Hyper{LengthScales: make([]float64, len(h.LengthScales))})
	for _, y := range o.readings {
		total += o.warp.logSlope(y)
	}
	return total
}

// residualScale returns the factor on the variance that makes it honest about left-out readings.
func (o *output) residualScale() float64 {
	residuals, variances, noise := make([]float64, o.Len()), make([]float64, o.Len()), o.Hyper().Noise
	o.LeaveOneOut(residuals, variances)
	for i, v := range o.values {
		residuals[i], variances[i] = residuals[i]-v, variances[i]+noise
	}
	return calibrate.Scale(residuals, variances)
}

// tuneWarp moves the knee to whichever nearby place explains the readings best.
func (o *output) tuneWarp(least float64) {
	best, most := o.knee, o.evidence()
	for _, knee := range []float64{o.knee / 2, o.knee * 2, o.knee * 16} {
		knee = min(max(knee, least), 1000)
		if o.rewarp(o.spread.warp(knee)); o.evidence() > most {
			best, most = knee, o.evidence()
		}
	}
	o.knee = best
	o.rewarp(o.spread.warp(best))
}

// fit fits from start, with at most the given number of likelihood evaluations.
func (o *output) fit(ctx context.Context, start gp.Hyper, evaluations int) error {
	o.Options.MaxEvaluations, o.Options.Tolerance = evaluations, 0.05
	return o.FitFrom(ctx, start, o.x, o.values)
}

// challenge fits a rival model to the same readings, and adopts it if its evidence is higher by
// the margin. The change sets up the rival, and may give it other inputs.
func (o *output) challenge(ctx context.Context, spare *output, evaluations int, margin float64, change func(rival *output, start *gp.Hyper)) bool {
	spare.number, spare.idle, spare.spread, spare.knee, spare.Options = o.number, false, o.spread, o.knee, o.Options
	spare.x, spare.readings = append(spare.x[:0], o.x...), append(spare.readings[:0], o.readings...)
	start := o.Hyper()
	change(spare, &start)
	spare.setWarp(spare.spread.warp(spare.knee))
	if spare.fit(ctx, start, evaluations) != nil || !(spare.evidence() > o.evidence()+margin) {
		return false
	}
	*o, *spare = *spare, *o
	return true
}

// add extends the model by one reading, and reports whether that worked.
func (o *output) add(x []float64, y float64) bool {
	value := o.warp.apply(y)
	if o.Add(x, value) != nil {
		return false
	}
	o.x, o.readings, o.values = append(o.x, x...), append(o.readings, y), append(o.values, value)
	return true
}

// scalePrior draws the log length scales to their own mean, by Student's t so that a few may stand
// apart, and that mean to ln(centre). It also leans towards little noise.
func scalePrior(centre, width float64) gp.Prior {
	const degrees, together, lean = 6, 0.37, 0.23
	return func(h gp.Hyper, g *gp.Hyper) float64 {
		n, mean := float64(len(h.LengthScales)), 0.0
		for _, l := range h.LengthScales {
			mean += math.Log(l) / n
		}
		z := (mean - math.Log(centre)) / width
		density, byMean := -z*z/2, -z/width
		for d, l := range h.LengthScales {
			t := (math.Log(l) - mean) / together
			density -= (degrees + 1) / 2 * math.Log1p(t*t/degrees)
			slope := (degrees + 1) * t / (degrees + t*t) / together
			g.LengthScales[d] -= slope
			byMean += slope
		}
		for d := range g.LengthScales {
			g.LengthScales[d] += byMean / n
		}
		g.Noise -= lean + h.Noise
		return density - lean*math.Log(h.Noise) - h.Noise
	}
}
