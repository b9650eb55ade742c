package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/bench/problems"
	"github.com/bopro-go/bopro/internal/bench/workload"
	"github.com/bopro-go/bopro/internal/chart"
)

// A cost is what a study takes once it holds many results.
type cost struct{ firstAsk, round, heap float64 } // ms, ms and MB

// scaleTable times one study at a time, on one thread.
func scaleTable(b *bench) chart.Table {
	t := newTable("Results", "Ask and tell, ms", "First ask, ms", "Live heap, MB")
	line := chart.Line{Markers: true}
	for _, n := range []int{100, 300, 1000, 3000, 10_000, 30_000, 100_000} {
		var mean cost
		for seed := 0; seed < b.seeds && b.err == nil; seed++ {
			var c cost
			c, b.err = measureCost(b.ctx, n, uint64(seed))
			share := 1 / float64(b.seeds)
			mean = cost{mean.firstAsk + share*c.firstAsk, mean.round + share*c.round, max(mean.heap, c.heap)}
		}
		addRow(&t, chart.Count(n), fmt.Sprintf("%.2f", mean.round), fmt.Sprintf("%.0f", mean.firstAsk), fmt.Sprintf("%.0f", mean.heap))
		line.X, line.Y = append(line.X, float64(n)), append(line.Y, mean.round)
	}
	b.draw(chart.Chart{
		Title: "One ask and tell, with 10 floats on one thread", Layers: []chart.Layer{line}, Height: 200,
		X: chart.Axis{Label: "results so far", Log: true}, Y: chart.Axis{Label: "milliseconds", Max: 1.2 * slices.Max(line.Y)},
	})
	return t
}

// measureCost adds n uniform results, and then lets the history grow by a fifth, or by 500.
func measureCost(ctx context.Context, n int, seed uint64) (c cost, err error) {
	f, err := problems.Rotated("rastrigin-10", 0, 1, 0).Instance(rand.New(rand.NewPCG(seed, 2)))
	if err != nil {
		return c, err
	}
	o, err := workload.Study(f, n, bo.Options{Seed: seed, Threads: 1})
	if err != nil {
		return c, err
	}
	defer o.Close()
	timed := func(rounds int) float64 {
		start := time.Now()
		for i := 0; i < rounds && err == nil; i++ {
			err = workload.Round(ctx, o, f, 1)
		}
		return 1e3 * time.Since(start).Seconds() / float64(rounds)
	}
	c.firstAsk = timed(1)
	c.round = timed(min(n/5, 500))
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	c.heap = float64(memory.HeapAlloc) / 1e6
	return c, err
}
