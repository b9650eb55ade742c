package adaptive

import (
	"bytes"
	"log/slog"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
)

func TestAGoodDefaultIsUsedAtOnceWheneverItIsTold(t *testing.T) {
	const dim, batch = 12, 4
	c := fixture.Config(fixture.Cube(dim))
	c.Default = slices.Repeat([]float64{0.38}, dim)
	for place := range batch {
		s, best := Recipe{}.Start(c), fixture.Bowl(c.Default)
		for _, x := range slices.Insert(fixture.Suggest(t, s, batch-1, 1), place, c.Default) {
			s.Observe(search.Result{X: x, Value: fixture.Bowl(x)})
		}
		for trial := batch; trial < dim+10; trial++ {
			x := fixture.Suggest(t, s, 1, trial)[0]
			s.Observe(search.Result{X: x, Value: fixture.Bowl(x)})
			best = min(best, fixture.Bowl(x))
		}
		if best > fixture.Bowl(c.Default)/3 {
			t.Errorf("told in place %d, a few trials took %v only to %v", place, fixture.Bowl(c.Default), best)
		}
	}
}

func TestFailedFitIsLoggedAndPointsStillCome(t *testing.T) {
	var log bytes.Buffer
	c := fixture.Config(fixture.Cube(2))
	c.Logger = slog.New(slog.NewTextHandler(&log, nil))
	s := Recipe{}.Start(c)
	fixture.Observe(s, 2, 20, fixture.Ripples)
	s.Observe(search.Result{X: []float64{math.NaN(), 0}, Value: 9}) // no model accepts this
	if fixture.Suggest(t, s, 3, 21); !strings.Contains(log.String(), "space-filling points") {
		t.Errorf("logged %q", log.String())
	}
}
