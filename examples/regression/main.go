// Regression shows the life of a model in a service. It fits a product of experts to 100,000 noisy points,
// predicts with intervals, adds readings from a new region one by one, saves the model, and loads it again.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/bopro-go/bopro/poe"
)

const noise = 0.1

func terrain(u, v float64) float64 { return math.Sin(9*u)*math.Cos(7*v) + math.Sin(20*u*v)/2 }

// A region is a strip of the terrain, from u to u + width.
type region struct{ u, width float64 }

var surveyed, beyond = region{0, 1}, region{1, 0.25}

// sample returns n points of the region, one after the other, and a noisy height for each.
func (r region) sample(n int, rng *rand.Rand) (x, y []float64) {
	for range n {
		u, v := r.u+r.width*rng.Float64(), rng.Float64()
		x, y = append(x, u, v), append(y, terrain(u, v)+noise*rng.NormFloat64())
	}
	return x, y
}

// A grade has the root mean square error against the true terrain, and the share of fresh readings
// inside their 95% intervals.
type grade struct{ rmse, covered float64 }

func (g grade) String() string {
	return fmt.Sprintf("error %.4f; 95%% intervals cover %.1f%% of fresh readings", g.rmse, 100*g.covered)
}

func (r region) grade(model *poe.Model) (g grade) {
	const fresh = 1000
	x, y := r.sample(fresh, rand.New(rand.NewPCG(3, 4)))
	mean, variance := make([]float64, fresh), make([]float64, fresh)
	model.PredictReading(mean, variance, x)
	for i := range y {
		g.rmse += math.Pow(mean[i]-terrain(x[2*i], x[2*i+1]), 2)
		if math.Abs(y[i]-mean[i]) <= 1.96*math.Sqrt(variance[i]) {
			g.covered++
		}
	}
	return grade{math.Sqrt(g.rmse / fresh), g.covered / fresh}
}

// learn fits n points, adds more, and saves the model in a file.
func learn(ctx context.Context, n int, file string, out io.Writer) (*poe.Model, error) {
	rng, start := rand.New(rand.NewPCG(1, 2)), time.Now()
	x, y := surveyed.sample(n, rng)
	model := new(poe.Model)
	if err := model.Fit(ctx, x, y); err != nil {
		return nil, err
	}
	fmt.Fprintf(out, "fitted %d points with noise %v, in %.1f s\n", n, noise, time.Since(start).Seconds())
	fmt.Fprintln(out, "  in their region:", surveyed.grade(model))
	fmt.Fprintln(out, "  beyond it:      ", beyond.grade(model))

	x, y = beyond.sample(2000, rng)
	for i := range y {
		if err := model.Add(x[2*i:2*i+2], y[i]); err != nil {
			return nil, err
		}
	}
	fmt.Fprintf(out, "added %d points beyond it, one by one\n", len(y))
	fmt.Fprintln(out, "  there:          ", beyond.grade(model))

	data, err := model.MarshalBinary()
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(out, "saved %d rows in %d bytes\n", model.Len(), len(data))
	return model, os.WriteFile(file, data, 0o666)
}

// restart loads the model, as a new process would, and answers a question.
func restart(file string, out io.Writer) (*poe.Model, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	model := new(poe.Model)
	if err := model.UnmarshalBinary(data); err != nil {
		return nil, err
	}
	mean, variance := make([]float64, 1), make([]float64, 1)
	model.Predict(mean, variance, []float64{1.1, 0.5})
	fmt.Fprintf(out, "loaded it: the height at (1.1, 0.5) is %.3f ± %.3f, and truly %.3f\n", mean[0], 1.96*math.Sqrt(variance[0]), terrain(1.1, 0.5))
	return model, nil
}

func run(n int) error {
	folder, err := os.MkdirTemp("", "regression")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	file := filepath.Join(folder, "terrain.model")
	if _, err = learn(context.Background(), n, file, os.Stdout); err == nil {
		_, err = restart(file, os.Stdout)
	}
	return err
}

func main() {
	n := flag.Int("points", 100_000, "how many points to learn from")
	flag.Parse()
	if err := run(*n); err != nil {
		log.Fatal(err)
	}
}
