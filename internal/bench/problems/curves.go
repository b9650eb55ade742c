package problems

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// curveBudget is what a study may spend, in runs of mean length.
const curveBudget = 20

// A curveEntry describes a CSV file with a training run in each row: its parameters, and then its
// metric after each step until it ended.
type curveEntry struct {
	Name   string
	Params []string
	Metric Goal
	Steps  int
}

// Curves is a set of whole learning curves, in which lower is better.
type Curves struct {
	Name  string
	Runs  [][]float64
	Whole bool // no run reports its progress, so none is stopped
}

func (p Curves) String() string { return p.Name }

// ReadCurves reads the sets in a folder of data.
func ReadCurves(data string) (sets []Curves, err error) {
	folder := filepath.Join(data, "curves")
	entries, err := readIndex[curveEntry](folder)
	for i := 0; i < len(entries) && err == nil; i++ {
		sets = append(sets, Curves{Name: entries[i].Name})
		sets[i].Runs, err = readRuns(folder, entries[i])
	}
	return sets, err
}

func readRuns(folder string, e curveEntry) ([][]float64, error) {
	rows, err := readRows(folder, e.Name, len(e.Params)+e.Steps)
	if err != nil {
		return nil, err
	}
	set := make([][]float64, len(rows))
	for i, row := range rows {
		for _, cell := range row[len(e.Params):] {
			if cell == "" {
				break
			}
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil || !floats.Finite(value) {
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

// Run takes the runs in a random order, so that only the stopping rule is judged, until the
// budget of steps is spent. A run scores its best value, and the study the best run that ended.
func (p Curves) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	set := p.Runs
	space := bo.Space{bo.Int("run", 0, len(set)-1)}
	o, err := bo.New(space, c.options(seed, 0))
	if err != nil {
		return nil, err
	}
	defer o.Close()
	steps, best := curveBudget*len(slices.Concat(set...))/len(set), math.Inf(1)
	for _, i := range rand.New(rand.NewPCG(seed, 1<<41)).Perm(len(set)) {
		point, err := space.Point(map[string]any{"run": i})
		if err == nil {
			err = o.Enqueue(point)
		}
		if err != nil {
			return nil, err
		}
		trial, err := o.Ask(ctx)
		if err != nil {
			return nil, err
		}
		for step := 1; step <= len(set[i]) && steps > 0 && err == nil; step++ {
			if steps--; step == len(set[i]) {
				best, err = min(best, slices.Min(set[i])), o.Tell(trial.ID, slices.Min(set[i]))
			} else if !p.Whole {
				err = o.Progress(trial.ID, step, set[i][step-1])
			}
		}
		if err != nil && !errors.Is(err, bo.ErrStopped) {
			return nil, err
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
	return []float64{math.Log(rank)}, nil
}
