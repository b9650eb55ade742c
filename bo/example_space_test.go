package bo_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bopro-go/bopro/bo"
)

func ExampleParam_Default() {
	space := bo.Space{
		bo.Choice("codec", "gzip", "zstd", "xz").Default("gzip"),
		bo.Int("level", 1, 9).Default(6),
	}
	opt, err := bo.New(space, bo.Options{})
	if err != nil {
		log.Fatal(err)
	}
	first, err := opt.Ask(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("first:", first.Point)

	// A result from before the level was tuned ran with its default.
	earlier, err := space.Point(map[string]any{"codec": "xz"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("earlier:", earlier)
	// Output:
	// first: codec=gzip level=6
	// earlier: codec=xz level=6
}

// Only some machines can be rented, so the study is held to a pool of them.
func ExampleOptions_pool() {
	space := bo.Space{bo.Int("cores", 2, 64).Log(), bo.Float("memory", 2, 512).Log()}
	var machines []bo.Point
	for _, m := range [][2]float64{{2, 3.75}, {4, 15}, {8, 7.5}, {16, 61}, {32, 60}, {64, 488}} {
		p, err := space.Point(map[string]any{"cores": m[0], "memory": m[1]})
		if err != nil {
			log.Fatal(err)
		}
		machines = append(machines, p)
	}
	cost := func(_ context.Context, p bo.Point) (float64, error) {
		cores, memory := p.Float("cores"), p.Float("memory")
		hours := 1 + 40/cores + 100/memory
		return hours * (1 + 0.04*cores + 0.005*memory), nil
	}
	best, err := bo.Optimize(context.Background(), space, cost, bo.Options{Pool: machines, Budget: 10})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Point)
	// Output: cores=16 memory=61
}
