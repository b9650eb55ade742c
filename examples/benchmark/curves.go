package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/problems"
)

// curveBudget is what a study may spend, in runs of mean length.
const curveBudget = 20

// A curveEntry describes a CSV file with a training run in each row: its parameters, and then its
// metric after each step until it ended.
type curveEntry struct {
	Name   string
	Params []string
	Metric problems.Goal
	Steps  int
}

// A curveSet holds whole learning curves, in which lower is better.
type curveSet [][]float64

func readCurves(folder string, e curveEntry) (curveSet, error) {
	rows, err := problems.ReadRows(folder, e.Name, len(e.Params)+e.Steps)
	if err != nil {
		return nil, err
	}
	set := make(curveSet, len(rows))
	for i, row := range rows {
		for _, cell := range row[len(e.Params):] {
			if cell == "" {
				break
			}
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
				return nil, fmt.Errorf("%s, run %d: %q is not a finite number", e.Name, i+1, cell)
			}
			set[i] = append(set[i], e.Metric.Sign()*value)
		}
		if len(set[i]) == 0 {
			return nil, fmt.Errorf("%s, run %d: there are no steps", e.Name, i+1)
		}
	}
	return set, nil
}

// lnRank takes the runs in a random order, so that only the stopping rule is judged, until the
// budget of steps is spent. A run scores its best value, and the study the best run that ended.
func (set curveSet) lnRank(b *bench, seed uint64, reportProgress bool) (float64, error) {
	space := bo.Space{bo.Int("run", 0, len(set)-1)}
	o, err := bo.New(space, bo.Options{Seed: seed, Threads: 1})
	if err != nil {
		return 0, err
	}
	defer o.Close()
	steps, best := curveBudget*len(slices.Concat(set...))/len(set), math.Inf(1)
	for _, i := range rand.New(rand.NewPCG(seed, 1<<41)).Perm(len(set)) {
		point, err := space.Point(map[string]any{"run": i})
		if err == nil {
			err = o.Enqueue(point)
		}
		if err != nil {
			return 0, err
		}
		trial, err := o.Ask(b.ctx)
		if err != nil {
			return 0, err
		}
		for step := 1; step <= len(set[i]) && steps > 0 && err == nil; step++ {
			if steps--; step == len(set[i]) {
				best, err = min(best, slices.Min(set[i])), o.Tell(trial.ID, slices.Min(set[i]))
			} else if reportProgress {
				err = o.Progress(trial.ID, step, set[i][step-1])
			}
		}
		if err != nil && !errors.Is(err, bo.ErrStopped) {
			return 0, err
		}
		if steps == 0 {
			break
		}
	}
	rank := 1.0
	for _, curve := range set {
		if slices.Min(curve) < best {
			rank++
		}
	}
	return math.Log(rank), nil
}

// curvesTable sets early stopping beside never stopping, on the same orders of runs.
func curvesTable(b *bench) chart.Table {
	t := newTable("ln rank", "Progress", "never stopping")
	folder := filepath.Join(b.data, "curves")
	entries, err := problems.ReadIndex[curveEntry](folder)
	b.err = cmp.Or(b.err, err)
	var means [2]score
	for _, e := range entries {
		set, err := readCurves(folder, e)
		b.err = cmp.Or(b.err, err)
		row := []string{e.Name}
		for i, reportProgress := range []bool{true, false} {
			ranks, _ := b.each(func(seed uint64) (float64, error) { return set.lnRank(b, seed, reportProgress) })
			mean, stddev := dataset.Moments(ranks)
			s, n := score{mean: mean, standardError: stddev / math.Sqrt(float64(max(b.seeds-1, 1)))}, float64(len(entries))
			means[i].mean += s.mean / n
			means[i].standardError = math.Hypot(means[i].standardError, s.standardError/n)
			row = append(row, s.String())
		}
		addRow(&t, row...)
	}
	addRow(&t, "mean", means[0].String(), means[1].String())
	return t
}
