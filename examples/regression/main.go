// Regression fits a product of experts to 100,000 noisy points, and checks it on fresh ones.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"time"

	"github.com/bopro-go/bopro/poe"
)

const noise = 0.1

func terrain(u, v float64) float64 { return math.Sin(9*u)*math.Cos(7*v) + math.Sin(20*u*v)/2 }

// sample returns n points of the unit square, one after the other, and a noisy height for each.
func sample(n int, rng *rand.Rand) (x, y []float64) {
	for range n {
		u, v := rng.Float64(), rng.Float64()
		x, y = append(x, u, v), append(y, terrain(u, v)+noise*rng.NormFloat64())
	}
	return x, y
}

// regress learns from n points. It returns the root mean square error against the true terrain,
// and the share of fresh observations inside their 95% intervals.
func regress(ctx context.Context, n int) (rmse, covered float64, err error) {
	const fresh = 1000
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := sample(n, rng)
	var model poe.Model
	if err := model.Fit(ctx, x, y); err != nil {
		return 0, 0, err
	}

	x, y = sample(fresh, rng)
	mean, variance := make([]float64, fresh), make([]float64, fresh)
	model.Predict(mean, variance, x)
	for i := range y {
		rmse += math.Pow(mean[i]-terrain(x[2*i], x[2*i+1]), 2)
		if math.Abs(y[i]-mean[i]) <= 1.96*math.Sqrt(variance[i]+model.Noise()) {
			covered++
		}
	}
	return math.Sqrt(rmse / fresh), covered / fresh, nil
}

func main() {
	n := flag.Int("points", 100_000, "how many points to learn from")
	flag.Parse()
	start := time.Now()
	rmse, covered, err := regress(context.Background(), *n)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d points with noise %v, in %.1f s\n", *n, noise, time.Since(start).Seconds())
	fmt.Printf("error %.4f; 95%% intervals cover %.1f%% of fresh observations\n", rmse, 100*covered)
}
