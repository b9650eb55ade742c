package report

import (
	"fmt"
	"math"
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
	if len(s.ranked) > maxBestRows && !s.several() {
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
	table := chart.Table{Caption: caption, Columns: chart.Columns(chart.Words, "Trial", "State")}
	for _, g := range s.goals {
		table.Columns = append(table.Columns, chart.Column{Heading: g.title(), Kind: chart.Figures})
	}
	for _, p := range params {
		table.Columns = append(table.Columns, chart.Column{Heading: chart.Shorten(p.Name, maxName), Kind: chart.Figures})
	}
	for _, t := range trials {
		row := chart.Row(strconv.Itoa(t.ID), s.state(t))
		for _, g := range s.goals {
			cell := chart.Cell{Text: absent, Marked: s.best != nil && t.ID == s.best.ID}
			if t.State == bo.Done && !math.IsNaN(g.reading(t)) {
				cell.Text = strconv.FormatFloat(g.reading(t), 'g', 8, 64)
			}
			row = append(row, cell)
		}
		for _, p := range params {
			row = append(row, chart.Cell{Text: p.cell(t.Point)})
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// title returns the goal's name as a heading.
func (s *study) title() string {
	if s.several() || s.labels.Goal != "" {
		return s.name
	}
	return "Value"
}

// state says how a trial ended, and why it cannot be the best if so.
func (s *study) state(t *bo.Trial) string {
	switch {
	case t.State == bo.Failed:
		return "failed: " + chart.Shorten(firstLine(cause(t)), 40)
	case t.State == bo.Stopped:
		if curve := t.Curve; len(curve) > 0 {
			last := curve[len(curve)-1]
			return fmt.Sprintf("stopped at step %d, on %s", last.Step, chart.Number(last.Value))
		}
	case t.State != bo.Done || t.Eligible:
	case slices.ContainsFunc(t.Values, math.IsNaN):
		return "a goal was not measured"
	case violation(t) > 0:
		return "infeasible by " + chart.Number(violation(t))
	case slices.ContainsFunc(t.Constraints, math.IsNaN):
		return "a constraint was not measured"
	default:
		return "outside the bounds or rules"
	}
	return t.State.String()
}

// cell returns the parameter's exact value for a table.
func (p param) cell(at bo.Point) string {
	if !at.Has(p.Name) {
		return absent
	}
	return chart.Shorten(p.text(at), maxName)
}
