// Quickstart minimises the Branin function, whose lowest value is 0.397887.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/bopro-go/bopro/bo"
)

func branin(_ context.Context, p bo.Point) (float64, error) {
	x, y := p.Float("x"), p.Float("y")
	valley := y - 5.1*x*x/(4*math.Pi*math.Pi) + 5*x/math.Pi - 6
	return valley*valley + 10*(1-1/(8*math.Pi))*math.Cos(x) + 10, nil
}

func main() {
	space := bo.Space{bo.Float("x", -5, 10), bo.Float("y", 0, 15)}
	best, err := bo.Optimize(context.Background(), space, branin, bo.Options{
		Budget:  50,
		OnTrial: func(t bo.Trial) { fmt.Printf("trial %2d: %10.6f\n", t.ID, t.Value) },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("best: %.6f at %v\n", best.Value, best.Point)
}
