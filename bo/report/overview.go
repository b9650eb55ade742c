package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

// counted returns "1 trial" or "2,000 trials".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return chart.Count(n) + " " + noun
}

func percent(part, whole int) string {
	return fmt.Sprintf("%.1f%%", 100*float64(part)/float64(max(whole, 1)))
}

// bestName is what the page calls Optimizer.Best's answer.
func (s *study) bestName() string {
	switch {
	case s.several():
		return "compromise"
	case s.noisy:
		return "best reading"
	}
	return "best"
}

// addOverview adds the headline figures, and the space with the answer in it.
func (s *study) addOverview(p *chart.Page, a answer) {
	var aims []string
	for _, g := range s.goals {
		aim := "minimising"
		if g.maximizes {
			aim = "maximising"
		}
		if g.title() == g.name {
			aim += " " + g.name
		}
		aims = append(aims, aim)
	}
	p.Subtitle = "M" + strings.Join(aims, " and ")[1:] + " over " + counted(len(s.params), "parameter") + "."
	p.Facts(slices.Concat(s.answerFacts(a), s.counts())...)
	s.introduce(p, a)

	defaulted := slices.ContainsFunc(s.params, func(p param) bool { return p.Default != nil })
	t := chart.Table{Columns: chart.Columns(chart.Words, "Parameter")}
	if a.trial != nil {
		t.Columns = append(t.Columns, chart.Column{Heading: a.label})
	}
	if defaulted {
		t.Columns = append(t.Columns, chart.Column{Heading: "Default"})
	}
	t.Columns = append(t.Columns, chart.Column{Heading: "Range", Kind: chart.Prose})
	for _, param := range s.params {
		row := []string{chart.Shorten(param.Name, maxName)}
		if a.trial != nil {
			row = append(row, param.cell(a.trial.Point))
		}
		if defaulted {
			row = append(row, defaultCell(param.Default))
		}
		t.Rows = append(t.Rows, chart.Row(append(row, param.domain())...))
	}
	p.Table(t)
}

func defaultCell(value any) string {
	switch v := value.(type) {
	case nil:
		return absent
	case float64:
		return exact(v)
	}
	return chart.Shorten(fmt.Sprint(value), maxName)
}

func (s *study) counts() []chart.Fact {
	states := map[bo.State]int{}
	for _, t := range s.trials {
		states[t.State]++
	}
	var parts []string
	for _, state := range []bo.State{bo.Done, bo.Pending, bo.Abandoned} {
		if states[state] > 0 {
			parts = append(parts, chart.Count(states[state])+" "+state.String())
		}
	}
	facts := []chart.Fact{{Label: "Trials", Value: chart.Count(len(s.trials)), Detail: strings.Join(parts, ", ")}}

	share := func(label string, n int) {
		facts = append(facts, chart.Fact{Label: label, Value: chart.Count(n), Detail: percent(n, s.finished()) + " of finished trials"})
	}
	share("Failed", len(s.failed))
	if len(s.stopped) > 0 {
		share("Stopped early", len(s.stopped))
	}
	if len(s.infeasible) > 0 {
		share("Infeasible", len(s.infeasible))
	}
	if len(s.partial) > 0 {
		share("Lacking a goal", len(s.partial))
	}
	if len(s.excluded) > 0 {
		share("Outside the bounds or rules", len(s.excluded))
	}
	return facts
}
