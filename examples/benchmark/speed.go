package main

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/bopro-go/bopro/internal/bench/workload"
	"github.com/bopro-go/bopro/internal/chart"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/linalg"
)

// speedTable says in a few lines how fast this machine is, with one thread and with all.
func speedTable(b *bench) chart.Table {
	threads := runtime.GOMAXPROCS(0)
	machine := fmt.Sprintf("%s/%s, %s kernels, %s", runtime.GOOS, runtime.GOARCH, simd.Name(), runtime.Version())
	t := newTable(machine, "1 thread, ms", fmt.Sprintf("%d threads, ms", threads))
	for _, n := range []int{200, 1000} {
		addRow(&t, fmt.Sprint("Cholesky, n = ", chart.Count(n)), fmt.Sprintf("%.3f", b.cholesky(n)), "")
	}
	for _, c := range workload.Loads {
		if c.Results >= 1_000_000 || c.Goals+c.Related > 0 { // they would take minutes
			continue
		}
		var millis [2]float64
		seeds := min(b.seeds, 4)
		for run := 0; run < 2*seeds && b.err == nil; run++ {
			var cost workload.Cost
			c.Threads = []int{1, threads}[run%2]
			cost, b.err = c.Measure(b.ctx, uint64(run/2))
			millis[run%2] += 1e3 * cost.Mean.Seconds() / float64(seeds)
		}
		addRow(&t, "Ask and tell, "+c.Name, fmt.Sprintf("%.2f", millis[0]), fmt.Sprintf("%.2f", millis[1]))
	}
	return t
}

// cholesky returns the milliseconds of the fastest of several factorisations.
func (b *bench) cholesky(n int) float64 {
	a, fastest := make([]float64, n*n), math.Inf(1)
	for i := range a {
		a[i] = math.Exp(-math.Abs(float64(i/n-i%n)) / 50)
	}
	var factor linalg.Cholesky
	for range 40 {
		start := time.Now()
		b.err = cmp.Or(b.err, factor.Factorize(a, n))
		fastest = min(fastest, 1e3*time.Since(start).Seconds())
	}
	return fastest
}
