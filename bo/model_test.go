package bo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/search"
)

// A spy stands in for the search. It writes down what it is told, and suggests nothing.
type spy struct {
	results strings.Builder
	request search.Request
	repeat  []int // results that it asks to be measured again
	quiet   bool  // it writes nothing down
	seen    int
}

func spyOn(o *bo.Optimizer) *spy {
	s := new(spy)
	bo.SetSearcher(o, s)
	return s
}

func (s *spy) Observe(r search.Result) {
	if s.seen++; !s.quiet {
		s.results.WriteString(describeResults(r))
	}
}

func (s *spy) Suggest(_ context.Context, r search.Request) error {
	s.request = r
	for _, i := range s.repeat {
		r.Repeat(i)
	}
	return nil
}

func describeResults(results ...search.Result) (text string) {
	for _, r := range results {
		text += fmt.Sprintf("%.3g %v %v %v", r.X, r.Value, r.Values, r.Constraints)
		for i, set := range []bool{r.Failed, r.Lost, r.Barred} {
			if set {
				text += []string{" failed", " lost", " barred"}[i]
			}
		}
		text += "\n"
	}
	return text
}

// askAt makes a pending trial of a study of unitLine at x, and returns its ID.
func askAt(t testing.TB, o *bo.Optimizer, x float64) int {
	t.Helper()
	check(t, o.Enqueue(atX(t, x)))
	return askOne(t, o).ID
}

func TestSearchIsToldOfEveryKindOfEnding(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Maximize: true})
	s := spyOn(o)
	check(t, o.Tell(askAt(t, o, 0.1), 1, -2))
	check(t, o.Fail(askAt(t, o, 0.2), nil))
	lost, stopped := askAt(t, o, 0.3), askAt(t, o, 0.4)
	check(t, errors.Join(o.Abandon(lost), o.Tell(lost, 3), o.Progress(stopped, 1, 4), o.Fail(stopped, bo.ErrStopped)))
	check(t, o.AddAll([]bo.Trial{
		{Point: atX(t, 2), Outcome: bo.Outcome{Value: 5}},
		{Point: atX(t, 0.6), State: bo.Done, Outcome: bo.Outcome{Value: 6, Constraints: []float64{math.NaN()}}},
		{Point: atX(t, 0.7), State: bo.Stopped, Outcome: bo.Outcome{Value: math.NaN()}},
	}))
	check(t, o.Abandon(askAt(t, o, 0.75)))
	askAt(t, o, 0.8)
	check(t, o.Enqueue(atX(t, 0.9)))
	askMany(t, o, 3)
	wantEqual(t, "results", s.results.String(), `[0.1] -1 [] [-2]
[0.2] 0 [] [] failed
[0.3] 0 [] [] failed lost
[0.3] -3 [] []
[0.4] -4 [] [] barred
[2] -5 [] [] barred
[0.6] -6 [] [NaN] barred
[0.75] 0 [] [] failed lost
`)
	r := s.request
	wantEqual(t, "N, Trials, Spent, Pending, no Repeat", fmt.Sprint(r.N, r.Trials, r.Spent, r.Pending, r.Repeat == nil), "2 10 9 [[0.8] [0.9]] true")
	wantEqual(t, "best", bestOf(t, o).ID, lost)
}

func TestSearchIsToldOfGoalsNoiseAndTheDefault(t *testing.T) {
	least := 5.0
	goals := []bo.Goal{{Name: "speed", Maximize: true, Worst: &least}, {Name: "size"}}
	o := newStudy(t, bo.Space{unitFloat("x").Default(0.25)}, bo.Options{Goals: goals, Noisy: true})
	least = 99 // the study has its own copy
	c, s := bo.ConfigOf(o), spyOn(o)
	wantEqual(t, "Worst, Noisy, Default", fmt.Sprint(c.Worst, c.Noisy, c.Default), "[-5 +Inf] true [0.25]")
	check(t, o.TellValues(askOne(t, o).ID, []float64{7, 8}))
	askOne(t, o)
	wantEqual(t, "results", s.results.String(), "[0.25] -7 [-7 8] []\n")
}

