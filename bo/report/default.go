package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/explain"
	"github.com/bopro-go/bopro/internal/chart"
)

// atDefault returns the trials at the default point: those that are done, and the latest of all.
func (s *study) atDefault() (done []*bo.Trial, latest *bo.Trial) {
	for _, t := range s.trials {
		if !t.Default {
			continue
		}
		if latest = t; t.State == bo.Done && !slices.Contains(s.partial, t) {
			done = append(done, t)
		}
	}
	return done, latest
}

// addComparison gives the outcome of the study's comparison with its default.
func (s *study) addComparison(p *chart.Page, c bo.Comparison, claim string) {
	p.Section("Against the default")
	p.Text(claim)
	if g := s.goals[0]; c.Pairs > 0 {
		p.Text(fmt.Sprintf("The challenger is trial %d. These are typical values from the comparison alone.", c.Challenger.ID))
		p.Table(chart.Table{
			Columns: append(chart.Columns(chart.Words, "Goal"), chart.Columns(chart.Figures, "Default", "Challenger", "Pairs")...),
			Rows:    [][]chart.Cell{chart.Row(g.title(), chart.Number(c.Default), chart.Number(c.Default-g.sign()*c.Gain), fmt.Sprint(c.Pairs))},
		})
	}
}

// addDefault sets the answer beside the point that the parameters' defaults make, in a study without a comparison.
func (s *study) addDefault(ctx context.Context, p *chart.Page, a answer) {
	done, latest := s.atDefault()
	if _, partial := s.space.Point(nil); latest == nil && partial != nil || a.trial == nil {
		return
	}
	p.Section("Against the default")
	if latest == nil {
		p.Text("The default has not been tried.")
		return
	}
	if len(done) == 0 {
		p.Text(fmt.Sprintf("The default has no value to compare with. Trial %d is %s.", latest.ID, s.state(latest)))
		return
	}
	point := latest.Point
	before, text := s.measured(done), fmt.Sprintf("The default is trial %d.", done[0].ID)
	if len(done) > 1 {
		text = "The default was measured " + counted(len(done), "time") + "."
	}
	if a.estimates[0].modelled {
		if modelled, err := s.modelled(ctx, point); err == nil {
			before = modelled
		}
	}
	if before[0].modelled {
		text += " Both values are the model's, without noise."
	} else if len(done) > 1 {
		text += " Its value is the mean."
	}
	if last := done[len(done)-1]; !last.Eligible {
		text += fmt.Sprintf(" Trial %d cannot be the best: %s.", last.ID, s.state(last))
	}
	table := chart.Table{Columns: append(chart.Columns(chart.Words, "Goal"), chart.Columns(chart.Figures, "Default", a.label, "Change, unchecked")...)}
	for i, g := range s.goals {
		table.Rows = append(table.Rows, chart.Row(g.title(), before[i].String(), a.estimates[i].String(), g.change(before[i].value, a.estimates[i].value)))
	}
	p.Text(text)
	p.Table(table)
}

// change says how a value compares with an earlier one. A percentage needs both on one side of zero.
func (g goal) change(from, to float64) string {
	if from == to {
		return "none"
	}
	text := "worse"
	if g.sign()*to < g.sign()*from {
		text = "better"
	}
	if gap := math.Abs(to - from); gap <= math.MaxFloat64 {
		text += " by " + chart.Number(gap)
	}
	if ratio := to / from; ratio >= 0 && ratio < 1e4 {
		text += fmt.Sprintf(" (%.1f%%)", 100*math.Abs(ratio-1))
	}
	return text
}

// addExplanation adds what package explain has to say, if anything.
func addExplanation(p *chart.Page, e explain.Explanation) {
	for i, line := range e.Lines() {
		if i == 0 {
			p.Section("What to make of it")
		}
		p.Text(line)
	}
}
