package main

import (
	"context"
	"errors"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestResumesWithoutLosingOrRepeatingWork(t *testing.T) {
	const budget, beforeInterrupt = 12, 5
	journal := filepath.Join(t.TempDir(), "study.jsonl")
	session := func(ctx context.Context, evaluate bo.Objective) ([]bo.Trial, error) {
		o, err := bo.New(space, bo.Options{Journal: journal})
		if err != nil {
			t.Fatal(err)
		}
		err = errors.Join(study(ctx, o, budget, evaluate), o.Close())
		return o.Trials(), err
	}

	// The interrupt comes only once all the workers are stuck at the same time.
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var calls atomic.Int32
	first, err := session(ctx, func(ctx context.Context, p bo.Point) (float64, error) {
		switch n := calls.Add(1); {
		case n == 1:
			return 0, errors.New("diverged")
		case n <= beforeInterrupt:
			return p.Float("rate"), nil
		case n == beforeInterrupt+workers:
			interrupt()
		}
		<-ctx.Done()
		return 0, ctx.Err()
	})
	if !errors.Is(err, context.Canceled) || len(first) != beforeInterrupt+workers {
		t.Fatalf("first run: %d trials, error %v", len(first), err)
	}

	calls.Store(0)
	second, err := session(t.Context(), func(ctx context.Context, p bo.Point) (float64, error) {
		calls.Add(1)
		return train(ctx, p)
	})
	if err != nil || len(second) != budget || calls.Load() != budget-beforeInterrupt {
		t.Fatalf("second run: %d trials after %d evaluations, error %v", len(second), calls.Load(), err)
	}
	for i, trial := range second {
		if trial.State != bo.Done && trial.State != bo.Failed {
			t.Errorf("trial %d is %v", i, trial.State)
		}
		if i < len(first) && trial.Point.String() != first[i].Point.String() {
			t.Errorf("trial %d moved from %v to %v", i, first[i].Point, trial.Point)
		}
	}
}
