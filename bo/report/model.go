package report

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/chart"
)

// addModel adds the importance and the effect of each parameter, or the reason why there are none.
func (s *study) addModel(p *chart.Page, effects []effect, err error) {
	if err == nil && len(effects) == 0 {
		return
	}
	p.Section(s.heading("Importance"))
	if err != nil {
		p.Text("There are no estimates from the model: " + chart.Shorten(err.Error(), maxCause) + ".")
		return
	}
	if effects[0].swing == 0 {
		p.Text("The model predicts the same value everywhere.")
		return
	}
	text := "How much the model's prediction varies when one parameter sweeps its range and the others stay as they were in a trial: " +
		"the variance, averaged over a sample of trials, as a share of the total for all parameters. Whiskers span two standard errors of that average either side."
	if len(effects) > maxPanels {
		text += fmt.Sprintf(" These are the %d most important of %s.", maxPanels, chart.Count(len(effects)))
	}
	if s.axis.cut {
		text += " This study has outliers, which can mislead the model. Here and below, predictions off the scale of the charts above count as its worst value."
	}
	p.Text(text)
	p.Charts(importanceChart(effects))

	p.Section(s.heading("Effects"))
	p.Text("The predicted value along the same sweeps, averaged over the trials, on one scale. " +
		"Bands span two of the model's standard deviations either side, averaged likewise. The sweeps ignore constraints and rules on inputs.")
	p.Charts(s.effectCharts(first(effects, maxPanels))...)
}

// shares returns each effect's importance as a percentage of the total. The first must not be zero.
func shares(effects []effect) []float64 {
	shares := make([]float64, len(effects))
	var total float64
	for i, e := range effects {
		ratio := e.swing / effects[0].swing
		shares[i] = ratio * ratio
		total += shares[i]
	}
	for i := range shares {
		shares[i] *= 100 / total
	}
	return shares
}

func importanceChart(effects []effect) chart.Chart {
	c := chart.Chart{Title: "Importance", X: chart.Axis{Label: "share of the variance (%)"}, Width: chart.FullWidth}
	bars := chart.Bars{Values: first(shares(effects), maxPanels)}
	for i, share := range bars.Values {
		margin := 2 * effects[i].doubt * share
		c.Y.Categories = append(c.Y.Categories, effects[i].param.Name)
		bars.Low, bars.High = append(bars.Low, max(share-margin, 0)), append(bars.High, min(share+margin, 100))
		bars.Labels = append(bars.Labels, fmt.Sprintf("%.1f%%", share))
	}
	c.Layers = []chart.Layer{bars}
	return c
}

func (s *study) effectCharts(effects []effect) []chart.Chart {
	y := chart.Axis{Label: "predicted " + s.name, Min: math.Inf(1), Max: math.Inf(-1)}
	charts := make([]chart.Chart, len(effects))
	for i, e := range effects {
		var low, high []float64
		for k, mean := range e.mean {
			low, high = append(low, mean-2*e.stddev[k]), append(high, mean+2*e.stddev[k])
			y.Min, y.Max = min(y.Min, low[k]), max(y.Max, high[k])
		}
		var layer chart.Layer = chart.Line{X: e.grid, Y: e.mean, Low: low, High: high, Markers: len(e.grid) < curvePoints}
		if e.param.categorical() {
			layer = chart.Scatter{X: e.grid, Y: e.mean, Low: low, High: high}
		}
		charts[i] = chart.Chart{Title: e.param.Name, X: e.param.axis(), Layers: []chart.Layer{layer}, Width: panelWidth(len(effects)), Height: 190}
	}
	if s.axis.cut {
		span := s.axis.Max - s.axis.Min
		y.Min, y.Max = max(y.Min, s.axis.Min-span/4), min(y.Max, s.axis.Max+span/4)
	}
	for i := range charts {
		charts[i].Y = y
	}
	return charts
}
