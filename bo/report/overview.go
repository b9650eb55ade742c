package report

import (
	"fmt"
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

// addOverview adds the headline figures, and the space with the best point in it.
func (s *study) addOverview(p *chart.Page) {
	direction := "Minimising"
	if s.maximizes {
		direction = "Maximising"
	}
	p.Subtitle = direction + " over " + counted(len(s.params), "parameter") + "."
	p.Facts(s.facts()...)

	t := chart.Table{Columns: chart.Columns(chart.Words, "Parameter")}
	if s.best != nil {
		p.Section("Best trial")
		p.Text(fmt.Sprintf("Trial %d, with the value %s.", s.best.ID, exact(s.best.Value)))
		t.Columns = append(t.Columns, chart.Column{Heading: "Best"})
	} else {
		p.Section("Space")
	}
	t.Columns = append(t.Columns, chart.Column{Heading: "Range", Kind: chart.Prose})
	for _, param := range s.params {
		row := []string{chart.Shorten(param.Name, maxName)}
		if s.best != nil {
			row = append(row, param.cell(s.best.Point))
		}
		t.Rows = append(t.Rows, chart.Row(append(row, param.domain())...))
	}
	p.Table(t)
}

func (s *study) facts() []chart.Fact {
	best := chart.Fact{Label: "Best value", Value: "none", Detail: "no trial has a value yet"}
	if s.best != nil {
		best.Value, best.Detail = chart.Number(s.best.Value), fmt.Sprintf("trial %d", s.best.ID)
	} else if len(s.done) > 0 {
		best.Detail = "no trial is feasible"
	}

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
	facts := []chart.Fact{best, {Label: "Trials", Value: chart.Count(len(s.trials)), Detail: strings.Join(parts, ", ")}}

	finished := len(s.done) + len(s.failed)
	share := func(label string, n int) {
		facts = append(facts, chart.Fact{Label: label, Value: chart.Count(n), Detail: percent(n, finished) + " of finished trials"})
	}
	share("Failed", len(s.failed))
	if len(s.infeasible) > 0 {
		share("Infeasible", len(s.infeasible))
	}
	if len(s.excluded) > 0 {
		share("Outside the bounds or rules", len(s.excluded))
	}
	return facts
}
