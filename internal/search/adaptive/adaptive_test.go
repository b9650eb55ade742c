package adaptive

import (
	"bytes"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

func TestTrendFindsTheBowlUnderRipples(t *testing.T) {
	const dim = 5
	s := newStudy(surrogate.NewHistory(fixture.Config(fixture.Cube(dim)), &tuning.Fitted))
	fixture.Observe(s, dim, 1, fixture.Ripples)
	p, r := newTrend(s), search.Request{Claim: s.Domain.Admits}
	turn := &turn{Request: &r, Design: &search.Design{Rand: rand.New(rand.NewPCG(1, 1))}}
	for range 2500 {
		r.Pending = nil
		p.propose(turn)
		s.Observe(search.Result{X: turn.latest(), Value: fixture.Ripples(turn.latest())})
		p.observe(s.Len()-1, true)
	}
	check.Close(t, "the lead for a restart", s.X(s.lead), slices.Repeat([]float64{0.3}, dim), 0.03)
}

func TestAGoodDefaultIsUsedAtOnce(t *testing.T) {
	const dim = 12
	c := fixture.Config(fixture.Cube(dim))
	c.Default = slices.Repeat([]float64{0.38}, dim)
	s, best := Recipe{}.Start(c), fixture.Bowl(c.Default)
	s.Observe(search.Result{X: c.Default, Value: best})
	for trial := 1; trial < dim+10; trial++ {
		x := fixture.Suggest(t, s, 1, trial)[0]
		s.Observe(search.Result{X: x, Value: fixture.Bowl(x)})
		best = min(best, fixture.Bowl(x))
	}
	if best > fixture.Bowl(c.Default)/3 {
		t.Errorf("a few trials took %v only to %v", fixture.Bowl(c.Default), best)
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
