package bo_test

import (
	"errors"
	"math"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestNonFiniteResultsFail(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, opts.Maximize = range []bool{false, true} {
			opts.Journal = tempJournal(t, "")
			o := newStudy(t, unitLine(), opts)
			for _, v := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
				id := askOne(t, o).ID
				check(t, o.Tell(id, v))
				check(t, o.Tell(id, v))
				check(t, o.Tell(askOne(t, o).ID, 0, -1, v))
				check(t, o.Add(atX(t, 0.5), v))
			}
			wantEqual(t, "failed", countState(o, bo.Failed), 9)
			wantError(t, o.Trials()[0].Err, "value is NaN")
			wantError(t, o.Trials()[7].Err, "constraint 2 is -Inf")
			check(t, o.Close())

			resumed := newStudy(t, unitLine(), opts)
			wantEqual(t, "resumed trials", describe(resumed.Trials()...), describe(o.Trials()...))
			_, ok := resumed.Best()
			wantEqual(t, "has a best", ok, false)
			last := playRounds(t, resumed, 1, sumOf)[0]
			wantEqual(t, "best", bestOf(t, resumed).ID, last.ID)
		}
	})
}

func TestTellingTwiceLateOrWrongly(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{})
	askMany(t, o, 3)
	cause := errors.New("out of memory")
	for range 2 {
		check(t, o.Tell(0, 1, -2))
		check(t, o.Fail(1, cause))
		check(t, o.Abandon(2))
	}
	before := describe(o.Trials()...)
	wantError(t, o.Tell(0, 2, -2), "trial 0", "value 2", "value 1")
	wantError(t, o.Tell(0, 1), "already")
	wantError(t, o.Fail(0, cause), "already")
	wantError(t, o.Abandon(0), "already")
	wantError(t, o.Tell(1, 1), "failed")
	wantError(t, o.Tell(3, 1), "no trial 3")
	wantError(t, o.Abandon(-1), "no trial -1")
	wantError(t, o.Tell(2, 1, make([]float64, 1025)...), "limit")
	wantEqual(t, "trials", describe(o.Trials()...), before)
	wantEqual(t, "cause", o.Trials()[1].Err, cause)

	check(t, o.Tell(2, 0.5))
	wantEqual(t, "best after a late result", bestOf(t, o).ID, 2)
}

func TestOnlyFeasibleResultsAreBest(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, sign := range []float64{1, -1} {
			opts.Maximize, opts.Budget = sign < 0, 1
			o := newStudy(t, unitLine(), opts)
			check(t, o.Tell(askOne(t, o).ID, sign*1, -1, 1e-300))
			_, ok := o.Best()
			wantEqual(t, "has a best", ok, false)
			_, err := o.Run(t.Context(), infallible(sumOf))
			wantError(t, err, "no feasible")
			_, err = o.Recommend(t.Context())
			wantError(t, err, "no feasible")

			check(t, o.Tell(askOne(t, o).ID, sign*5, -1, 0))
			check(t, o.Tell(askOne(t, o).ID, sign*6))
			best, err := o.Run(t.Context(), infallible(sumOf))
			check(t, err)
			wantEqual(t, "best of Run", best.Value, sign*5)
			wantEqual(t, "Best", bestOf(t, o).Value, sign*5)
			wantEqual(t, "Maximizes", o.Maximizes(), sign < 0)
		}
	})
}

func TestResultsOutsideTheSpaceAreNeverBest(t *testing.T) {
	space := bo.Space{bo.Float("x", 0.1, 1).Log(), bo.Int("n", 0, 8).Step(2), bo.Levels("l", 1, 2), bo.Int("fixed", 1, 1)}
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, space, opts)
		for _, outside := range []struct {
			name  string
			value float64
		}{{"x", 2}, {"x", 0.01}, {"x", -1}, {"x", 1e300}, {"n", 10}, {"n", 3}, {"l", 1.5}, {"l", -1e308}, {"fixed", 2}} {
			values := map[string]any{"x": 0.5, "n": 2, "l": 1, "fixed": 1}
			values[outside.name] = outside.value
			check(t, o.Add(pointOf(t, space, values), -100))
		}
		_, ok := o.Best()
		wantEqual(t, "has a best", ok, false)
		for _, trial := range playRounds(t, o, scaled(12, 4), sumOf) {
			if v := trial.Point.Vector(); v[0] < 0.1 || v[0] > 1 || int(v[1])%2 != 0 || v[1] > 8 || v[2] != 1 && v[2] != 2 || v[3] != 1 {
				t.Errorf("suggested %v", trial.Point)
			}
		}
		if best := bestOf(t, o); best.Value < 0 {
			t.Errorf("the best is %v", best.Point)
		}
	})
}

func TestAddTakesPointsOfLikeSpaces(t *testing.T) {
	o := newStudy(t, bo.Space{bo.Choice("c", "a", "b"), bo.Int("n", 1, 5)}, bo.Options{})
	other := bo.Space{bo.Float("n", 0, 9), bo.Choice("c", "z", "b", "a")}
	check(t, o.Add(pointOf(t, other, map[string]any{"c": "a", "n": 2}), 1))
	wantEqual(t, "point", bestOf(t, o).Point.String(), "c=a n=2")

	wantError(t, o.Add(pointOf(t, other, map[string]any{"c": "z", "n": 2}), 1), `"c"`, `"z"`)
	wantError(t, o.Add(pointOf(t, other, map[string]any{"c": "a", "n": 2.5}), 1), `"n"`, "integer")
	wantError(t, o.Add(pointOf(t, other[:1], map[string]any{"n": 2}), 1), `"c"`, "no value")
	wantError(t, o.Add(atX(t, 0), 1), `unknown parameter "x"`)
	wantError(t, o.Add(bo.Point{}, 1), "Space.Point")
}

func TestAddAllIsAllOrNothing(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{})
	trials := []bo.Trial{
		{ID: 7, Point: atX(t, 0.1), Outcome: bo.Outcome{Value: 3}},
		{Point: atX(t, 0.2), State: bo.Pending},
		{Point: atX(t, 0.3), Err: errors.New("crash")},
		{Point: atX(t, 0.4), State: bo.Abandoned},
		{Point: atX(t, 0.1), State: bo.Done, Outcome: bo.Outcome{Value: 4, Constraints: []float64{1}}},
	}
	wantError(t, o.AddAll(append(trials, bo.Trial{})), "index 5")
	wantError(t, o.AddAll(append(trials, bo.Trial{Point: atX(t, 0), State: 9})), "index 5", "State(9)")
	wantEqual(t, "trials after errors", len(o.Trials()), 0)
	check(t, o.AddAll(trials))
	wantEqual(t, "trials", describe(o.Trials()...), `0 done [x=0.1] 3 [] "<nil>"
1 failed [x=0.3] 0 [] "crash"
2 done [x=0.1] 4 [1] "<nil>"
`)
}

func TestClosedStudyCanOnlyBeRead(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Budget: 9})
	askMany(t, o, 2)
	check(t, o.Tell(0, 1))
	check(t, o.Close())
	_, err := o.Ask(t.Context())
	wantError(t, err, "closed")
	_, err = o.Run(t.Context(), infallible(sumOf))
	wantError(t, err, "closed")
	wantError(t, o.Tell(1, 0), "closed")
	wantError(t, o.Add(atX(t, 0), 0), "closed")
	wantEqual(t, "best", bestOf(t, o).ID, 0)
}
