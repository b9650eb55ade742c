// Package explain says what to make of a study's answer: which changes from the default matter, whether a
// range was too tight or wants a log scale, and whether the gain is more than noise.
//
// It fits models of its own, to at most 300 of the trials, and tests them on trials that they have not seen.
// Where they predict poorly, it says nothing that rests on them.
package explain

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// An Explanation is about the best trial or, in a noisy study, the recommended one. The zero value says nothing.
type Explanation struct {
	// Changes lists how the answer differs from the default, largest share first.
	Changes []Change
	// Goal names the goal whose gain the changes share, if there are several: the first that gains.
	Goal string

	// Tight lists the bounds at which the answer lies while the value was still improving. It is empty with
	// several goals, as is WantLog.
	Tight []Bound
	// WantLog names the parameters whose good trials lie within a hundredth of their range from its low end.
	WantLog []string

	// Doubtful says that the study is noisy, and that its answer cannot be told from the default. The study's
	// [bo.Comparison] decides that, or else its model.
	Doubtful bool
	// Claim says what may be claimed of a noisy study's gain over its default: the gain with its interval and
	// the number of pairs, or that none was shown, or that it is unchecked and why. It is empty for other studies.
	Claim string

	compared bool
}

// A Change is a parameter whose value in the answer is not its default.
type Change struct {
	Name     string
	From, To any // as bo.Point.Values gives them

	// Share is its part of the gain: its mean effect over the orders in which the changes could be made
	// (its Shapley value). The shares sum to 1, and one can be negative.
	Share float64

	// Needless marks the changes that can all be left out together. That costs under a tenth of the gain,
	// and keeps the rules and constraints.
	Needless bool
}

// A Bound is one end of a parameter's range.
type Bound struct {
	Name string
	High bool
}

// Study explains a study as it stands. It does not change what the study suggests. Its only error is the context's.
func Study(ctx context.Context, o *bo.Optimizer) (Explanation, error) {
	var e Explanation
	s, ok := newStudy(ctx, o)
	if !ok {
		return e, ctx.Err()
	}
	var c bo.Comparison
	c, e.compared = o.Comparison()
	if e.Claim, e.Doubtful = s.claim(o, c, e.compared); s.worthModelling() {
		if !e.Doubtful {
			e.Changes, e.Goal = s.changes()
		}
		if len(s.goals) == 1 {
			e.Tight, e.WantLog = s.ranges()
		}
	}
	if ctx.Err() != nil {
		return Explanation{}, ctx.Err()
	}
	return e, nil
}

// Lines words the explanation, a sentence or two to a line.
func (e Explanation) Lines() (lines []string) {
	if e.Claim != "" {
		lines = append(lines, e.Claim)
	}
	if e.Doubtful && !e.compared {
		lines = append(lines, "The readings cannot tell the best from the default: any gain may be noise.")
	}
	var needed, needless []string
	for _, c := range e.Changes {
		if c.Needless {
			needless = append(needless, c.Name)
		} else {
			needed = append(needed, fmt.Sprintf("%s from %v to %v, %.0f%%", c.Name, c.From, c.To, math.Round(100*c.Share)+0))
		}
	}
	if needed != nil {
		lines = append(lines, "Shares of the gain"+strings.TrimSuffix(" in "+e.Goal, " in ")+": "+list(needed, "; ")+".")
	}
	if needless != nil {
		lines = append(lines, "These could stay at their defaults: "+list(needless, ", ")+".")
	}
	for _, b := range e.Tight {
		end := "lower"
		if b.High {
			end = "upper"
		}
		lines = append(lines, fmt.Sprintf("%s is at its %s bound, and the value was still improving there: widen the range if you can.", b.Name, end))
	}
	for _, name := range e.WantLog {
		lines = append(lines, fmt.Sprintf("The good values of %s lie in the lowest hundredth of its range: search it on a log scale, from above 0.", name))
	}
	return lines
}

func list(items []string, separator string) string {
	const most = 12
	if len(items) > most {
		items = append(items[:most], fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(items, separator)
}
