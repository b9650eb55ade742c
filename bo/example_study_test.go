package bo_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/bopro-go/bopro/bo"
)

func ExampleOptimizer_Front() {
	opt, err := bo.New(bo.Space{bo.Int("level", 1, 3), bo.Bool("verify")}, bo.Options{
		Budget: 6,
		Goals:  []bo.Goal{{Name: "seconds"}, {Name: "ratio", Maximize: true}},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	compress := func(_ context.Context, p bo.Point) (values, constraints []float64, err error) {
		level := p.Float("level")
		seconds, ratio := level*level, 8-6/level
		if p.Bool("verify") {
			seconds++
		}
		return []float64{seconds, ratio}, nil, nil
	}
	best, err := opt.Run(context.Background(), bo.Objectives(compress))
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range opt.Front() {
		fmt.Println(t.Point, t.Values)
	}
	fmt.Println("compromise:", best.Point)
	// Output:
	// level=1 verify=false [1 2]
	// level=2 verify=false [4 5]
	// level=3 verify=false [9 6]
	// compromise: level=2 verify=false
}

func ExampleOptions_noisy() {
	rng := rand.New(rand.NewPCG(1, 2))
	timing := func(_ context.Context, p bo.Point) (float64, error) {
		seconds := map[string]float64{"map": 12, "slice": 10, "tree": 15}[p.Choice("index")]
		return seconds + 0.3*rng.NormFloat64(), nil
	}
	// Three points share the twenty readings.
	space := bo.Space{bo.Choice("index", "map", "slice", "tree")}
	best, err := bo.Optimize(context.Background(), space, timing, bo.Options{Budget: 20, Noisy: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Point)
	// Output: index=slice
}

func ExampleOptions_related() {
	space := bo.Space{bo.Levels("block", 16, 32, 64, 128, 256)}
	tune := func(slowness float64, related ...[]bo.Trial) *bo.Optimizer {
		opt, err := bo.New(space, bo.Options{Budget: 5, Related: related})
		if err != nil {
			log.Fatal(err)
		}
		defer opt.Close()
		best, err := opt.Run(context.Background(), bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
			return slowness * (1 + math.Abs(math.Log2(p.Float("block")/64))), nil
		}))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(best.Point, "takes", best.Value)
		return opt
	}
	fast := tune(1)
	tune(40, fast.Trials()) // the fast machine's results are hints, and none of them can be the best
	// Output:
	// block=64 takes 1
	// block=64 takes 40
}

func ExampleOptions_giveUp() {
	broken := func(context.Context, bo.Point) (float64, error) { return 0, errors.New("no such program") }
	_, err := bo.Optimize(context.Background(), bo.Space{bo.Float("x", 0, 1)}, broken, bo.Options{Budget: 100, GiveUp: 3})
	fmt.Println(err)
	// Output: bo: the first 3 evaluations all failed; the first cause: no such program
}

func ExampleProgress() {
	space := bo.Space{bo.Float("drop", 0, 1)}
	opt, err := bo.New(space, bo.Options{Budget: 11})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	// Ten fair settings, and then a bad one.
	for _, drop := range []float64{0.3, 0.28, 0.26, 0.24, 0.22, 0.2, 0.18, 0.16, 0.14, 0.12, 0.9} {
		p, err := space.Point(map[string]any{"drop": drop})
		if err := errors.Join(err, opt.Enqueue(p)); err != nil {
			log.Fatal(err)
		}
	}
	train := func(ctx context.Context, p bo.Point) (loss float64, err error) {
		for epoch := 1; epoch <= 50; epoch++ {
			loss = p.Float("drop") + 1/float64(epoch)
			if err := bo.Progress(ctx, epoch, loss); err != nil {
				return 0, err
			}
		}
		return loss, nil
	}
	if _, err := opt.Run(context.Background(), bo.Objective(train)); err != nil {
		log.Fatal(err)
	}
	for _, t := range opt.Trials()[9:] {
		fmt.Println(t.Point, t.State)
	}
	// Output:
	// drop=0.12 done
	// drop=0.9 stopped
}

func ExampleOptimizer_Enqueue() {
	space := bo.Space{bo.Int("threads", 1, 64)}
	opt, err := bo.New(space, bo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	hunch, err := space.Point(map[string]any{"threads": 12})
	if err != nil {
		log.Fatal(err)
	}
	if err := opt.Enqueue(hunch); err != nil {
		log.Fatal(err)
	}
	trial, err := opt.Ask(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(trial.Point)
	// Output: threads=12
}

func ExampleOptimizer_Retract() {
	opt, err := bo.New(bo.Space{bo.Float("dose", 0, 1)}, bo.Options{Maximize: true})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	trial, err := opt.Ask(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	if err := opt.Tell(trial.ID, 825); err != nil { // the decimal point was forgotten
		log.Fatal(err)
	}
	if err := opt.Retract(trial.ID); err != nil {
		log.Fatal(err)
	}
	if err := opt.Tell(trial.ID, 82.5); err != nil {
		log.Fatal(err)
	}
	best, _ := opt.Best()
	fmt.Println(best.Value)
	// Output: 82.5
}

func ExampleRead() {
	dir, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	journal := filepath.Join(dir, "study.jsonl")
	running, err := bo.New(bo.Space{bo.Float("x", 0, 1)}, bo.Options{Journal: journal})
	if err != nil {
		log.Fatal(err)
	}
	defer running.Close()
	trials, err := running.AskBatch(context.Background(), 2)
	if err != nil {
		log.Fatal(err)
	}
	if err := running.Tell(trials[0].ID, 4.5); err != nil {
		log.Fatal(err)
	}

	// This could be another program, which knows only the file's name.
	snapshot, err := bo.Read(journal)
	if err != nil {
		log.Fatal(err)
	}
	for _, t := range snapshot.Trials() {
		fmt.Println(t.ID, t.State)
	}
	// Output:
	// 0 done
	// 1 pending
}
