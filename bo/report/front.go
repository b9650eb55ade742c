package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/numeric/pareto"
)

const (
	maxFrontDots = 1500 // over all the pairs of goals, since each dot carries its settings
	maxTooltip   = 12   // parameters
)

// losses appends a done trial's goals, with the signs that make less better.
func (s *study) losses(dst []float64, t *bo.Trial) []float64 {
	for _, g := range s.goals {
		dst = append(dst, g.loss(t))
	}
	return dst
}

// front splits the feasible trials into the front, in order of the first goal, and the dominated.
// It does not ask the optimizer, whose front may have moved since the snapshot.
func (s *study) front() (front, dominated []*bo.Trial) {
	archive, onFront := pareto.NewArchive(len(s.goals)), make([]bool, len(s.trials))
	var point []float64
	for _, t := range s.feasible {
		point = s.losses(point[:0], t)
		archive.Add(t.ID, point)
	}
	ids, _ := archive.Front()
	for _, id := range ids {
		front, onFront[id] = append(front, s.trials[id]), true
	}
	return front, slices.DeleteFunc(slices.Clone(s.feasible), func(t *bo.Trial) bool { return onFront[t.ID] })
}

// addFront adds a chart for each pair of goals, the front's settings, and its hypervolume.
func (s *study) addFront(p *chart.Page, a answer) {
	if len(s.done) == 0 {
		return
	}
	front, dominated := s.front()
	pairs := len(s.goals) * (len(s.goals) - 1) / 2
	limit := min(maxRows, maxFrontDots/pairs)
	defaults, _ := s.atDefault()
	groups := []frontGroup{
		{chart.Scatter{Name: "outside the bounds or rules", Color: chart.Purple}, spread(s.excluded, limit), false},
		{chart.Scatter{Name: "infeasible", Color: chart.Grey}, spread(s.infeasible, limit), false},
		{chart.Scatter{Name: "dominated", Color: chart.Blue}, spread(dominated, 4*limit), false},
		{chart.Scatter{Name: "front", Color: chart.Green}, spread(front, limit), true},
		{chart.Scatter{Name: "default", Color: chart.Purple, Shape: chart.Diamond}, first(defaults, 1), true},
		{chart.Scatter{Name: s.bestName(), Color: chart.Orange, Shape: chart.Diamond}, listOf(s.best), true},
		{chart.Scatter{Name: "recommended", Color: chart.Green, Shape: chart.Diamond}, listOf(a.recommended()), true},
	}
	var axes []valueAxis
	for _, g := range s.goals {
		axes = append(axes, g.frontAxis(front))
	}
	var charts []chart.Chart
	for i, x := range s.goals {
		for _, y := range s.goals[i+1:] {
			c := chart.Chart{Title: y.name + " against " + x.name, X: axes[i].Axis, Y: axes[y.index].Axis, Width: panelWidth(pairs), Height: 240}
			if pairs == 1 {
				c.Width, c.Height = chart.FullWidth, 400
				c.Layers = append(c.Layers, staircase(spread(front, limit), x.goal, y.goal))
			}
			for _, group := range groups {
				if len(group.trials) > 0 {
					c.Layers = append(c.Layers, s.frontLayer(group, x.goal, y.goal))
				}
			}
			charts = append(charts, c)
		}
	}

	p.Section("Front")
	text := "The front holds " + counted(len(front), "trial") + ": those that are feasible, and that no other beats in one goal without losing in another. Point at one for its settings."
	if pairs > 1 {
		text += " A trial that looks beaten in one chart makes up for it in another goal."
	}
	if max(len(front), len(s.excluded), len(s.infeasible)) > limit || len(dominated) > 4*limit {
		text += " The dots are a sample of each group of trials."
	}
	p.Text(text + caveats(valueAxis{cut: slices.ContainsFunc(axes, func(a valueAxis) bool { return a.cut })}, false))
	p.Charts(charts...)
	if len(front) == 0 {
		return
	}
	caption := "The front, best " + s.name + " first"
	if len(front) > maxRows {
		caption += fmt.Sprintf(": %d of %s, evenly spaced", maxRows, chart.Count(len(front)))
	}
	p.Table(s.trialTable(caption, spread(front, maxRows)))
	s.addHypervolume(p, front)
}

// frontAxis returns the goal's axis, widened to hold the whole front.
func (s *study) frontAxis(front []*bo.Trial) valueAxis {
	a := s.valueAxis(false)
	for _, t := range front {
		a.Min, a.Max = min(a.Min, s.reading(t)), max(a.Max, s.reading(t))
	}
	if a.Label += " (less is better)"; s.maximizes {
		a.Label = s.name + " (more is better)"
	}
	return a
}

// staircase returns the edge of what a front of two goals dominates.
func staircase(front []*bo.Trial, x, y goal) chart.Line {
	line := chart.Line{Color: chart.Green, Step: true, Faint: true}
	for _, t := range front {
		line.X, line.Y = append(line.X, x.reading(t)), append(line.Y, y.reading(t))
	}
	return line
}

// A frontGroup is trials that the charts of the front mark alike.
type frontGroup struct {
	style    chart.Scatter
	trials   []*bo.Trial
	tooltips bool
}

func (s *study) frontLayer(group frontGroup, x, y goal) chart.Scatter {
	layer := group.style
	for _, t := range group.trials {
		layer.X, layer.Y = append(layer.X, x.reading(t)), append(layer.Y, y.reading(t))
		if group.tooltips {
			layer.Tooltips = append(layer.Tooltips, s.tooltip(t))
		}
	}
	return layer
}

func (s *study) tooltip(t *bo.Trial) string {
	var values, settings []string
	for _, g := range s.goals {
		values = append(values, g.name+" "+chart.Number(g.reading(t)))
	}
	for _, p := range s.params {
		if !t.Point.Has(p.Name) {
			continue
		}
		if len(settings) == maxTooltip {
			settings = append(settings, "…")
			break
		}
		settings = append(settings, chart.Shorten(p.Name, maxName)+" = "+p.cell(t.Point))
	}
	return fmt.Sprintf("Trial %d: %s. %s", t.ID, strings.Join(values, ", "), strings.Join(settings, ", "))
}
