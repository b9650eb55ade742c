// Compress tunes a parallel gzip pipeline for speed, under a limit on the size
// of its output. It works on the file you name, or else on a made-up server log.
//
// The size is known only after a run, so it is an outcome constraint. The speed
// is a noisy measurement, so the answer comes from Recommend rather than Best.
//
// With -front, speed and size are two goals, and it prints the whole trade.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"runtime"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// A benchmark is a [bo.Evaluator] that times pipelines on its data.
type benchmark struct {
	data  []byte
	limit float64 // on the output, in bytes
}

func pipelines() bo.Space {
	return bo.Space{
		bo.Int("level", 1, 9),
		bo.Int("block_kib", 4, 4096).Log(),
		bo.Int("workers", 1, 2*runtime.GOMAXPROCS(0)),
	}
}

func pipelineAt(p bo.Point) pipeline {
	return pipeline{level: p.Int("level"), blockSize: p.Int("block_kib") << 10, workers: p.Int("workers")}
}

// measure returns a pipeline's speed in MB/s, and the size of its output in bytes.
func measure(p bo.Point, data []byte) (speed, size float64, err error) {
	start := time.Now()
	out, err := pipelineAt(p).compress(data)
	elapsed := max(time.Since(start), time.Microsecond) // a coarse clock can show zero
	return float64(len(data)) / 1e6 / elapsed.Seconds(), float64(len(out)), err
}

// Evaluate returns the speed, and the share by which the output is over the limit.
func (b benchmark) Evaluate(_ context.Context, p bo.Point) (bo.Outcome, error) {
	speed, size, err := measure(p, b.data)
	return bo.Outcome{Value: speed, Constraints: []float64{size/b.limit - 1}}, err
}

var errEmpty = errors.New("the input is empty")

// tune returns the fastest pipeline whose output is at most slack percent larger
// than that of plain gzip.
func tune(ctx context.Context, w io.Writer, data []byte, slack float64, budget int) (pipeline, error) {
	if len(data) == 0 {
		return pipeline{}, errEmpty
	}
	plain, err := pipeline{level: 6, blockSize: len(data), workers: 1}.compress(data)
	if err != nil {
		return pipeline{}, err
	}
	b := benchmark{data, float64(len(plain)) * (1 + slack/100)}
	fmt.Fprintf(w, "%d bytes; plain gzip gives %d, and the limit is %.0f\n", len(data), len(plain), b.limit)
	show := func(label string, t bo.Trial) {
		if t.State == bo.Done {
			fmt.Fprintf(w, "%s %6.1f MB/s, size %+5.1f%% of the limit, at %v\n", label, t.Value, 100*t.Constraints[0], t.Point)
		}
	}

	// Trials run one at a time: side by side they would slow each other.
	o, err := bo.New(pipelines(), bo.Options{
		Budget:   budget,
		Maximize: true,
		OnTrial:  func(t bo.Trial) { show(fmt.Sprintf("trial %2d:", t.ID), t) },
	})
	if err != nil {
		return pipeline{}, err
	}
	defer o.Close()
	if _, err := o.Run(ctx, b); err != nil {
		return pipeline{}, err
	}
	choice, err := o.Recommend(ctx)
	if err != nil {
		return pipeline{}, err
	}
	show("best:    ", choice)
	return pipelineAt(choice.Point), nil
}

func serverLog(size int) []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	paths := []string{"/", "/login", "/api/orders", "/api/users", "/static/app.js", "/search"}
	var text []byte
	for clock := 0.0; len(text) < size; clock += rng.ExpFloat64() {
		text = fmt.Appendf(text, "time=%.3f method=GET path=%s user=%d status=200 bytes=%d\n",
			clock, paths[rng.IntN(len(paths))], rng.IntN(500), int(2000*rng.ExpFloat64()))
	}
	return text
}

func main() {
	file := flag.String("file", "", "the `file` to compress (default: a made-up log of 4 MiB)")
	slack := flag.Float64("slack", 5, "how much larger than plain gzip's the output may be, in `percent`")
	budget := flag.Int("budget", 50, "pipelines to try")
	front := flag.Bool("front", false, "find the whole trade between speed and size, with no limit")
	page := flag.String("report", "", "with -front, draw the trade in this HTML `file`")
	flag.Parse()
	if *page != "" && !*front {
		log.Fatal("-report needs -front")
	}

	var data []byte
	var err error
	if *file == "" {
		data = serverLog(4 << 20)
	} else if data, err = os.ReadFile(*file); err != nil {
		log.Fatal(err)
	}
	if *front {
		err = trade(context.Background(), os.Stdout, data, *budget, *page)
	} else {
		_, err = tune(context.Background(), os.Stdout, data, *slack, *budget)
	}
	if err != nil {
		log.Fatal(err)
	}
}
