package bo_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func twoGoals() []bo.Goal { return []bo.Goal{{Name: "time"}, {Name: "yield", Maximize: true}} }

// scriptedValues returns objectives that give each of the rows in turn, and then the last for ever.
func scriptedValues(rows ...[]float64) bo.Objectives {
	call := -1
	return func(context.Context, bo.Point) (values, constraints []float64, err error) {
		call = min(call+1, len(rows)-1)
		return rows[call], nil, nil
	}
}

func TestMistakesInGoalsAreNamed(t *testing.T) {
	variant, err := bo.Variant("glo-ts")
	check(t, err)
	nan := math.NaN()
	for _, c := range []struct {
		opts  bo.Options
		parts []string
	}{
		{bo.Options{Goals: twoGoals()[:1]}, []string{"Options.Goals", "2 to 6"}},
		{bo.Options{Goals: make([]bo.Goal, 7)}, []string{"Options.Goals", "has 7"}},
		{bo.Options{Goals: []bo.Goal{{Name: "a"}, {}}}, []string{"Goals[1]", "no name"}},
		{bo.Options{Goals: []bo.Goal{{Name: "a"}, {Name: "\xff"}}}, []string{"UTF-8"}},
		{bo.Options{Goals: []bo.Goal{{Name: "a"}, {Name: "a"}}}, []string{`"a"`, "repeated"}},
		{bo.Options{Goals: []bo.Goal{{Name: "a"}, {Name: "b", Worst: &nan}}}, []string{`"b"`, "NaN"}},
		{bo.Options{Goals: twoGoals(), Maximize: true}, []string{"Options.Goals", "Options.Maximize"}},
		{bo.Options{Goals: twoGoals(), Strategy: variant}, []string{"Options.Goals", "Options.Strategy", "glo-ts"}},
		{bo.Options{Related: [][]bo.Trial{nil}, Strategy: variant}, []string{"Options.Related", "Options.Strategy"}},
	} {
		_, err := bo.New(unitLine(), c.opts)
		wantError(t, err, c.parts...)
	}
}

func TestWrongNumberOfValuesLeavesTheTrialPending(t *testing.T) {
	opts := bo.Options{Goals: twoGoals(), Budget: 5}
	o := newStudy(t, unitLine(), opts)
	id := askOne(t, o).ID
	wantError(t, o.Tell(id, 1), "Tell ", "Options.Goals")
	wantError(t, o.Add(atX(t, 0), 1), "Add ", "Options.Goals")
	wantError(t, o.TellValues(id, nil), "is 0", "2 goals")
	wantError(t, o.TellValues(id, []float64{1, 2, math.NaN()}), "is 3", "2 goals")
	wantError(t, o.AddAll([]bo.Trial{{Point: atX(t, 0)}}), "index 0", "2 goals")
	_, err := o.Run(t.Context(), infallible(sumOf))
	wantError(t, err, "bo.Objective", "Options.Goals")
	_, err = bo.Optimize(t.Context(), unitLine(), infallible(sumOf), opts)
	wantError(t, err, "Optimize", "Options.Goals")
	_, err = o.Run(t.Context(), scriptedValues([]float64{1}))
	wantError(t, err, "Objectives", "is 1", "2 goals")
	wantEqual(t, "pending, all", [2]int{countState(o, bo.Pending), len(o.Trials())}, [2]int{1, 1})

	_, err = o.Run(t.Context(), scriptedValues([]float64{1, math.NaN()}, []float64{1, 2}))
	check(t, err)
	wantError(t, o.Trials()[id].Err, `"yield"`, "NaN")
	check(t, o.TellValues(1, []float64{1, 2}))
	wantError(t, o.TellValues(1, []float64{1, 3}), "already", "[1 2]")

	single := newStudy(t, unitLine(), bo.Options{Budget: 2})
	wantError(t, single.TellValues(askOne(t, single).ID, []float64{1, 2}), "TellValues", "Options.Goals")
	best, err := single.Run(t.Context(), scriptedValues([]float64{4}))
	check(t, err)
	wantEqual(t, "a single value", fmt.Sprint(best.Value, best.Values == nil), "4 true")
}

func TestFrontAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for count := 2; count <= 6; count++ {
		opts := bo.Options{Journal: tempJournal(t, "")}
		for j := range count {
			opts.Goals = append(opts.Goals, bo.Goal{Name: fmt.Sprint("g", j), Maximize: (j+count)%2 == 0})
		}
		o, trials := newStudy(t, unitLine(), opts), make([]bo.Trial, 150)
		for i := range trials {
			trials[i] = bo.Trial{Point: atX(t, 1.2*rng.Float64()), Outcome: bo.Outcome{Constraints: []float64{rng.Float64() - 0.8}}}
			for j := range count {
				trials[i].Values = append(trials[i].Values, float64(rng.IntN(5))*math.Pow(1e40, float64(j)))
			}
		}
		check(t, o.AddAll(trials))
		check(t, o.Retract(o.Front()[0].ID))

		order := func(a, b bo.Trial, j int) int {
			if opts.Goals[j].Maximize {
				a, b = b, a
			}
			return cmp.Compare(a.Values[j], b.Values[j])
		}
		eligible := slices.DeleteFunc(o.Trials(), func(t bo.Trial) bool {
			return t.State != bo.Done || t.Constraints[0] > 0 || t.Point.Float("x") > 1
		})
		want := slices.DeleteFunc(slices.Clone(eligible), func(a bo.Trial) bool {
			return slices.ContainsFunc(eligible, func(b bo.Trial) bool {
				orders := make([]int, count)
				for j := range orders {
					orders[j] = order(b, a, j)
				}
				return slices.Min(orders) < 0 && slices.Max(orders) <= 0
			})
		})
		for _, o := range []*bo.Optimizer{o, readStudy(t, opts.Journal), reopened(t, o, opts)} {
			front := o.Front()
			wantEqual(t, "in order", slices.IsSortedFunc(front, func(a, b bo.Trial) int { return order(a, b, 0) }), true)
			slices.SortFunc(front, func(a, b bo.Trial) int { return a.ID - b.ID })
			wantEqual(t, "front", describe(front...), describe(want...))
			wantEqual(t, "Value", front[0].Value, front[0].Values[0])
			front[0].Values[1] = -1 // it is a copy
			wantEqual(t, "a value of the study's", o.Trials()[front[0].ID].Values[1], want[0].Values[1])
		}
	}
}

