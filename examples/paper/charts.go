package main

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/chart"
)

var (
	regretAxis   = chart.Axis{Label: "ln regret"}
	overheadAxis = chart.Axis{Label: "seconds per iteration", Log: true}
)

// color is a variant's place among those shown in colour, and otherwise grey.
func color(shown []variant, v variant) chart.Color {
	if i := slices.Index(shown, v); i >= 0 {
		return chart.Color(i)
	}
	return chart.Grey
}

// lines draws an estimate for each variant at each of xs.
func lines(title string, x, y chart.Axis, shown []variant, xs []int, at func(v variant, x int) estimate) chart.Chart {
	c := chart.Chart{Title: title, X: x, Y: y, Width: chart.HalfWidth}
	for _, v := range shown {
		if y.Log && v.label == randomLabel && len(shown) > 1 {
			continue // it would flatten the rest
		}
		line := chart.Line{Name: v.String(), Color: color(shown, v), Dashed: v.label == randomLabel, Markers: len(xs) < 20}
		for _, x := range xs {
			e := at(v, x)
			low := e.mean - e.stderr
			if y.Log {
				low = max(low, e.mean/2) // one slow seed can put the standard error level with the mean
			}
			line.X, line.Y = append(line.X, float64(x)), append(line.Y, e.mean)
			line.Low, line.High = append(line.Low, low), append(line.High, e.mean+e.stderr)
		}
		c.Layers = append(c.Layers, line)
	}
	return c
}

// iterations lists them from 0, the opening, to the last of the longest run.
func (r results) iterations() []int {
	var all []int
	for _, run := range r.runs {
		for len(all) < len(run.Regret) {
			all = append(all, len(all))
		}
	}
	return all
}

var iterationAxis = chart.Axis{Label: "iteration", Integer: true}

// held returns x[i], or the last of x for a run that ended sooner.
func held(x []float64, i int) float64 { return x[min(i, len(x)-1)] }

func (r results) regretProgress(shown []variant) chart.Chart {
	return lines("Regret progress", iterationAxis, regretAxis, shown, r.iterations(), func(v variant, i int) estimate {
		return r.estimate(v, everyFunction, func(run run) float64 { return math.Log(max(held(run.Regret, i), regretFloor)) })
	})
}

func (r results) overheadProgress(shown []variant) chart.Chart {
	return lines("Overhead progress", iterationAxis, overheadAxis, shown, r.iterations()[1:], func(v variant, i int) estimate {
		return r.estimate(v, everyFunction, func(run run) float64 { return held(run.Overhead, i-1) })
	})
}

func (r results) byDimension(shown []variant, title string, y chart.Axis, of func(run) float64) chart.Chart {
	return lines(title, chart.Axis{Label: "dimension", Integer: true}, y, shown, r.dimensions(), func(v variant, d int) estimate {
		return r.estimate(v, ofDimension(d), of)
	})
}

func (r results) tradeOff(shown []variant) chart.Chart {
	c := chart.Chart{Title: "Regret against overhead", X: overheadAxis, Y: regretAxis, Width: chart.HalfWidth}
	c.X.Log = false // random search belongs here, at zero
	for _, v := range r.variants {
		regret := r.estimate(v, everyFunction, run.lnRegret)
		point := chart.Scatter{
			Color:    color(shown, v),
			Tooltips: []string{v.String()},
			X:        []float64{r.estimate(v, everyFunction, run.overhead).mean},
			Y:        []float64{regret.mean},
			Low:      []float64{regret.mean - regret.stderr},
			High:     []float64{regret.mean + regret.stderr},
		}
		if point.Color == chart.Grey {
			point.Low, point.High = nil, nil
			c.Layers = slices.Insert(c.Layers, 0, chart.Layer(point))
		} else {
			point.Name = v.String()
			c.Layers = append(c.Layers, point)
		}
	}
	return c
}

// violins returns one chart, or for many variants three columns on one scale.
func (r results) violins(shown []variant) []chart.Chart {
	x := regretAxis
	x.Min, x.Max = math.Inf(1), math.Inf(-1)
	for _, run := range r.runs {
		x.Min, x.Max = min(x.Min, run.lnRegret()), max(x.Max, run.lnRegret())
	}
	rows, width := len(r.variants), chart.HalfWidth
	if rows > 16 {
		rows, width = (rows+2)/3, chart.ThirdWidth
	}
	var charts []chart.Chart
	for column := range slices.Chunk(r.variants, rows) {
		c := chart.Chart{Title: "Spread of final regret", X: x, Y: chart.Axis{Categories: names(column)}, Width: width, Height: max(324, 26*rows)}
		for i, v := range column {
			c.Layers = append(c.Layers, chart.Violin{Color: color(shown, v), Category: i, Values: r.sample(v, everyFunction, run.lnRegret)})
		}
		charts = append(charts, c)
	}
	return charts
}
