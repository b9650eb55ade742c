package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
)

// A failureModel classifies the points of the cube by whether a trial fails there.
type failureModel struct {
	gp.Classifier
	rows   map[int]int // the classifier's, by result; empty while there is no failure to explain
	events []bool
}

func (f *failureModel) active() bool { return len(f.rows) > 0 }

// fit takes the members. Its prior expects the given length scale along the ordered axes.
func (f *failureModel) fit(ctx context.Context, h *History, members []int, scale float64) error {
	warm := f.active()
	if f.rows, f.events = nil, f.events[:0]; !slices.ContainsFunc(members, h.Failed) {
		return nil
	}
	var plain encoding
	members = slices.DeleteFunc(slices.Clone(members), func(i int) bool { return !h.counts(i) })
	rows := make(map[int]int, len(members))
	for k, i := range members {
		rows[i], f.events = k, append(f.events, h.Failed(i))
	}
	f.Options = gp.Options{Categorical: plain.categorical(h), Prior: prior{h, scale}.density, Threads: h.lendThreads()}
	fit := f.Fit
	if warm {
		fit = f.Refit
	}
	err := fit(ctx, plain.inputs(h, members), f.events)
	if err == nil {
		f.rows = rows
	}
	return err
}

// extend adds the members that are new, in O(n²) each. It reports false if a new fit is needed instead.
func (f *failureModel) extend(h *History, members []int) bool {
	if !f.active() {
		return !slices.ContainsFunc(members, h.Failed)
	}
	for _, i := range members {
		if row, known := f.rows[i]; known && f.events[row] != h.Failed(i) {
			return false
		} else if !known && h.counts(i) {
			if f.Add(h.X(i), h.Failed(i)) != nil {
				return false
			}
			f.rows[i], f.events = len(f.events), append(f.events, h.Failed(i))
		}
	}
	return true
}

// accidentOdds returns the odds that failed result i had nothing to do with its point. They are even for one
// that the classifier has not seen.
func (f *failureModel) accidentOdds(i int) float64 {
	row, known := f.rows[i]
	if !known {
		return 1
	}
	return 1/max(f.Explained(row), 1e-3) - 1
}

// Accidental returns the probability that no failure has to do with its point. A search that closes in on an edge
// fails half the time whether or not the edge is there, so this is never taken for granted.
func (p *Posterior) Accidental() float64 {
	if !p.failures.active() {
		return 0
	}
	_, logRatio := p.failures.Accidents()
	return 1 / (1 + math.Exp(logRatio)/p.h.Constants.AccidentOdds)
}

// FailureRate returns the share of the latest results that failed.
func (h *History) FailureRate() (rate float64) {
	const latest = 10
	for i := max(0, h.Len()-latest); i < h.Len(); i++ {
		if h.Failed(i) {
			rate += 1.0 / latest
		}
	}
	return rate
}
