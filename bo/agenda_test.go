package bo_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func pointsOf(trials ...bo.Trial) string {
	var points []string
	for _, t := range trials {
		points = append(points, t.Point.String())
	}
	return strings.Join(points, ", ")
}

func TestQueuedPointsComeFirstAndInOrderEvenIfTried(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		space := bo.Space{bo.Int("n", 1, 4).Default(3)}
		opts.Journal = tempJournal(t, "")
		o := newStudy(t, space, opts)
		check(t, o.Add(pointAt(t, space, 1), 1))
		for _, n := range []float64{1, 2, 1} {
			check(t, o.Enqueue(pointAt(t, space, n)))
		}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		_, err := o.Ask(ended)
		wantEqual(t, "error", err, context.Canceled)
		wantEqual(t, "first", pointsOf(askOne(t, o)), "n=1")
		o = reopened(t, o, opts)
		wantEqual(t, "the rest", pointsOf(askMany(t, o, 9)...), "n=2, n=1, n=3, n=4")
		o = reopened(t, o, opts)
		wantExhausted(t, o)
		check(t, o.Enqueue(pointAt(t, space, 4)))
		wantEqual(t, "in a used-up space", pointsOf(askOne(t, o)), "n=4")
	})
}

func TestOnlyAllowedPointsAreQueued(t *testing.T) {
	below := func(limit float64) func(bo.Point) bool { return func(p bo.Point) bool { return p.Float("x") < limit } }
	opts := bo.Options{Journal: tempJournal(t, ""), Allowed: below(0.9)}
	o := newStudy(t, unitLine(), opts)
	wantError(t, o.Enqueue(atX(t, -1)), `"x"`, "-1 is outside")
	wantError(t, o.Enqueue(atX(t, 1)), "Options.Allowed")
	wantError(t, o.Enqueue(bo.Point{}), "empty")
	check(t, errors.Join(o.Enqueue(atX(t, 0.8)), o.Enqueue(atX(t, 0.2)), o.Close()))
	wantError(t, o.Enqueue(atX(t, 0)), "closed")

	opts.Allowed = below(0.5)
	o, log := warnedStudy(t, unitLine(), opts)
	wantWarning(t, log, "queued point", "x=0.8")
	wantEqual(t, "point", pointsOf(askOne(t, o)), "x=0.2")
}

func TestRunTriesQueuedPointsThoughPatienceHasRunOut(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Patience: 1})
	flat := infallible(func(bo.Point) float64 { return 1 })
	_, err := o.Run(t.Context(), flat)
	check(t, err)
	before := len(o.Trials())
	check(t, o.Enqueue(atX(t, 0.125)))
	_, err = o.Run(t.Context(), flat)
	check(t, err)
	wantEqual(t, "further trials", pointsOf(o.Trials()[before:]...), "x=0.125")
}

func TestDefaultIsTriedFirstAndOnce(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		space := bo.Space{bo.Float("rate", 1e-5, 1).Log().Default(0.003), bo.Bool("cache").Default(true)}
		opts.Journal = tempJournal(t, "")
		o := newStudy(t, space, opts)
		check(t, o.Abandon(askOne(t, o).ID))
		wantEqual(t, "after a loss", pointsOf(askMany(t, o, 3)[0]), "rate=0.003 cache=true")
		o = reopened(t, o, opts)
		playRounds(t, o, 2, sumOf)
		for _, o := range []*bo.Optimizer{o, readStudy(t, opts.Journal)} {
			wantEqual(t, "default", fmt.Sprint(o.Trials()[0].Default, o.Trials()[1].Default, o.Trials()[2].Default), "true true false")
			wantEqual(t, "defaults", fmt.Sprint(o.Space()[0].Info().Default, o.Space()[1].Info().Default), "0.003 true")
		}
	})
}

func TestDefaultThatIsAlwaysLostIsGivenUp(t *testing.T) {
	o := newStudy(t, bo.Space{unitFloat("x").Default(0.123)}, bo.Options{Budget: 2})
	spyOn(o)
	_, err := o.Run(t.Context(), bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
		return 1, map[float64]error{0.123: bo.ErrLost}[p.Float("x")]
	}))
	check(t, err)
	wantEqual(t, "abandoned", countState(o, bo.Abandoned), 3)
}

func TestParameterWithADefaultJoinsAStudyUnderWay(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, "")}
	o := newStudy(t, unitLine(), opts)
	check(t, errors.Join(o.Tell(askAt(t, o, 0.1), 1), o.Add(atX(t, 0.2), 2)))
	playRounds(t, o, 1, sumOf)
	pending := askAt(t, o, 0.3)
	check(t, errors.Join(o.Enqueue(atX(t, 0.4)), o.Close()))

	grown := func(codec string) bo.Space {
		return append(unitLine(), bo.Choice("codec", "lz4", "zstd").Default(codec), bo.Int("level", 1, 9).When("codec", "zstd").Default(3))
	}
	o = newStudy(t, grown("lz4"), opts)
	s := spyOn(o)
	check(t, o.Tell(pending, 3))
	wantEqual(t, "queued", pointsOf(askOne(t, o)), "x=0.4 codec=lz4")
	askOne(t, o)
	wantEqual(t, "results that the search has seen", s.seen, 4)
	check(t, o.Close())
	trials := describe(o.Trials()...)
	wantEqual(t, "earlier points", pointsOf(o.Trials()[:2]...), "x=0.1 codec=lz4, x=0.2 codec=lz4")
	wantEqual(t, "trials that Read finds", describe(readStudy(t, opts.Journal).Trials()...), trials)
	text := readText(t, opts.Journal)
	torn := readStudy(t, tempJournal(t, text[:strings.LastIndex(text, `{"id":3`)+9])) // just after the addition
	wantEqual(t, "space that Read finds", describeSpace(torn.Space()), describeSpace(grown("lz4")))
	wantRefused(t, text, unitLine(), bo.Options{}, `"codec"`, "space lacks")
	wantEqual(t, "trials under a new default", describe(newStudy(t, grown("zstd"), opts).Trials()...), trials)
}