func TestAnswersWithGoalsAreTheCompromise(t *testing.T) {
	rows := [][]float64{{1, 100}, {2, 500}, {4, 800}, {5, 700}, {9, 950}, {11, 1000}}
	slowest := 4.5
	for want, worst := range map[int]*float64{2: nil, 1: &slowest} {
		goals := twoGoals()
		goals[0].Worst = worst
		o := newStudy(t, unitLine(), bo.Options{Goals: goals, Budget: len(rows)})
		best, err := o.Run(t.Context(), scriptedValues(rows...))
		check(t, err)
		recommended, err := o.Recommend(t.Context())
		check(t, err)
		wantEqual(t, "Run, Best, Recommend", [3]int{best.ID, bestOf(t, o).ID, recommended.ID}, [3]int{want, want, want})
		wantEqual(t, "front", idsOf(o.Front()), "[0 1 2 4 5]")
	}
}

func TestTargetIsOfTheFirstGoalWithinEveryWorst(t *testing.T) {
	target, least := 2.0, 50.0
	goals := twoGoals()
	goals[1].Worst = &least
	o := newStudy(t, unitLine(), bo.Options{Goals: goals, Target: &target, Budget: 9})
	_, err := o.Run(t.Context(), scriptedValues([]float64{3, 99}, []float64{1, 49}, []float64{2, 50}))
	check(t, err)
	wantEqual(t, "trials", len(o.Trials()), 3)
}

func TestPatienceCountsTrialsThatLeaveTheFrontAsItWas(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Goals: twoGoals(), Patience: 2})
	opening := bo.OpeningOf(o)
	rows := append(slices.Repeat([][]float64{{5, 5}}, opening+1), []float64{6, 6}, []float64{6, 5}, []float64{4, 4}, []float64{5, 5})
	_, err := o.Run(t.Context(), scriptedValues(rows...))
	check(t, err)
	wantEqual(t, "trials after the opening", len(o.Trials())-opening, 6)
}

func TestJournalKeepsGoalsByName(t *testing.T) {
	opts := bo.Options{Goals: twoGoals(), Journal: tempJournal(t, "")}
	o := newStudy(t, unitLine(), opts)
	check(t, errors.Join(o.TellValues(askOne(t, o).ID, []float64{1, 2}, -3), o.Close()))
	text := readText(t, opts.Journal)
	wantError(t, errors.New(text), `"version":2`, `"values":{"time":1,"yield":2}`)
	wantEqual(t, "goals that Read finds", fmt.Sprint(readStudy(t, opts.Journal).Options().Goals), "[{time false <nil>} {yield true <nil>}]")

	slices.Reverse(opts.Goals)
	wantEqual(t, "values in another order", fmt.Sprint(bestOf(t, newStudy(t, unitLine(), opts)).Values), "[2 1]")

	text += `{"id":1,"sta`
	wantRefused(t, text, unitLine(), bo.Options{}, `"time"`, "Options.Goals")
	wantRefused(t, text, unitLine(), bo.Options{Goals: []bo.Goal{{Name: "time"}, {Name: "yield"}}}, `"yield"`, "direction")
	wantRefused(t, text, unitLine(), bo.Options{Goals: []bo.Goal{{Name: "time"}, {Name: "cost"}}}, `"yield"`, `"cost"`)
	wantRefused(t, text, unitLine(), bo.Options{Goals: append(twoGoals(), bo.Goal{Name: "cost"})}, `"cost"`)
	wantRefused(t, readText(t, version1), mixedSpace(), bo.Options{Goals: twoGoals()}, "one objective", "Options.Goals")
}

func TestJournalKeepsLabels(t *testing.T) {
	labelled := func(path, goal string, bound float64) bo.Options {
		opts := bo.Options{Journal: path}
		opts.Labels = &bo.Labels{Goal: goal, Limits: []bo.Limit{{Name: "rss", Bound: bound}}}
		return opts
	}
	path := tempJournal(t, readText(t, version1))
	o := newStudy(t, mixedSpace(), labelled(path, "wall", 512))
	check(t, errors.Join(o.Tell(2, 1, -1), o.Close()))
	o = newStudy(t, mixedSpace(), bo.Options{Journal: path, Noisy: true}) // which describes the study again
	check(t, errors.Join(o.Retract(2), o.Close()))
	wantEqual(t, "labels", fmt.Sprint(readStudy(t, path).Options().Labels), "&{wall [rss<=512] map[]}")
	wantRefused(t, readText(t, path), mixedSpace(), labelled("", "cpu", 512), `"wall"`, `"cpu"`)
	wantRefused(t, readText(t, path), mixedSpace(), labelled("", "wall", 256), "rss<=512", "rss<=256")
}
