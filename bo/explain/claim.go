package explain

import (
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

// claim returns the Claim and Doubtful of an [Explanation].
func (s *study) claim(o *bo.Optimizer, c bo.Comparison, compared bool) (text string, doubtful bool) {
	switch {
	case !s.opts.Noisy || !compared && s.base == nil:
		return "", false
	case !compared:
		return "Any gain over the default is unchecked, since " + s.whyUnchecked() + ".", s.doubtful(o)
	}
	pairs := fmt.Sprint(c.Pairs, " pairs of readings")
	if c.Pairs == 1 {
		pairs = "1 pair of readings"
	}
	amount := chart.Number
	if after := c.Default - s.signs[0]*c.Gain; after/c.Default > 0 { // a percentage needs both on one side of zero
		amount = func(gain float64) string { return fmt.Sprintf("%.1f%%", 100*gain/math.Abs(c.Default)) }
	}
	interval := fmt.Sprintf("95%% interval %s to %s", amount(c.Low), amount(c.High))
	if math.IsInf(c.High, 1) {
		interval = fmt.Sprintf("95%% interval from %s up", amount(c.Low))
	}
	if c.Low > 0 {
		return fmt.Sprintf("The answer is better than the default by %s (%s), in %s taken in turn.", amount(c.Gain), interval, pairs), false
	}
	if text = "No gain over the default was shown in " + pairs; !math.IsInf(c.Low, -1) {
		text += " (" + interval + ")"
	}
	switch {
	case s.answer.Default && math.IsInf(c.Low, -1) && c.Pairs != 1:
		return text + ". The challenger mostly failed or broke a constraint, so the default stands.", true
	case s.answer.Default:
		return text + ", so the default stands.", true
	case s.defaultMostlyHolds(o):
		return text + ", though a gain is likely enough to prefer the answer.", true
	}
	return text + ", but the default mostly failed or broke a constraint.", false
}

// defaultMostlyHolds reports whether more than half of the default's finished trials could be the best.
func (s *study) defaultMostlyHolds(o *bo.Optimizer) bool {
	balance := 0
	for _, t := range o.Trials() {
		if t.Default && t.Eligible {
			balance++
		} else if t.Default && (t.State == bo.Done || t.State == bo.Failed) {
			balance--
		}
	}
	return balance > 0
}

// defaultIsEligible reports whether any result at the default could be the best.
func (s *study) defaultIsEligible() bool {
	return slices.ContainsFunc(s.base, func(t bo.Trial) bool { return t.Eligible })
}

// whyUnchecked says why a noisy study with a result at its default has no comparison.
func (s *study) whyUnchecked() string {
	_, partial := s.space.Point(nil)
	switch {
	case len(s.signs) > 1:
		return "a study with several goals makes no comparison"
	case partial != nil:
		return "a comparison needs a default for every parameter"
	case !s.defaultIsEligible():
		return "the default cannot be the answer"
	}
	return "the two have not been compared: that takes a budget of at least 6 trials, and a run to its end"
}

// doubtful reports whether the answer is not clearly better than a feasible default in any goal, by the model.
func (s *study) doubtful(o *bo.Optimizer) bool {
	const sure = 2 // standard deviations
	if !s.defaultIsEligible() {
		return false
	}
	for i, sign := range s.signs {
		before, doubtBefore, errBefore := o.PredictGoal(s.ctx, s.base[0].Point, i)
		after, doubtAfter, errAfter := o.PredictGoal(s.ctx, s.answer.Point, i)
		gain := sign * (before - after)
		if errBefore != nil || errAfter != nil || gain > sure*math.Hypot(doubtBefore, doubtAfter) {
			return false
		}
	}
	return true
}
