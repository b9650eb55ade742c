package bo_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// trainRuns plays runs of so many steps until they are spent. The curve's last reading is the result.
func trainRuns(t *testing.T, o *bo.Optimizer, steps, total int, curve func(bo.Point) func(step int) float64) {
	for total > 0 {
		trial := askOne(t, o)
		f := curve(trial.Point)
		var err error
		for step := 1; step < steps && err == nil; step++ {
			total, err = total-1, o.Progress(trial.ID, step, f(step))
		}
		if err != bo.ErrStopped {
			total--
			check(t, errors.Join(err, o.Tell(trial.ID, f(steps))))
		}
	}
}

func TestStoppingDoesNotFavourLuckyRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("runs 40 studies")
	}
	wrong := 0
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 5))
		options := []string{"0", "1", "2", "3"}
		rng.Shuffle(4, func(i, j int) { options[i], options[j] = options[j], options[i] })
		o := newStudy(t, bo.Space{bo.Choice("c", options...)}, bo.Options{Seed: seed, Noisy: true, Budget: 60})
		trainRuns(t, o, 10, 600, func(p bo.Point) func(int) float64 {
			level := 0.1*float64(p.Choice("c")[0]-'0') + 0.1*rng.NormFloat64()
			return func(step int) float64 { return level + 1/float64(step) }
		})
		if answer, err := o.Recommend(t.Context()); err != nil || answer.Point.Choice("c") != "0" {
			wrong++
		}
	}
	wantBelow(t, "wrong answers in 40", float64(wrong), 2)
}

func TestASlowStarterIsAllowedToFinish(t *testing.T) {
	if testing.Short() {
		t.Skip("runs 40 studies")
	}
	for _, kind := range []bo.Param{bo.Choice("k", "quick", "slow"), bo.Float("k", 0, 1)} {
		missed, stopped := 0, 0
		for seed := range uint64(20) {
			o := newStudy(t, bo.Space{kind, unitFloat("x")}, bo.Options{Seed: seed})
			trainRuns(t, o, 50, 1000, func(p bo.Point) func(int) float64 {
				return func(step int) float64 {
					v := math.Pow(p.Float("x")-0.3, 2) + 1/float64(step)
					if p.Vector()[0] < 0.5 {
						return v
					} else if step < 30 {
						return v + 0.3
					}
					return v - 0.1
				}
			})
			if stopped += countState(o, bo.Stopped); bestOf(t, o).Point.Vector()[0] < 0.5 {
				missed++
			}
		}
		wantBelow(t, "studies that miss it, of 20", float64(missed), 2)
		wantBelow(t, "one, against the stopped trials", 1, float64(stopped))
	}
}

func TestProgressWithSeveralGoalsSparesTheFront(t *testing.T) {
	opts := bo.Options{Goals: []bo.Goal{{Name: "loss"}, {Name: "size"}}, Journal: tempJournal(t, "")}
	o := newStudy(t, unitLine(), opts)
	run := func(level, size float64) bo.State {
		check(t, o.Enqueue(atX(t, 0.1)))
		id := askOne(t, o).ID
		for step := 1; step < 9; step++ {
			check(t, o.Progress(id, step, math.NaN()))
			if o.Progress(id, step, level+1/float64(step)) != nil {
				return o.Trials()[id].State
			}
		}
		check(t, o.TellValues(id, []float64{level + 0.1, size}))
		return bo.Done
	}
	for _, level := range []float64{5, 4, 2, 1} {
		run(level, -level)
	}
	wantEqual(t, "within the front's span, and beyond it", fmt.Sprint(run(3, -3), run(9, 0)), "done stopped")
	askOne(t, o)
	wantEqual(t, "the stopped trial for a reader", fmt.Sprint(readStudy(t, opts.Journal).Trials()[5].Values), "[10 NaN]")
}

func TestALongDelayThatGrowsWithAFloatIsWaitedFor(t *testing.T) {
	if testing.Short() {
		t.Skip("runs 60 studies")
	}
	missed, stopped := 0, 0
	for seed := range uint64(60) {
		o := newStudy(t, bo.Space{unitFloat("k"), unitFloat("x")}, bo.Options{Seed: seed})
		trainRuns(t, o, 50, 1000, func(p bo.Point) func(int) float64 {
			return func(step int) float64 {
				k := p.Float("k")
				v := math.Pow(p.Float("x")-0.3, 2) + 1/float64(step) - 0.1*k
				if float64(step) < 40*k {
					return v + 0.4*k
				}
				return v
			}
		})
		if stopped += countState(o, bo.Stopped); bestOf(t, o).Point.Float("k") < 0.65 {
			missed++
		}
	}
	wantBelow(t, "studies that miss the best region, of 60", float64(missed), 3)
	wantBelow(t, "one, against the stopped trials", 1, float64(stopped))
}
