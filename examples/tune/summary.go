package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/explain"
)

// summarize prints a study's answer, if it has one. The evaluator may be nil.
func summarize(ctx context.Context, w io.Writer, o *bo.Optimizer, ev *evaluator) error {
	s := summary{Options: o.Options(), space: o.Space(), goals: shownGoals(o), trials: o.Trials()}
	s.Labels = labelsOf(s.Options)
	best, ok := o.Best()
	if !ok {
		s.logNearest()
		return nil
	}
	if s.Noisy {
		var err error
		if best, err = o.Recommend(ctx); err != nil {
			return err
		}
	}
	if s.Goals != nil {
		s.printFront(w, o.Front(), best)
	}
	e, err := explain.Study(ctx, o)
	values, text := s.measured(best)
	c, compared := o.Comparison()
	if compared = compared && c.Pairs > 0; compared {
		text = s.compared(c, best.Default)
	}
	fmt.Fprintf(w, "value:   %s\n", text)
	if limits := s.limits(best); limits != "" {
		fmt.Fprintf(w, "limits:  %s\n", limits)
	}
	fmt.Fprintf(w, "point:   %v\n", best.Point)
	if ev != nil && ev.setup != nil {
		fmt.Fprintf(w, "prepare: %v\n", ev.setup.fill(best.Point))
	}
	if ev != nil {
		fmt.Fprintf(w, "command: %v\n", ev.command.fill(best.Point))
	}
	switch {
	case compared && best.Default:
		fmt.Fprintf(w, "default: it stands, against %v\n", c.Challenger.Point)
	case compared:
		fmt.Fprintf(w, "default: %s\n", s.compared(c, true))
	case slices.ContainsFunc(s.space, func(p bo.Param) bool { return p.Info().Default != nil }):
		fmt.Fprintf(w, "default: %s\n", s.againstDefault(best, values))
	}
	if e.Claim != "" {
		fmt.Fprintf(w, "gain:    %s\n", e.Claim)
		e.Claim = ""
	}
	for _, line := range e.Lines() {
		fmt.Fprintf(w, "note:    %s\n", line)
	}
	if advice := noiseAdvice(goalsOf(o), s.Noisy); advice != "" && ev != nil {
		fmt.Fprintf(w, "note:    %s\n", advice)
	}
	return err
}

type summary struct {
	bo.Options
	space  bo.Space
	goals  []bo.Goal
	trials []bo.Trial
}

func (s summary) printFront(w io.Writer, front []bo.Trial, best bo.Trial) {
	const maxRows = 30
	fmt.Fprintf(w, "front:   %d of %d trials; * marks the best compromise\n", len(front), len(s.trials))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "\t%s\t\n", strings.Join(goalNames(s.goals), "\t"))
	stride := (len(front) + maxRows - 1) / maxRows
	for i, t := range front {
		switch {
		case t.ID == best.ID:
			fmt.Fprint(table, "*")
		case i%stride != 0 && i != len(front)-1:
			continue
		}
		for _, v := range t.Values {
			fmt.Fprint(table, "\t", brief(v))
		}
		fmt.Fprintf(table, "\t  %v\n", t.Point)
	}
	table.Flush()
	if stride > 1 {
		fmt.Fprintf(w, "  (one in %d is shown; -csv has them all)\n", stride)
	}
}

// measured returns a Done trial's values, and words them. Under noise they are
// the medians of the runs at its point.
func (s summary) measured(t bo.Trial) ([]float64, string) {
	if !s.Noisy {
		if s.goals[0].Name == "" {
			return valuesOf(t), fmt.Sprint(t.Value)
		}
		return valuesOf(t), withNames(valuesOf(t), s.goals, formatNumber)
	}
	point, runs := t.Point.String(), make([][]float64, len(s.goals))
	for _, other := range s.trials {
		if other.State == bo.Done && other.Point.String() == point {
			for i, v := range valuesOf(other) {
				runs[i] = append(runs[i], v)
			}
		}
	}
	n, medians := len(runs[0]), make([]float64, len(runs))
	for i, values := range runs {
		slices.Sort(values)
		medians[i] = values[(n-1)/2]/2 + values[n/2]/2
	}
	if n == 1 {
		return medians, withNames(medians, s.goals, brief) + " (one run)"
	}
	return medians, fmt.Sprintf("%s (median of %d runs)", withNames(medians, s.goals, brief), n)
}

