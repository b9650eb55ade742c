package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

const (
	maxBestRows = 10
	maxRows     = 300
	maxColumns  = 30 // of parameters
	absent      = "–"
)

func (s *study) addTrials(p *chart.Page) {
	p.Section("Trials")
	if len(s.trials) == 0 {
		p.Text("The study has no trials yet.")
		return
	}
	if len(s.params) > maxColumns {
		p.Text(fmt.Sprintf("The tables show the first %d of %s.", maxColumns, counted(len(s.params), "parameter")))
	}
	if len(s.ranked) > maxBestRows {
		p.Table(s.trialTable(fmt.Sprintf("The best %d", maxBestRows), s.ranked[:maxBestRows]))
	}
	if n := len(s.trials); n > maxRows {
		p.Table(s.trialTable(fmt.Sprintf("The last %d of %s", maxRows, chart.Count(n)), s.trials[n-maxRows:]))
	} else {
		p.Table(s.trialTable("All trials", s.trials))
	}
}

func (s *study) trialTable(caption string, trials []*bo.Trial) chart.Table {
	params := first(s.params, maxColumns)
	table := chart.Table{Caption: caption, Columns: append(chart.Columns(chart.Words, "Trial", "State"), chart.Column{Heading: "Value", Kind: chart.Figures})}
	for _, p := range params {
		table.Columns = append(table.Columns, chart.Column{Heading: chart.Shorten(p.Name, maxName), Kind: chart.Figures})
	}
	for _, t := range trials {
		state, value := t.State.String(), absent
		switch t.State {
		case bo.Failed:
			state += ": " + chart.Shorten(firstLine(cause(t)), 40)
		case bo.Done:
			value = strconv.FormatFloat(t.Value, 'g', 8, 64)
			if violates(t) {
				state = "infeasible by " + chart.Number(slices.Max(t.Constraints))
			} else if s.excludes(t) {
				state = "outside the bounds or rules"
			}
		}
		row := chart.Row(strconv.Itoa(t.ID), state, value)
		row[2].Marked = s.best != nil && t.ID == s.best.ID
		for _, p := range params {
			text := p.cell(t.Point)
			if p.Kind == bo.KindFloat && t.Point.Has(p.Name) {
				text = strconv.FormatFloat(t.Point.Float(p.Name), 'g', 6, 64)
			}
			row = append(row, chart.Cell{Text: text})
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// cell returns the parameter's exact value for a table.
func (p param) cell(at bo.Point) string {
	if !at.Has(p.Name) {
		return absent
	}
	return chart.Shorten(p.text(at), maxName)
}
