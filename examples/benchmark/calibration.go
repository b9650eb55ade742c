package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/bench/coverage"
	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search/adaptive"
	"github.com/bopro-go/bopro/poe"
)

var (
	methods     = []calibrate.Method{calibrate.Residual, calibrate.Information, calibrate.None}
	methodNames = []string{"Residual", "Information", "None"}
)

// coverageTable gives the mean and the range over seeds of what poe's 95% intervals cover: the default's, and
// the plain product's with each calibration.
func coverageTable(b *bench) chart.Table {
	t := newTable("Function", append([]string{"Noise", "Default"}, methodNames...)...)
	models := []poe.Options{{Threads: 1}}
	for _, method := range methods {
		models = append(models, poe.Options{ExpertSize: 200, Calibration: method, Threads: 1})
	}
	for _, c := range coverage.Cases() {
		row := []string{c.Function, chart.Number(c.Noise)}
		for _, options := range models {
			shares, _ := b.each(func(seed uint64) (float64, error) {
				share, err := c.Measure(b.ctx, options, rand.New(rand.NewPCG(seed, 0)))
				return 100 * share, err
			})
			mean, _ := floats.Moments(shares)
			row = append(row, fmt.Sprintf("%.1f%% (%.1f to %.1f)", mean, slices.Min(shares), slices.Max(shares)))
		}
		addRow(&t, row...)
	}
	return t
}

// calibrationTable gives the default's regret without the calibration of its product of experts, and as it is.
func calibrationTable(b *bench) chart.Table {
	t := newTable("Problem", "None", "Residual")
	for _, label := range labels(problems.Long) {
		addRow(&t, label)
	}
	for _, method := range []calibrate.Method{calibrate.None, calibrate.Residual} {
		for i, s := range scores(b, problems.Long, varied(adaptive.Recipe{Calibration: method})) {
			t.Rows[i] = append(t.Rows[i], chart.Cell{Text: s[0].String()})
		}
	}
	return t
}
