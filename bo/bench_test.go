package bo_test

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/bench/workload"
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

// BenchmarkRound reports the mean and the longest of the default's rounds of ask and tell, its first
// ask, and its live heap. An iteration is a whole study, so the time per operation means little.
// It has as many threads as the flag -cpu gives it.
func BenchmarkRound(b *testing.B) {
	for _, c := range workload.Loads {
		b.Run(c.Name, func(b *testing.B) {
			c.Threads = runtime.GOMAXPROCS(0)
			var mean, longest, first, heap float64
			for seed := range b.N {
				cost, err := c.Measure(b.Context(), uint64(seed))
				check(b, err)
				mean, first = mean+cost.Mean.Seconds()/float64(b.N), first+cost.First.Seconds()/float64(b.N)
				longest, heap = longest+cost.Longest.Seconds()/float64(b.N), max(heap, cost.Heap)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e3*mean, "round-ms")
			b.ReportMetric(1e3*longest, "longest-ms")
			b.ReportMetric(1e3*first, "first-ms")
			b.ReportMetric(heap/1e6, "heap-MB")
		})
	}
}
