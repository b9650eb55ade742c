package report

import (
	"fmt"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
)

const (
	maxCurves   = 60 // of each kind
	maxReadings = 120
)

// addCurves draws what trials reported on their way, and where they were stopped.
func (s *study) addCurves(p *chart.Page) {
	kinds := []struct {
		style  chart.Line
		trials []*bo.Trial
	}{
		{style: chart.Line{Name: "failed or abandoned", Color: chart.Red, Faint: true}},
		{style: chart.Line{Name: "stopped early", Color: chart.Grey, Faint: true}},
		{style: chart.Line{Name: "ran to its end", Color: chart.Blue, Faint: true}},
		{style: chart.Line{Name: "running", Color: chart.Green, Faint: true}},
		{style: chart.Line{Name: s.bestName(), Color: chart.Orange}},
	}
	kindOf := map[bo.State]int{bo.Stopped: 1, bo.Done: 2, bo.Pending: 3}
	var curves int
	for _, t := range s.trials {
		if len(t.Curve) > 0 {
			kind := &kinds[kindOf[t.State]]
			if s.best != nil && t.ID == s.best.ID {
				kind = &kinds[len(kinds)-1]
			}
			kind.trials = append(kind.trials, t)
			curves++
		}
	}
	var (
		layers []chart.Layer
		losses []float64
		stops  = chart.Scatter{Name: "where it stopped", Color: chart.Grey, Shape: chart.Cross}
	)
	for _, kind := range kinds {
		for _, t := range spread(kind.trials, maxCurves) {
			line := kind.style
			for _, r := range spread(t.Curve, maxReadings) {
				line.X, line.Y = append(line.X, float64(r.Step)), append(line.Y, r.Value)
				losses = append(losses, s.sign()*r.Value)
			}
			if last := len(line.X) - 1; t.State == bo.Stopped && last >= 0 {
				stops.X, stops.Y = append(stops.X, line.X[last]), append(stops.Y, line.Y[last])
				stops.Tooltips = append(stops.Tooltips, fmt.Sprintf("Trial %d, %s", t.ID, s.state(t)))
			}
			layers, kind.style.Name = append(layers, line), "" // one key for each kind
		}
	}
	if len(losses) == 0 {
		return
	}
	text := "The progress that " + counted(curves, "trial") + " reported."
	if len(layers) < curves {
		text += fmt.Sprintf(" These are %d of them, evenly spaced among each kind.", len(layers))
	}
	if len(stops.X) > 0 {
		layers = append(layers, stops)
		text += " A trial is stopped when the curves of those that finished show that it is unlikely to become the best."
	}
	y := s.axisOver(losses, false)
	p.Section("Curves")
	p.Text(text + caveats(y, false))
	p.Charts(chart.Chart{Title: "Progress within trials", X: chart.Axis{Label: "step", Integer: true}, Y: y.Axis, Layers: layers, Width: chart.FullWidth, Height: 360})
}