func TestRelatedStudiesAreHintsInTheStudysTerms(t *testing.T) {
	wider := bo.Space{bo.Bool("extra"), bo.Float("b", 0, 100), bo.Float("a", 0, 100)}
	result := func(p bo.Point, v float64) bo.Trial { return bo.Trial{Point: p, Outcome: bo.Outcome{Value: v}} }
	related := [][]bo.Trial{{
		result(pointAt(t, wider[1:], 2, 5), 1e9),
		result(pointOf(t, wider, map[string]any{"a": 30, "b": 1, "extra": true}), 2e9),
		{Point: pointAt(t, wider[1:], 1, 1), State: bo.Pending},
		{Point: pointAt(t, wider[1:], 1, 1), State: bo.Stopped, Outcome: bo.Outcome{Value: math.NaN()}},
	}, nil, {
		result(pointAt(t, wider[2:], 4), math.NaN()),
	}}
	space := bo.Space{bo.Float("a", 0, 10), bo.Float("b", 0, 10)}
	o := newStudy(t, space, bo.Options{Related: related, Maximize: true, Budget: 3})
	hints := bo.ConfigOf(o).Related
	wantEqual(t, "studies", len(hints), 2)
	wantEqual(t, "the wider study", describeResults(hints[0]...), "[0.5 0.2] -1e+09 [] []\n[3 0.1] -2e+09 [] [] barred\n")
	wantEqual(t, "the smaller study", describeResults(hints[1]...), "[0.4 NaN] 0 [] [] failed\n")
	best, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "trials", len(o.Trials()), 3)
	wantEqual(t, "the best is the study's own", best.Value <= 20, true)

	_, err = bo.New(unitLine(), bo.Options{Related: related})
	wantError(t, err, "Related[0][0]", "no parameter in common")
	_, err = bo.New(space, bo.Options{Related: [][]bo.Trial{nil, {{}}}})
	wantError(t, err, "Related[1][0]", "empty")
	_, err = bo.New(space, bo.Options{Related: related, Goals: twoGoals()})
	wantError(t, err, "Options.Related", "Options.Goals")
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestLongHistoryIsCompactAndIsFedWithoutAllocating(t *testing.T) {
	n, before := scaled(100_000, 20_000), liveHeap()
	o := newStudy(t, copiesOf(10, unitFloat), bo.Options{})
	check(t, o.AddAll(randomResults(t, o.Space(), n)))
	if each := (liveHeap() - before) / float64(n); each > 140 {
		t.Errorf("a trial of 10 floats takes %.0f bytes", each)
	}
	s := spyOn(o)
	s.quiet = true
	var start, end runtime.MemStats
	runtime.ReadMemStats(&start)
	askOne(t, o)
	runtime.ReadMemStats(&end)
	wantEqual(t, "results fed", s.seen, n)
	if allocations := end.Mallocs - start.Mallocs; allocations > 200 {
		t.Errorf("%d allocations", allocations)
	}
}

// BenchmarkFeed times what an ask costs outside the search, after a million results were added. It
// also reports the bytes that the study keeps for each.
func BenchmarkFeed(b *testing.B) {
	const n = 1_000_000
	results := randomResults(b, copiesOf(10, unitFloat), n)
	b.ResetTimer()
	for range b.N {
		b.StopTimer()
		before := liveHeap()
		o, err := bo.New(copiesOf(10, unitFloat), bo.Options{})
		check(b, err)
		check(b, o.AddAll(results))
		b.ReportMetric((liveHeap()-before)/n, "B/trial")
		spyOn(o).quiet = true
		b.StartTimer()
		askOne(b, o)
	}
	runtime.KeepAlive(results)
}
