package main

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/bopro-go/bopro/bo"
)

// A search proposes a batch, and is told its values before it proposes the next.
type search interface {
	ask(ctx context.Context, n int) ([][]float64, error)
	tell(values []float64) error
	Close() error
}

// newSearch returns the job's search, which has seen the opening.
func (j job) newSearch(opening []bo.Trial, values []float64) (search, error) {
	if j.variant.label == randomLabel {
		return randomSearch{j.function.Low, j.function.High, rand.New(rand.NewPCG(j.randomSeed(), 2))}, nil
	}
	o, err := j.newOptimizer()
	if err != nil {
		return nil, err
	}
	for i, t := range opening {
		if err := o.Add(t.Point, values[i]); err != nil {
			return nil, errors.Join(err, o.Close())
		}
	}
	return &modelSearch{Optimizer: o}, nil
}

func (j job) newOptimizer() (*bo.Optimizer, error) {
	strategy, err := j.variant.strategy()
	if err != nil {
		return nil, err
	}
	return bo.New(bo.Box(j.function.Low, j.function.High), bo.Options{
		Budget:   protocolFor(j.function.Dim()).Budget,
		Seed:     j.randomSeed(),
		Strategy: strategy,
		Threads:  1,
	})
}

func vectors(trials []bo.Trial) [][]float64 {
	points := make([][]float64, len(trials))
	for i, t := range trials {
		points[i] = t.Point.Vector()
	}
	return points
}

type modelSearch struct {
	*bo.Optimizer
	batch []bo.Trial
}

func (s *modelSearch) ask(ctx context.Context, n int) (_ [][]float64, err error) {
	s.batch, err = s.AskBatch(ctx, n)
	return vectors(s.batch), err
}

func (s *modelSearch) tell(values []float64) error {
	for i, t := range s.batch {
		if err := s.Tell(t.ID, values[i]); err != nil {
			return err
		}
	}
	return nil
}

// randomSearch draws uniformly from the box.
type randomSearch struct {
	low, high []float64
	rng       *rand.Rand
}

func (s randomSearch) ask(ctx context.Context, n int) ([][]float64, error) {
	points := make([][]float64, n)
	for i := range points {
		for k, low := range s.low {
			points[i] = append(points[i], low+s.rng.Float64()*(s.high[k]-low))
		}
	}
	return points, ctx.Err()
}

func (randomSearch) tell([]float64) error { return nil }
func (randomSearch) Close() error         { return nil }
