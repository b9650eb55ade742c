package bo_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

func ExampleOptimize() {
	space := bo.Space{bo.Int("depth", 1, 6), bo.Choice("codec", "zstd", "lz4")}
	cost := func(_ context.Context, p bo.Point) (float64, error) {
		seconds := 1 + math.Abs(float64(p.Int("depth")-4))
		if p.Choice("codec") == "lz4" {
			seconds *= 1.5
		}
		return seconds, nil
	}
	best, err := bo.Optimize(context.Background(), space, cost, bo.Options{Budget: 20, Workers: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Point, "takes", best.Value)
	// Output: depth=4 codec=zstd takes 1
}

func ExampleOptimizer_Ask() {
	opt, err := bo.New(bo.Space{bo.Float("dose", 0.1, 0.7).Step(0.2)}, bo.Options{Maximize: true})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	for {
		trial, err := opt.Ask(context.Background())
		if errors.Is(err, bo.ErrExhausted) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		if dose := trial.Point.Float("dose"); dose > 0.6 {
			err = opt.Fail(trial.ID, errors.New("the culture died"))
		} else {
			err = opt.Tell(trial.ID, 100*dose)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	best, _ := opt.Best()
	fmt.Println(best.Point, "of", len(opt.Trials()), "trials")
	// Output: dose=0.5 of 4 trials
}

func ExampleParam_When() {
	space := bo.Space{
		bo.Choice("model", "tree", "net"),
		bo.Int("depth", 1, 12).When("model", "tree"),
		bo.Float("rate", 1e-5, 1).Log().When("model", "net"),
	}
	p, err := space.Point(map[string]any{"model": "net", "rate": 0.01})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p)
	fmt.Println(p.Has("depth"), p.Has("rate"))
	// Output:
	// model=net rate=0.01
	// false true
}

func ExampleLinear() {
	// Readers and writers share seven threads.
	space := bo.Space{bo.Int("readers", 1, 16), bo.Int("writers", 1, 16)}
	threads := bo.Linear{Weights: map[string]float64{"readers": 1, "writers": 1}, Max: 7}
	throughput := func(_ context.Context, p bo.Point) (float64, error) {
		return min(3*p.Float("readers"), 4*p.Float("writers")), nil
	}
	opts := bo.Options{Budget: 30, Maximize: true, Linear: []bo.Linear{threads}}
	best, err := bo.Optimize(context.Background(), space, throughput, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Point)
	// Output: readers=4 writers=3
}

// cacheTest measures latency, under a limit of 300 MB on memory.
type cacheTest struct{}

func (cacheTest) Evaluate(_ context.Context, p bo.Point) (bo.Outcome, error) {
	latency, memory := 1000/p.Float("cache"), 40+p.Float("cache")
	return bo.Outcome{Value: latency, Constraints: []float64{memory - 300}}, nil
}

func ExampleEvaluator() {
	opt, err := bo.New(bo.Space{bo.Levels("cache", 64, 128, 256, 512)}, bo.Options{Budget: 4})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	best, err := opt.Run(context.Background(), cacheTest{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Point, best.Constraints)
	// Output: cache=256 [-4]
}

func Example_resume() {
	dir, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	for _, budget := range []int{5, 8} {
		evaluations := 0
		square := func(_ context.Context, p bo.Point) (float64, error) {
			evaluations++
			return p.Float("x") * p.Float("x"), nil
		}
		opts := bo.Options{Budget: budget, Journal: filepath.Join(dir, "study.jsonl")}
		if _, err := bo.Optimize(context.Background(), bo.Space{bo.Float("x", -1, 1)}, square, opts); err != nil {
			log.Fatal(err)
		}
		fmt.Println("budget", budget, "took", evaluations, "evaluations")
	}
	// Output:
	// budget 5 took 5 evaluations
	// budget 8 took 3 evaluations
}

func ExampleOptimizer_ImportCSV() {
	opt, err := bo.New(bo.Space{bo.Float("temp", 20, 90), bo.Bool("stirred")}, bo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer opt.Close()
	const sheet = "Last week's runs\n\nTemp;Stirred;Value\n37,5;TRUE;0,82\n60;FALSE;NaN\n"
	if _, err := opt.ImportCSV(strings.NewReader(sheet)); err != nil {
		log.Fatal(err)
	}
	if err := opt.WriteCSV(os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// id,state,value,temp,stirred,error
	// 0,done,0.82,37.5,true,
	// 1,failed,,60,false,the value is NaN
}
