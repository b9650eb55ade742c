package bo_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/workload"
	"github.com/bopro-go/bopro/testfunc"
)

func function(t testing.TB, name string) testfunc.Function {
	f, err := testfunc.ByName(name)
	check(t, err)
	return f
}

// withResults returns a study, by default on one thread, that holds n results at uniform points.
func withResults(t testing.TB, f testfunc.Function, n int, opts bo.Options) *bo.Optimizer {
	opts.Threads = max(opts.Threads, 1)
	o, err := workload.Study(f, n, opts)
	check(t, err)
	return o
}

func playBatch(t testing.TB, o *bo.Optimizer, f testfunc.Function, size int) {
	check(t, workload.Round(t.Context(), o, f, size))
}

// timeRounds times ask-and-tell rounds after a study's first. It starts a new study every so many
// rounds, so that the history stays near its size.
func timeRounds(b *testing.B, f testfunc.Function, start func(seed uint64) *bo.Optimizer, rounds, batch int) {
	var o *bo.Optimizer
	for i := range b.N {
		if i%rounds == 0 {
			b.StopTimer()
			o = start(uint64(i / rounds))
			playBatch(b, o, f, batch)
			b.StartTimer()
		}
		playBatch(b, o, f, batch)
	}
}

// BenchmarkPaperRound partitions, fits, scores and chooses, with 720 to 780 results.
func BenchmarkPaperRound(b *testing.B) {
	plan, err := bo.Variant("pro-bt-ent-c-lcb")
	check(b, err)
	for _, name := range []string{"ackley-15", "levy-15", "rastrigin-15", "rosenbrock-15"} {
		b.Run(name, func(b *testing.B) {
			f := function(b, name).Noisy(0.5, rand.New(rand.NewPCG(1, 1)))
			timeRounds(b, f, func(seed uint64) *bo.Optimizer {
				return withResults(b, f, 705, bo.Options{Seed: seed, Strategy: plan})
			}, 5, 15)
		})
	}
}

// BenchmarkAsk times the default's ask and tell, refits included, as the history grows by a fifth
// or by 500 results. It also reports the live heap.
func BenchmarkAsk(b *testing.B) {
	f := benchmarkFunction(b)
	for _, n := range []int{100, 1000, 10_000, 100_000} {
		b.Run(fmt.Sprint("results=", n), func(b *testing.B) {
			var o *bo.Optimizer
			timeRounds(b, f, func(seed uint64) *bo.Optimizer {
				o = withResults(b, f, n, bo.Options{Seed: seed})
				return o
			}, min(n/5, 500), 1)
			b.StopTimer()
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			runtime.KeepAlive(o)
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "heap-MB")
		})
	}
}

// BenchmarkFirstAsk times the default's first ask after the results were added.
func BenchmarkFirstAsk(b *testing.B) {
	f := benchmarkFunction(b)
	for _, n := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint("results=", n), func(b *testing.B) {
			for i := range b.N {
				b.StopTimer()
				o := withResults(b, f, n, bo.Options{Seed: uint64(i)})
				b.StartTimer()
				askOne(b, o)
			}
		})
	}
}

func benchmarkFunction(b *testing.B) testfunc.Function {
	rng := rand.New(rand.NewPCG(1, 1))
	return function(b, "rastrigin-10").Shifted(rng).Rotated(rng)
}
