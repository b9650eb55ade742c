// Package stopping decides which trials to stop early, from the curves of those that finished.
// It always minimises. Nothing here is safe for concurrent use.
package stopping

import (
	"math"
	"slices"
)

// A Rule holds a study's curves. Its answers depend only on the readings and results that it has
// been given, not on how trials were interleaved nor on what it was asked before. The zero value is ready.
type Rule struct {
	curves   map[int]*curve
	finished []int // ids, rising
}

// Report adds a reading to a trial's curve. The value is finite, and the trial's steps rise.
func (r *Rule) Report(id, step int, value float64) {
	if r.curves[id] == nil {
		if r.curves == nil {
			r.curves = map[int]*curve{}
		}
		r.curves[id] = new(curve)
	}
	r.curves[id].add(Reading{step, value})
}

// Finish records the finite result of a trial that ran to its end and can be the study's best.
// A trial that was stopped, failed or broke a constraint needs no call.
func (r *Rule) Finish(id int, value float64) {
	c := r.curves[id]
	if i, found := slices.BinarySearch(r.finished, id); c != nil && !found {
		c.final, r.finished = value, slices.Insert(r.finished, i, id)
	}
}

// Forget drops all that is known of a trial, as when its result is retracted.
func (r *Rule) Forget(id int) {
	delete(r.curves, id)
	if i, found := slices.BinarySearch(r.finished, id); found {
		r.finished = slices.Delete(r.finished, i, i+1)
	}
}

// Curve returns a copy of a trial's readings. A long curve is thinned, but ends with the latest.
func (r *Rule) Curve(id int) []Reading {
	if c := r.curves[id]; c != nil {
		return slices.Clone(c.readings)
	}
	return nil
}

// ShouldStop reports whether a running trial should stop at its latest reading.
func (r *Rule) ShouldStop(id int) bool {
	c := r.curves[id]
	if c == nil || !kept(c.count) || len(r.finished) < 4 {
		return false
	}
	mean, sd, best := r.forecast(c)
	return mean-2*sd > best
}

// Estimate returns the result that a trial would probably have had, if it had run to its end.
// It is finite. There is none for a trial without readings.
func (r *Rule) Estimate(id int) (value float64, ok bool) {
	c := r.curves[id]
	if c == nil {
		return 0, false
	}
	if len(r.finished) > 0 {
		if mean, _, best := r.forecast(c); !math.IsNaN(mean - mean) {
			return max(mean, best), true
		}
	}
	return c.last().Value, true
}

// forecast regresses the results of the latest finished trials on their values at c's last step.
func (r *Rule) forecast(c *curve) (mean, sd, best float64) {
	ids, now := r.finished[max(len(r.finished)-64, 0):], c.last()
	var mx, my, sxx, sxy, syy float64
	n, best := float64(len(ids)), math.Inf(1)
	for _, id := range ids {
		f := r.curves[id]
		mx, my, best = mx+f.at(now.Step)/n, my+f.final/n, min(best, f.final)
	}
	for _, id := range ids {
		x, y := r.curves[id].at(now.Step)-mx, r.curves[id].final-my
		sxx, sxy, syy = sxx+x*x, sxy+x*y, syy+y*y
	}
	slope := 0.0
	if sxy > 0 {
		slope = sxy / sxx
	}
	return my + slope*(now.Value-mx), math.Sqrt(max(syy-slope*sxy, 0) / max(n-2, 1)), best
}
