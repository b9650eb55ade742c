package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

const (
	maxPanels    = 24    // charts of single parameters, in each section
	maxDots      = 1500  // feasible trials in one chart; each other group gets a quarter of this
	maxPanelDots = 12000 // the same, over all the charts of parameters
)

// A placer gives a trial's horizontal coordinate, or false if the trial has none in this chart.
type placer func(*bo.Trial) (float64, bool)

// dots returns a layer for each group of trials, and whether some had to be left out.
func (s *study) dots(y valueAxis, limit int, place placer) (layers []chart.Layer, sampled bool) {
	feasible := s.feasible
	if len(feasible) > limit {
		// Evenly spaced ranks keep the shape of the cloud, and the very best are kept whole.
		top := limit / 100
		feasible = slices.Concat(s.ranked[:top], spread(s.ranked[top:], limit-top))
	}
	sampled = len(s.feasible) > limit || max(len(s.excluded), len(s.infeasible), len(s.failed), len(s.stopped)) > limit/4
	for _, group := range []struct {
		chart.Scatter
		trials []*bo.Trial
	}{
		{chart.Scatter{Name: "outside the bounds or rules", Color: chart.Purple}, spread(s.excluded, limit/4)},
		{chart.Scatter{Name: "infeasible", Color: chart.Grey}, spread(s.infeasible, limit/4)},
		{chart.Scatter{Name: "trial", Color: chart.Blue}, feasible},
		{chart.Scatter{Name: "stopped early (no value)", Color: chart.Grey, Shape: chart.Cross}, spread(s.stopped, limit/4)},
		{chart.Scatter{Name: "failed (no value)", Color: chart.Red, Shape: chart.Cross}, spread(s.failed, limit/4)},
		{chart.Scatter{Name: s.bestName(), Color: chart.Orange, Shape: chart.Diamond}, listOf(s.best)},
	} {
		for _, t := range group.trials {
			if x, ok := place(t); ok {
				value := y.failures
				if t.State == bo.Done {
					value = s.reading(t)
				}
				group.X, group.Y = append(group.X, x), append(group.Y, value)
			}
		}
		if len(group.X) > 0 {
			layers = append(layers, group.Scatter)
		}
	}
	return layers, sampled
}

// caveats says how a chart of trials departs from showing each at its value.
func caveats(y valueAxis, sampled bool) string {
	var text string
	if sampled {
		text += " The dots are a sample of each group of trials that includes the best."
	}
	if y.cut {
		text += " Triangles at the edge stand for values off the scale."
	}
	return text
}

func (s *study) addProgress(p *chart.Page, a answer) {
	y := s.axis
	layers, sampled := s.dots(y, maxDots, func(t *bo.Trial) (float64, bool) { return float64(t.ID), true })
	if line := s.bestSoFar(); len(line.X) > 0 {
		layers = slices.Insert(layers, len(layers)-1, chart.Layer(line)) // under the mark of the best
	}
	if t := a.recommended(); t != nil {
		e := a.estimates[0]
		layers = append(layers, chart.Scatter{
			Name: "recommended, as the model has it", Color: chart.Green, Shape: chart.Diamond,
			X: []float64{float64(t.ID)}, Y: []float64{e.value}, Low: []float64{e.value - e.margin}, High: []float64{e.value + e.margin},
		})
	}
	p.Section("Progress")
	p.Text("Finished trials, in the order in which they began." + caveats(y, sampled))
	c := chart.Chart{Title: "Best so far", X: chart.Axis{Label: "trial", Integer: true}, Y: y.Axis, Layers: layers, Width: chart.FullWidth}
	if len(s.done) == 0 {
		c.Title, c.Height = "Trials without a value", 60
	}
	p.Charts(c)
	s.addCosts(p)
}

// addCosts plots the same against what the trials up to each have cost, if they have been charged.
func (s *study) addCosts(p *chart.Page) {
	spent, total := make([]float64, len(s.trials)), 0.0
	for id, t := range s.trials {
		total += t.Cost
		spent[id] = total
	}
	line := s.bestSoFar()
	if total == 0 || len(line.X) == 0 {
		return
	}
	for i, id := range line.X {
		line.X[i] = spent[int(id)]
	}
	p.Charts(chart.Chart{Title: "Best against cost", X: chart.Axis{Label: "cost so far"}, Y: s.axis.Axis, Layers: []chart.Layer{line}, Width: chart.FullWidth, Height: 190})
}

func (s *study) bestSoFar() chart.Line {
	line := chart.Line{Name: "best so far", Color: chart.Orange, Step: true}
	var best *bo.Trial
	for _, t := range s.feasible {
		if best == nil || s.loss(t) < s.loss(best) {
			best = t
			line.X, line.Y = append(line.X, float64(t.ID)), append(line.Y, s.reading(t))
		}
	}
	if best != nil {
		line.X, line.Y = append(line.X, float64(s.trials[len(s.trials)-1].ID)), append(line.Y, s.reading(best))
	}
	return line
}

// varying returns the parameters that have more than one value.
func (s *study) varying() []param {
	return slices.DeleteFunc(slices.Clone(s.params), param.constant)
}

// panelWidth returns the width at which n charts fill their rows best.
func panelWidth(n int) int {
	if n <= 2 || n == 4 {
		return chart.HalfWidth
	}
	return chart.ThirdWidth
}

// addParameters plots each parameter against the value. If there are too many, effects chooses.
func (s *study) addParameters(p *chart.Page, effects []effect) {
	params, text := s.varying(), "Each parameter against the value, marked as in the chart of progress."
	if s.several() {
		text = "Each parameter against " + s.name + ". The diamond is the compromise, crosses have no value, grey dots are infeasible, and purple ones lie outside the bounds or rules."
	}
	if total := len(params); total == 0 {
		return
	} else if total > maxPanels {
		which := "first"
		if params = params[:maxPanels]; len(effects) > 0 {
			which, params = "most important", nil
			for _, e := range first(effects, maxPanels) {
				params = append(params, e.param)
			}
		}
		text += fmt.Sprintf(" These are the %d %s of %s.", len(params), which, chart.Count(total))
	}

	y := s.axis
	var charts []chart.Chart
	var sampled bool
	for _, param := range params {
		c := chart.Chart{Title: param.Name, X: param.axis(), Y: y.Axis, Width: panelWidth(len(params)), Height: 190}
		if param.categorical() && slices.ContainsFunc(s.trials, param.amongOthers) {
			c.X.Categories = append(slices.Clone(param.shown), "(others)")
		}
		if len(s.done) == 0 {
			c.Height = 60
		}
		c.Layers, sampled = s.dots(y, min(maxDots, maxPanelDots/len(params)/len(s.goals)), param.place)
		for i, layer := range c.Layers {
			unnamed := layer.(chart.Scatter)
			unnamed.Name = ""
			c.Layers[i] = unnamed
		}
		charts = append(charts, c)
	}
	p.Section(s.heading("Parameters"))
	p.Text(text + caveats(y, sampled))
	p.Charts(charts...)
}

// place is a placer. It spreads the trials of one option sideways, so that they can be told apart.
func (p param) place(t *bo.Trial) (float64, bool) {
	if !t.Point.Has(p.Name) {
		return 0, false
	}
	x := p.coordinate(t.Point)
	if p.categorical() {
		_, scattered := math.Modf(float64(t.ID) * math.Phi)
		x += (scattered - 0.5) / 2
	}
	return x, true
}

// amongOthers reports whether a trial has an option that is not shown.
func (p param) amongOthers(t *bo.Trial) bool {
	return t.Point.Has(p.Name) && !slices.Contains(p.shown, p.text(t.Point))
}
