package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/poe"
)

type regressor struct {
	name  string
	model problems.Regressor
}

func products() []regressor {
	return []regressor{
		{"`poe`", &poe.Model{Options: poe.Options{Threads: 1}}},
		{"Plain product", &poe.Model{Options: poe.Options{Threads: 1, ExpertSize: 200}}},
	}
}

func regressionTable(b *bench) chart.Table {
	return accuracyTable(b, products(), (*problems.RegressionSet).Folds)
}

func fewRowsTable(b *bench) chart.Table {
	return accuracyTable(b, append(products(), regressor{"`gp`", new(gp.Model)}), (*problems.RegressionSet).FewRows)
}

// accuracyTable gives the error and the loss on each measured set. The mean of the errors is geometric.
func accuracyTable(b *bench, regressors []regressor, split func(*problems.RegressionSet) []problems.Split) chart.Table {
	var sets []problems.RegressionSet
	sets, b.err = problems.LoadRegressionSets(b.data)
	var names []string
	rows := make([][]string, len(sets))
	for i, s := range sets {
		rows[i] = []string{s.Name}
	}
	mean, coverage, seconds := []string{"**mean**"}, []string{"Coverage"}, []string{"Seconds in all"}
	for _, r := range regressors {
		var total problems.Accuracy
		for i := 0; i < len(sets) && b.err == nil; i++ {
			var a problems.Accuracy
			a, b.err = sets[i].Measure(b.ctx, r.model, split(&sets[i]))
			rows[i] = append(rows[i], fmt.Sprintf("%.3f / %.2f", a.Error, a.Loss))
			total = problems.Accuracy{Error: total.Error + math.Log(a.Error), Loss: total.Loss + a.Loss, Coverage: total.Coverage + a.Coverage, Seconds: total.Seconds + a.Seconds}
		}
		n := float64(len(sets))
		names, mean = append(names, r.name), append(mean, fmt.Sprintf("%.3f / %.2f", math.Exp(total.Error/n), total.Loss/n))
		coverage, seconds = append(coverage, fmt.Sprintf("%.3f", total.Coverage/n)), append(seconds, fmt.Sprintf("%.3g", total.Seconds))
	}
	t := newTable("Set", names...)
	for _, row := range append(rows, mean, coverage, seconds) {
		addRow(&t, row...)
	}
	return t
}

// regressionScaleTable fits poe to ever more rows of a known function, with one thread and with two.
func regressionScaleTable(b *bench) chart.Table {
	t := newTable("Rows", "Error", "Fit, s", "A prediction, µs", "Live heap, MB", "Two threads: fit", "Two threads: prediction")
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		one, two := measureRegression(b, n, 1), measureRegression(b, n, 2)
		addRow(&t, chart.Count(n), fmt.Sprintf("%.3f", one.error), fmt.Sprintf("%.2f", one.fit), fmt.Sprintf("%.0f", 1e6*one.prediction),
			fmt.Sprintf("%.0f", one.heap), fmt.Sprintf("%.1f×", one.fit/two.fit), fmt.Sprintf("%.1f×", one.prediction/two.prediction))
	}
	return t
}

// A regressionCost has times in seconds, and the heap in MB.
type regressionCost struct{ error, fit, prediction, heap float64 }

// measureRegression fits n noisy rows, and predicts the function at 10,000 fresh points in one call.
func measureRegression(b *bench, n, threads int) (c regressionCost) {
	if b.err != nil {
		return c
	}
	const fresh = 10_000
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := problems.Ridges(n, 0.1, rng)
	at, truth := problems.Ridges(fresh, 0, rng)
	model, start := &poe.Model{Options: poe.Options{Threads: threads}}, time.Now()
	if b.err = model.Fit(b.ctx, x, y); b.err != nil {
		return c
	}
	c.fit, start = time.Since(start).Seconds(), time.Now()
	mean := make([]float64, fresh)
	model.Predict(mean, make([]float64, fresh), at)
	c.prediction, c.error = time.Since(start).Seconds()/fresh, math.Sqrt(floats.SquaredDistance(mean, truth)/fresh)
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	runtime.KeepAlive(model)
	c.heap = float64(memory.HeapAlloc) / 1e6
	return c
}
