package bo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func bills(o *bo.Optimizer) (text string) {
	for _, t := range o.Trials() {
		text += fmt.Sprint(t.State, " ", t.Value, " ", t.Cost, " ", t.Censored, "; ")
	}
	return text
}

func TestCostsAndBoundsSurvive(t *testing.T) {
	for _, opts := range []bo.Options{{}, {Goals: []bo.Goal{{Name: "cost"}, {Name: "censored"}}}} {
		opts.Journal = tempJournal(t, "")
		o, values := newStudy(t, unitLine(), opts), []float64{2, 3}[:max(len(opts.Goals), 1)]
		askMany(t, o, 4)
		check(t, errors.Join(o.Charge(0, 1.5), o.TellValues(0, values), o.Charge(0, 1.5)))
		check(t, errors.Join(o.Fail(1, fmt.Errorf("slow: %w", bo.Censored(1))), o.Charge(1, 0.25), o.Fail(1, bo.Censored(1))))
		check(t, errors.Join(o.Fail(2, nil), o.Charge(2, 0), o.Charge(3, 4)))
		for want, err := range map[string]error{
			"-1": o.Charge(3, -1), "NaN": o.Charge(3, math.NaN()), "already": o.Charge(2, 1), "no trial 9": o.Charge(9, 1),
			"no bound": o.Fail(3, bo.Censored(math.Inf(1))), "censored at 1": o.Fail(1, bo.Censored(2)),
			"-2": o.AddAll([]bo.Trial{{Point: atX(t, 0), Values: values, Cost: -2}}),
		} {
			wantError(t, err, want)
		}
		const finished = "done 2 1.5 false; stopped 1 0.25 true; failed 0 0 false; "
		wantEqual(t, "trials", bills(o), finished+"pending 0 4 false; ")
		wantEqual(t, "best", bestOf(t, o).ID, 0)
		wantEqual(t, "for a reader", bills(readStudy(t, opts.Journal)), bills(o))
		wantEqual(t, "JSON", strings.Contains(written(t, o.WriteJSON), `"censored":true,"cost":0.25`), true)

		opts.Journal = ""
		copied, added := newStudy(t, unitLine(), opts), newStudy(t, unitLine(), opts)
		importText(t, copied, written(t, o.WriteCSV))
		check(t, added.AddAll(o.Trials()))
		wantEqual(t, "after CSV and AddAll", bills(copied)+bills(added), finished+finished)
	}
}

func TestCutoff(t *testing.T) {
	at := func(opts bo.Options, values ...float64) float64 {
		o := newStudy(t, unitLine(), opts)
		check(t, o.Add(atX(t, 0), 1, 1)) // infeasible
		for _, v := range values {
			check(t, o.Add(atX(t, 0.5), v))
		}
		return o.Cutoff()
	}
	wantEqual(t, "without a result", fmt.Sprint(at(bo.Options{}), at(bo.Options{Maximize: true})), "+Inf -Inf")
	wantEqual(t, "with one", fmt.Sprint(at(bo.Options{}, 10), at(bo.Options{}, -10), at(bo.Options{Maximize: true}, 10)), "11 -9 9")
	wantBelow(t, "a likely reading under noise", 14, at(bo.Options{Noisy: true}, 10, 12, 9, 11))
	wantBelow(t, "under little noise", at(bo.Options{Noisy: true}, 10, 10.01, 10, 10.02), 11.5)
}

func TestTheAllowanceCountsAcrossAResume(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, ""), Allowance: 1000, Workers: 3, Budget: 7}
	o := newStudy(t, unitLine(), opts)
	_, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "trials within the budget", len(o.Trials()), 7)
	lost := askOne(t, o)
	check(t, errors.Join(o.Abandon(lost.ID), o.Charge(lost.ID, 1000)))
	opts.Budget = 0
	o = reopened(t, o, opts)
	_, err = o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "trials once it is spent", len(o.Trials()), 8)
	_, err = bo.New(unitLine(), bo.Options{Allowance: math.NaN()})
	wantError(t, err, "Allowance")
}

func TestTimedEndsAtTheCutoff(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Allowance: 0.01})
	check(t, o.Add(atX(t, 0.5), 0.01))
	best, err := o.Run(t.Context(), bo.Timed(func(ctx context.Context, _ bo.Point) error { <-ctx.Done(); return ctx.Err() }))
	check(t, err)
	last := o.Trials()[len(o.Trials())-1]
	wantEqual(t, "trials", fmt.Sprint(best.ID, last.ID, last.Censored, last.Value == o.Cutoff(), last.Cost > 0), "0 1 true true true")
	_, err = newStudy(t, unitLine(), bo.Options{Maximize: true, Budget: 1}).Run(t.Context(), bo.Timed(func(context.Context, bo.Point) error { return nil }))
	wantError(t, err, "maximises")
}

// spend asks and tells until some cost is spent, and returns the points.
func spend(t *testing.T, opts bo.Options, total float64, f, cost func(bo.Point) float64) (points []string) {
	o := newStudy(t, copiesOf(2, unitFloat), opts)
	for total > 0 {
		trial := askOne(t, o)
		check(t, errors.Join(o.Tell(trial.ID, f(trial.Point)), o.Charge(trial.ID, cost(trial.Point))))
		total, points = total-cost(trial.Point), append(points, trial.Point.String())
	}
	return points
}

func TestCostsSteerOnlyUnderAnAllowanceAndIfTheyDiffer(t *testing.T) {
	f := func(p bo.Point) float64 { return math.Sin(9*p.Float("x0")) + math.Sin(7*p.Float("x1"))/20 }
	equal, steep := func(bo.Point) float64 { return 3 }, func(p bo.Point) float64 { return math.Pow(100, p.Float("x1")) }
	budgeted := spend(t, bo.Options{Budget: 20}, 60, f, equal)
	wantEqual(t, "with equal costs", slices.Equal(spend(t, bo.Options{Allowance: 60}, 60, f, equal), budgeted), true)
	wantEqual(t, "without an allowance", slices.Equal(spend(t, bo.Options{Budget: 20}, 300, f, steep)[:4], budgeted[:4]), true)
	var blind, thrifty int
	for seed := range uint64(5) {
		blind += len(spend(t, bo.Options{Seed: seed}, 300, f, steep))
		thrifty += len(spend(t, bo.Options{Seed: seed, Allowance: 300}, 300, f, steep))
	}
	wantBelow(t, "trials without an allowance, for each one with", float64(blind)/float64(thrifty), 0.9)
}

func TestACensoredValueIsABound(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{})
	for i := range 11 { // 10x, cut off at 4; and one bound that says nothing
		trial := bo.Trial{Point: atX(t, float64(i)/10), State: bo.Done, Outcome: bo.Outcome{Value: min(float64(i), 4)}}
		if trial.Censored = i > 4 || i == 2; trial.Censored {
			trial.State = bo.Stopped
		}
		if i == 2 {
			trial.Value = -1
		}
		check(t, o.AddAll([]bo.Trial{trial}))
	}
	low, _, err := o.Predict(t.Context(), atX(t, 0.2))
	check(t, err)
	high, _, err := o.Predict(t.Context(), atX(t, 0.9))
	check(t, err)
	wantBelow(t, "error under a loose bound", math.Abs(low-2), 0.7)
	wantBelow(t, "the bound, against the prediction far beyond it", 4.3, high)
}
