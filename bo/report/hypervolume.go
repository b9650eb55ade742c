package report

import (
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/numeric/pareto"
)

const maxVolumes = 200

// bounds returns the goal's best loss on the front, and the reference: its Worst, or a tenth of the
// front's range past the front's worst. If the front has no range, that of all feasible trials
// serves; if they have none either, the two are equal.
func (s *study) bounds(front []*bo.Trial) (best, reference float64) {
	best = s.loss(s.ranked[0])
	if s.worst != nil {
		return best, s.sign() * *s.worst
	}
	worst := best
	for _, t := range front {
		worst = max(worst, s.loss(t))
	}
	if worst == best {
		worst = s.loss(s.ranked[len(s.ranked)-1])
	}
	return best, min(worst+(worst/10-best/10), math.MaxFloat64)
}

// growth returns the percentage of the box between the goals' bounds that the feasible trials
// dominate, after each of them or after a selection that ends with the last.
func (s *study) growth(front []*bo.Trial) (after []*bo.Trial, percents []float64, exact bool) {
	n := len(s.goals)
	points := make([]float64, n*len(s.feasible))
	for j, g := range s.goals {
		best, reference := g.bounds(front)
		for i, t := range s.feasible {
			switch loss := g.loss(t); {
			case loss > reference:
				points[i*n+j] = 1
			case loss/2 > best/2: // halves, whose differences cannot overflow
				points[i*n+j] = (loss/2 - best/2) / (reference/2 - best/2)
			}
		}
	}
	counts := make([]int, len(s.feasible))
	for i := range counts {
		counts[i] = i + 1
	}
	percents, exact = pareto.Growth(points, slices.Repeat([]float64{1}, n), spread(counts, maxVolumes))
	for i := range percents {
		percents[i] *= 100
	}
	return spread(s.feasible, maxVolumes), percents, exact
}

func (s *study) addHypervolume(p *chart.Page, front []*bo.Trial) {
	after, percents, exact := s.growth(front)
	line := chart.Line{Color: chart.Green, Step: true}
	for i, t := range after {
		line.X, line.Y = append(line.X, float64(t.ID)), append(line.Y, percents[i])
	}
	last := percents[len(percents)-1]
	line.X, line.Y = append(line.X, float64(len(s.trials)-1)), append(line.Y, last)

	var corner []string
	for _, g := range s.goals {
		_, reference := g.bounds(front)
		corner = append(corner, g.name+" "+chart.Number(g.sign()*reference))
	}
	text := "How much of a box the trials so far dominate: now " + chart.Number(last) + "%. The box runs from each goal's best value to " +
		strings.Join(corner, ", ") + ". It follows the front, so figures from different reports do not compare."
	if len(after) < len(s.feasible) {
		text += " It is measured after " + counted(len(after), "evenly spaced trial") + "."
	}
	if !exact {
		text += " The front is so large that the volumes are estimated by sampling."
	}
	p.Section("Hypervolume")
	p.Text(text)
	p.Charts(chart.Chart{
		Title: "Hypervolume so far", Layers: []chart.Layer{line}, Width: chart.FullWidth,
		X: chart.Axis{Label: "trial", Integer: true}, Y: chart.Axis{Label: "share of the box (%)"},
	})
}
