package bo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestNoisyGridLastsAsLongAsTheBudget(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, opts.Workers = range []int{1, 7} {
			for _, space := range []bo.Space{{bo.Bool("a"), bo.Bool("b")}, {bo.Int("fixed", 1, 1)}} {
				opts.Noisy, opts.Budget, opts.Journal = true, 14, tempJournal(t, "")
				o := newStudy(t, space, opts)
				best, err := o.Run(t.Context(), infallible(sumOf))
				check(t, err)
				wantEqual(t, "done", countState(o, bo.Done), 14)
				recommended, err := o.Recommend(t.Context())
				check(t, err)
				wantEqual(t, "answer of Run", best.ID, recommended.ID)
			}
		}
	})
}

func TestRepeatsAreTheSearchsAndThenOfTheLeastMeasured(t *testing.T) {
	space := bo.Space{bo.Int("n", 1, 4)}
	o := newStudy(t, space, bo.Options{Noisy: true})
	for i, n := range []float64{1, 1, 1, 2, 3, 3, 9, 4} {
		check(t, o.Add(pointAt(t, space, n), map[int]float64{7: math.NaN()}[i]))
	}
	spyOn(o).repeat = []int{0, 6, 7, 8, -1} // only the first can be measured again
	counts := map[int]int{}
	for _, trial := range askMany(t, o, 6) {
		counts[trial.Point.Int("n")]++
	}
	wantEqual(t, "repeats", fmt.Sprint(counts), "map[1:1 2:3 3:2]")
}

func TestNoisyGridOfFailuresRunsOut(t *testing.T) {
	o := newStudy(t, bo.Space{bo.Bool("a")}, bo.Options{Noisy: true})
	check(t, o.Fail(askOne(t, o).ID, nil))
	check(t, o.Fail(askOne(t, o).ID, nil))
	wantExhausted(t, o)
}

func TestNoisyRunIsNotFooledByLuckEvenIfItsContextEnds(t *testing.T) {
	o, rng := newStudy(t, unitLine(), bo.Options{Noisy: true}), rand.New(rand.NewPCG(1, 2))
	for i := range 100 {
		x := float64(i) / 100
		check(t, o.Add(atX(t, x), 3*x+0.3*rng.NormFloat64()))
	}
	check(t, o.Add(atX(t, 0.505), bestOf(t, o).Value-0.01))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	best, err := o.Run(ctx, infallible(sumOf))
	wantEqual(t, "error", errors.Is(err, context.Canceled), true)
	wantEqual(t, "Best", bestOf(t, o).ID, 100)
	if x := best.Point.Float("x"); x > 0.2 {
		t.Errorf("Run returns x=%v", x)
	}
}

func TestPredictionsAreOfEachGoal(t *testing.T) {
	o := newStudy(t, bo.Space{bo.Float("x", 1, 1)}, bo.Options{Goals: twoGoals(), Noisy: true, Budget: 2})
	_, err := o.Run(t.Context(), scriptedValues([]float64{1, 30}, []float64{3, 50}))
	check(t, err)
	for goal, want := range []string{"2 1 <nil>", "40 10 <nil>"} {
		wantEqual(t, "prediction", fmt.Sprint(o.PredictGoal(t.Context(), atX(t, 1), goal)), want)
	}
	wantEqual(t, "Predict", fmt.Sprint(o.Predict(t.Context(), atX(t, 1))), "2 1 <nil>")
}

// One lucky reading at x=0.02 dominates all others, but the true compromise is in the middle.
func TestNoisyCompromiseIsTheModels(t *testing.T) {
	o, rng := newStudy(t, unitLine(), bo.Options{Goals: twoGoals(), Noisy: true}), rand.New(rand.NewPCG(1, 2))
	trials := []bo.Trial{{Point: atX(t, 0.02), Values: []float64{-0.2, 1200}}}
	for i := range 100 {
		x := float64(i) / 100
		trials = append(trials, bo.Trial{Point: atX(t, x), Values: []float64{x + 0.05*rng.NormFloat64(), 1000*x + 50*rng.NormFloat64()}})
	}
	check(t, o.AddAll(trials))
	wantEqual(t, "front", idsOf(o.Front()), "[0]")
	recommended, err := o.Recommend(t.Context())
	check(t, err)
	if x := recommended.Point.Float("x"); math.Abs(x-0.5) > 0.15 {
		t.Errorf("Recommend gives x=%v", x)
	}
}
