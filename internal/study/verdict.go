package study

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/paired"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A Verdict is what a comparison has shown.
type Verdict struct {
	Challenger, Answer int // the IDs of trials; the answer is the challenger, or else a trial at the default

	Default         float64 // its typical value
	Gain, Low, High float64
	Pairs           int // that have both their readings

	ended int  // pairs, with those that lack a reading
	over  bool // it is decided, or has had all its pairs
}

const (
	// MaxPairs bounds a comparison.
	MaxPairs = 100

	fewestPairs = 4 // decide a comparison that has more to come

	// Probabilities that the challenger is the better.
	convincing = 0.96  // makes it the answer
	decisive   = 0.999 // ends the comparison. Looks at so strict a level add few errors (Haybittle and Peto).
)

// Verdict returns that of the current comparison, if it is over or has come far enough to tell something.
func (l *Ledger) Verdict() (Verdict, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	h := &l.history
	if !h.comparison.current(h) {
		return Verdict{}, false
	}
	v := h.comparison.judge(h)
	return *v, v.over || v.Pairs >= fewestPairs
}

// judge returns the verdict of the pairs that have ended, up to the first that has not. To take later ones too
// would favour quick readings.
func (c *comparison) judge(h *history) *Verdict {
	if c.verdict != nil {
		return c.verdict
	}
	v, sign := &Verdict{Challenger: c.Challenger, Answer: -1}, h.goals.Signs[0]
	var costs [2][]float64
	var poor [2]int // readings that failed, or broke a constraint
	bounded := false
	for ; v.ended < c.Pairs; v.ended++ {
		pair := [...]trial.Trial{c.holder(h, seat{v.ended + 1, defending}), c.holder(h, seat{v.ended + 1, challenging})}
		if !pair[defending].State.Finished() || !pair[challenging].State.Finished() {
			break
		}
		// A default that was cut off is at least as bad as its bound, which can only understate the gain.
		base, other := &pair[defending], &pair[challenging]
		if base.Eligible() && v.Answer < 0 {
			v.Answer = base.ID
		} else if !base.Eligible() && !base.Censored {
			poor[defending]++
		}
		if !other.Eligible() {
			poor[challenging]++
		}
		if (base.State == trial.Done || base.Censored) && other.State == trial.Done {
			costs[defending], costs[challenging] = append(costs[defending], sign*base.Value), append(costs[challenging], sign*other.Value)
			bounded = bounded || base.Censored
		}
	}
	better := v.estimate(costs[defending], costs[challenging])
	if v.Default *= sign; bounded {
		v.High = math.Inf(1)
	}
	if 2*poor[challenging] > v.ended { // its gain cannot be had
		v.Low, better = math.Inf(-1), 0
	} else if 2*poor[defending] > v.ended {
		better = 1
	}
	if v.Answer < 0 {
		v.Answer = h.eligibleDefault()
	}
	if better > convincing || v.Answer < 0 {
		v.Answer = c.Challenger
	}
	v.over = v.ended == c.Pairs || v.ended >= fewestPairs && (max(better, 1-better) > decisive || v.Low == v.High)
	c.verdict = v
	return v
}

// estimate sets the gain and its interval from the pairs' costs, and returns the probability that there is a gain.
// Costs that all lie on one side of zero are compared by their ratios, since a load multiplies timings.
func (v *Verdict) estimate(base, other []float64) (better float64) {
	if v.Pairs = len(base); v.Pairs == 0 {
		v.Default, v.Low, v.High = math.NaN(), math.Inf(-1), math.Inf(1)
		return 0.5
	}
	v.Default = floats.Quantile(slices.Sorted(slices.Values(base)), 0.5)
	all := slices.Concat(base, other)
	low, high := slices.Min(all), slices.Max(all)
	unit, sign := max(-low, high, math.SmallestNonzeroFloat64), math.Copysign(1, high)
	scale, gain := func(cost float64) float64 { return cost / unit }, func(shift float64) float64 { return shift * unit }
	if low > 0 || high < 0 {
		scale = func(cost float64) float64 { return sign * math.Log(sign*cost) }
		gain = func(shift float64) float64 { return 0 - v.Default*math.Expm1(-sign*shift) }
	}
	for i, cost := range all {
		all[i] = scale(cost)
	}
	shift := paired.Estimate(all[:v.Pairs], all[v.Pairs:])
	if v.Gain, v.Low, v.High = gain(shift.Median), gain(shift.Low), gain(shift.High); v.Pairs == 1 {
		v.Low, v.High = math.Inf(-1), math.Inf(1)
	}
	return shift.Positive
}

// eligibleDefault returns the ID of a trial at the default that could be the best, or -1.
func (h *history) eligibleDefault() int {
	for _, id := range h.agenda.atStart {
		if t := h.at(id); t.Eligible() && h.agenda.start.Is(t.Point) {
			return id
		}
	}
	return -1
}
