package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"runtime"
	"time"

	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

// A bench repeats measurements over seeds. It keeps the first error, and measures nothing after it.
type bench struct {
	ctx   context.Context
	seeds int
	chart string
	data  string // the folder of measured problems
	err   error

	drawsScale bool // the chart is the scale table's, and not the peers'
}

// each returns measure's result for every seed, and the time that the calls took in all.
func (b *bench) each(measure func(seed uint64) (float64, error)) (results []float64, spent time.Duration) {
	results = make([]float64, b.seeds)
	if b.err != nil {
		return results, 0
	}
	errs, times := make([]error, b.seeds), make([]time.Duration, b.seeds)
	parallel.Each(runtime.GOMAXPROCS(0), b.seeds, func(i int) {
		start := time.Now()
		results[i], errs[i] = measure(uint64(i))
		times[i] = time.Since(start)
	})
	for _, t := range times {
		spent += t
	}
	b.err = cmp.Or(errs...)
	return results, spent
}

// draw writes a chart to the file that was asked for, if any.
func (b *bench) draw(c chart.Chart) {
	if b.chart == "" || b.err != nil {
		return
	}
	var svg bytes.Buffer
	if b.err = c.WriteSVG(&svg); b.err == nil {
		b.err = os.WriteFile(b.chart, svg.Bytes(), 0o666)
	}
}

// A score is a mean over seeds.
type score struct {
	mean, standardError float64
	millis              float64 // per study
}

func (s score) String() string { return fmt.Sprintf("%.2f ± %.2f", s.mean, s.standardError) }

func meanOverSeeds(values []float64) (mean, standardError float64) {
	mean, stddev := floats.Moments(values)
	return mean, stddev / math.Sqrt(float64(max(len(values)-1, 1)))
}

// score returns that of each of a problem's figures.
func (b *bench) score(p problems.Problem, c problems.Contender) (all []score) {
	figures := make([][]float64, b.seeds)
	_, spent := b.each(func(seed uint64) (_ float64, err error) {
		figures[seed], err = p.Run(b.ctx, c, seed)
		return 0, err
	})
	if b.err != nil {
		return make([]score, maxFigures)
	}
	for k := range figures[0] {
		var values []float64
		for _, f := range figures {
			values = append(values, f[k])
		}
		mean, standardError := meanOverSeeds(values)
		all = append(all, score{mean, standardError, 1e3 * spent.Seconds() / float64(b.seeds)})
	}
	return all
}

// maxFigures is the most that any problem has: one for each trial.
const maxFigures = peerTrials

// scores returns each problem's scores, and then their means.
func scores[P problems.Problem](b *bench, list []P, c problems.Contender) (all [][]score) {
	for _, p := range list {
		all = append(all, b.score(p, c))
	}
	return append(all, means(all))
}

func means(rows [][]score) []score {
	total, n := make([]score, maxFigures), float64(len(rows))
	for _, row := range rows {
		total = total[:len(row)]
		for k, s := range row {
			total[k] = score{total[k].mean + s.mean/n, math.Hypot(total[k].standardError, s.standardError/n), total[k].millis + s.millis/n}
		}
	}
	return total
}

// labels names the rows that go with scores, and marks the problems that are held out.
func labels[P problems.Problem](list []P) (names []string) {
	for _, p := range list {
		if names = append(names, p.String()); problems.HeldOut(p) {
			names[len(names)-1] += " †"
		}
	}
	return append(names, "mean")
}