// compared words the value of the default or of the challenger, as their comparison found it. The search's
// readings are left out, since they were taken at other times and the challenger was chosen for them.
func (s summary) compared(c bo.Comparison, ofDefault bool) string {
	v := c.Default
	if !ofDefault && s.goals[0].Maximize {
		v += c.Gain
	} else if !ofDefault {
		v -= c.Gain
	}
	return withNames([]float64{v}, s.goals, brief) + " (typical of its runs in the comparison)"
}

func (s summary) limits(t bo.Trial) string {
	var parts []string
	for i, l := range s.Labels.Limits[:min(len(s.Labels.Limits), len(t.Constraints))] {
		kind := "most"
		if l.AtLeast {
			kind = "least"
		}
		parts = append(parts, fmt.Sprintf("%s %s (at %s %s)", brief(l.Measured(t.Constraints[i])), withUnit(l.Name, s.Labels.Units), kind, formatNumber(l.Bound)))
	}
	return strings.Join(parts, ", ")
}

// logNearest shows how far the results are from limits that none of them keeps.
func (s summary) logNearest() {
	var nearest bo.Trial
	least := math.Inf(1)
	for _, t := range s.trials {
		excess := 0.0
		for i, l := range s.Labels.Limits[:min(len(s.Labels.Limits), len(t.Constraints))] {
			excess += max(0, t.Constraints[i]) / cmp.Or(math.Abs(l.Bound), 1)
		}
		if excess > 0 && excess < least {
			nearest, least = t, excess
		}
	}
	if nearest.State == bo.Done {
		log.Printf("no result keeps the limits; the nearest has %s, at %v", s.limits(nearest), nearest.Point)
	}
}

// defaultTrial returns the first result at the defaults, a success if there is one.
// Parameters without a default may have any value.
func (s summary) defaultTrial() (found bo.Trial, ok bool) {
	defaults := map[string]any{}
	for _, p := range s.space {
		if info := p.Info(); info.Default != nil {
			defaults[info.Name] = info.Default
		}
	}
	for _, t := range s.trials {
		matches, values := t.State != bo.Pending && t.State != bo.Abandoned, t.Point.Values()
		for name, want := range defaults {
			if v, active := values[name]; active && v != want {
				matches = false
			}
		}
		if matches && t.State == bo.Done {
			return t, true
		} else if matches && !ok {
			found, ok = t, true
		}
	}
	return found, ok
}

// againstDefault words the default's result, for a study that has made no comparison.
func (s summary) againstDefault(best bo.Trial, bestValues []float64) string {
	t, ok := s.defaultTrial()
	switch {
	case !ok:
		return "it has no result yet"
	case t.State != bo.Done:
		return "its trial " + t.State.String()
	}
	values, text := s.measured(t)
	if !t.Default {
		text += " at " + t.Point.String()
	}
	answer := "best"
	if len(s.goals) > 1 {
		answer = "best compromise"
	}
	if t.Point.String() == best.Point.String() {
		return text + "; it is the " + answer
	}
	if slices.ContainsFunc(t.Constraints, func(c float64) bool { return c > 0 }) {
		text += ", which breaks a limit"
	}
	changes := make([]string, len(values))
	for i, g := range s.goals {
		if changes[i] = gain(values[i], bestValues[i], g.Maximize); len(s.goals) > 1 {
			changes[i] += " in " + g.Name
		}
	}
	return text + "; the " + answer + " is " + strings.Join(changes, ", ") + " (unchecked)"
}

// gain words a change as a percentage or, where that means nothing, as a difference.
func gain(from, to float64, maximize bool) string {
	word := "worse"
	if to > from == maximize {
		word = "better"
	}
	switch percent := 100 * math.Abs((to-from)/from); {
	case from == to:
		return "the same"
	case from == 0 || from > 0 && to < 0 || from < 0 && to > 0:
		return word + " by " + brief(math.Abs(to-from))
	default:
		return significant(percent, 3) + "% " + word
	}
}

// withNames writes values as in "52000 stdout_bytes, 0.31 wall".
func withNames(values []float64, goals []bo.Goal, format func(float64) string) string {
	parts := make([]string, len(values))
	for i, v := range values {
		if parts[i] = format(v); goals[i].Name != "" {
			parts[i] += " " + goals[i].Name
		}
	}
	return strings.Join(parts, ", ")
}

func brief(v float64) string { return significant(v, 6) }

// significant rounds a number to some digits, but keeps all of those before its point.
func significant(v float64, digits int) string {
	if size := math.Abs(v); size >= math.Pow10(digits-1) && size < 1e15 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}
