// Loop builds a whole BO-pro-c search from the numerical packages alone, without package bo. Copy it when you want
// a sampler of your own: the model, the candidates and the score are each a few lines.
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/lhs"
	"github.com/bopro-go/bopro/partition"
	"github.com/bopro-go/bopro/poe"
	"github.com/bopro-go/bopro/sobol"
	"github.com/bopro-go/bopro/testfunc"
)

const (
	opening    = 20 // points before there is a model
	batch      = 4  // points in each round after that
	candidates = 1024
)

// score is this program's own: the logarithm of the expected improvement, less a penalty for the distance from the
// best point, as when large changes are risky. Higher is better.
func score(mean, variance, best float64, x, bestX []float64) float64 {
	penalty := 0.0
	for d := range x {
		penalty += math.Abs(x[d] - bestX[d])
	}
	return acq.LogEI(mean, variance, best) - penalty
}

// A search minimises over the unit cube.
type search struct {
	dim      int
	x, y     []float64 // the points so far, one after another, and their values
	model    poe.Model
	sequence *sobol.Sequence
	rng      *rand.Rand
}

func newSearch(dim int, seed uint64) (*search, error) {
	sequence, err := sobol.New(dim)
	// These options are the paper's: a ball tree of experts that all answer, entropy weights, and its calibration.
	options := poe.Options{ExpertSize: 50, Nearest: -1, Partition: partition.BallTree, Weights: poe.Entropy, Calibration: calibrate.Information}
	return &search{dim: dim, model: poe.Model{Options: options}, sequence: sequence, rng: rand.New(rand.NewPCG(seed, 0))}, err
}

// best returns the best point so far, and its value.
func (s *search) best() (x []float64, y float64) {
	i := slices.Index(s.y, slices.Min(s.y))
	return s.x[i*s.dim:][:s.dim], s.y[i]
}

// ask returns the next points to evaluate, one after another.
func (s *search) ask(ctx context.Context) (points []float64, err error) {
	if len(s.y) == 0 {
		points = make([]float64, opening*s.dim)
		lhs.Fill(points, s.dim, s.rng)
		return points, nil
	}
	if err := s.model.Refit(ctx, s.x, s.y); err != nil {
		return nil, err
	}
	defer s.model.ClearPending()
	bestX, best := s.best()
	x, mean, variance := make([]float64, candidates*s.dim), make([]float64, candidates), make([]float64, candidates)
	for range batch {
		s.sequence.Scramble(s.rng)
		s.sequence.Fill(x)
		s.model.Predict(mean, variance, x)
		chosen, highest := x[:s.dim], math.Inf(-1)
		for i := range candidates {
			point := x[i*s.dim:][:s.dim]
			if value := score(mean[i], variance[i], best, point, bestX); value > highest {
				chosen, highest = point, value
			}
		}
		s.model.AddPending(chosen) // so that the rest of the batch looks elsewhere
		points = append(points, chosen...)
	}
	return points, nil
}

// minimize runs a search of f until it has at least so many values.
func minimize(ctx context.Context, f func([]float64) float64, dim, budget int, seed uint64) (x []float64, y float64, err error) {
	s, err := newSearch(dim, seed)
	for err == nil && len(s.y) < budget {
		var points []float64
		points, err = s.ask(ctx)
		for point := range slices.Chunk(points, dim) {
			s.x, s.y = append(s.x, point...), append(s.y, f(point))
		}
	}
	if err != nil {
		return nil, 0, err
	}
	x, y = s.best()
	return x, y, nil
}

func main() {
	f, err := testfunc.ByName("hartmann-6") // whose box is the unit cube
	if err != nil {
		log.Fatal(err)
	}
	x, y, err := minimize(context.Background(), f.Eval, f.Dim(), 160, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("best: %.3f at %.2f; the minimum is %.3f\n", y, x, f.Minimum)
}
