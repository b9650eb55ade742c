package report

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

const (
	maxConstraints = 50
	maxCauses      = 20
	maxCause       = 600 // characters
)

func (s *study) addConstraints(p *chart.Page) {
	var count int
	for _, t := range s.done {
		count = max(count, len(t.Constraints))
	}
	if count == 0 {
		return
	}
	table := chart.Table{Columns: append(chart.Columns(chart.Words, "Constraint"),
		chart.Columns(chart.Figures, "Trials that break it", "Share", "Least", "Greatest", "In the best trial")...)}
	for i := range min(count, maxConstraints) {
		var values []float64
		var broken int
		for _, t := range s.done {
			if i < len(t.Constraints) && !math.IsNaN(t.Constraints[i]) {
				values = append(values, t.Constraints[i])
				if t.Constraints[i] > 0 {
					broken++
				}
			}
		}
		name, least, greatest, inBest := strconv.Itoa(i+1), absent, absent, absent
		if limits := s.labels.Limits; i < len(limits) {
			name += ": " + chart.Shorten(limits[i].String(), 2*maxName)
		}
		if len(values) > 0 {
			least, greatest = chart.Number(slices.Min(values)), chart.Number(slices.Max(values))
		}
		if s.best != nil && i < len(s.best.Constraints) {
			inBest = chart.Number(s.best.Constraints[i])
		}
		table.Rows = append(table.Rows, chart.Row(name, chart.Count(broken), percent(broken, len(values)), least, greatest, inBest))
	}
	p.Section("Constraints")
	text := "A trial is feasible when every constraint is at most zero."
	if len(s.labels.Limits) > 0 {
		text += " Each is the amount by which a measurement passes its limit."
	}
	if count > maxConstraints {
		text += fmt.Sprintf(" These are the first %d of %s.", maxConstraints, chart.Count(count))
	}
	p.Text(text)
	p.Table(table)
}

func cause(t *bo.Trial) string {
	if t.Err == nil {
		return "no cause given"
	}
	return fmt.Sprint(t.Err) // which survives an Error method that panics, as on a nil pointer
}

func firstLine(s string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(s), "\n")
	return strings.TrimSpace(line)
}

// measurement matches the numbers that tell apart failures of one kind, such as times and process
// IDs, but not short codes such as an exit status.
var measurement = regexp.MustCompile(`\d+\.\d+|\d{4,}`)

// A failureGroup is the failed trials whose causes begin alike.
type failureGroup struct {
	first *bo.Trial
	count int
}

// failureGroups returns the commonest first.
func (s *study) failureGroups() []failureGroup {
	var groups []failureGroup
	index := map[string]int{}
	for _, t := range s.failed {
		key := measurement.ReplaceAllString(chart.Shorten(firstLine(cause(t)), maxCause), "#")
		if _, ok := index[key]; !ok {
			index[key] = len(groups)
			groups = append(groups, failureGroup{first: t})
		}
		groups[index[key]].count++
	}
	slices.SortStableFunc(groups, func(a, b failureGroup) int { return cmp.Compare(b.count, a.count) })
	return groups
}

func (s *study) addFailures(p *chart.Page) {
	if len(s.failed) == 0 {
		return
	}
	groups := s.failureGroups()
	table := chart.Table{Columns: append(chart.Columns(chart.Prose, "Cause"), chart.Columns(chart.Figures, "Trials", "First trial")...)}
	for _, g := range first(groups, maxCauses) {
		table.Rows = append(table.Rows, chart.Row(chart.Shorten(cause(g.first), maxCause), chart.Count(g.count), strconv.Itoa(g.first.ID)))
	}
	p.Section("Failures")
	text := counted(len(s.failed), "trial") + " failed. Causes that begin alike are counted together, under the first of them."
	if len(groups) > maxCauses {
		text += fmt.Sprintf(" These are the %d commonest of %s.", maxCauses, chart.Count(len(groups)))
	}
	p.Text(text)
	p.Table(table)
}
