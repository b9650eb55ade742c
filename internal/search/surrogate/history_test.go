package surrogate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

func history(d search.Domain) *surrogate.History {
	return surrogate.NewHistory(fixture.Config(d), &tuning.Fitted)
}

func TestLeadersAreFeasibleFirstAndNeverBarred(t *testing.T) {
	h := history(fixture.Cube(1))
	for i, r := range []search.Result{
		{Value: 5}, {Value: 1, Constraints: []float64{2}}, {Value: 0, Barred: true}, {Failed: true},
		{Value: 3, Constraints: []float64{-1}}, {Value: 2, Constraints: []float64{1}},
	} {
		r.X = []float64{float64(i) / 10}
		h.Observe(r)
	}
	if got := h.Leaders(9); !slices.Equal(got, []int{4, 0, 5, 1}) || h.Best() != 4 || h.Valued() != 5 {
		t.Errorf("leaders %v of %d", got, h.Valued())
	}
}

func TestRepeatsAreAveragedWithoutSpikes(t *testing.T) {
	h, rng := history(fixture.Cube(1)), rand.New(rand.NewPCG(1, 1))
	h.Observe(search.Result{X: []float64{0.1}, Value: 9}) // lucky
	for i := range 60 {
		r := search.Result{X: []float64{0.1 + float64(i%2)/2}, Value: 12 - 2*float64(i%2) + 0.1*rng.NormFloat64()}
		if i%7 == 3 {
			r.Value += 50
		}
		h.Observe(r)
	}
	check.Close(t, "values", []float64{h.Value(0), h.Value(2)}, []float64{12, 10}, 0.005)
	if h.Best() != 2 || h.Valued() != 2 || h.Readings(0) != 31 || h.Repeats() != 59 {
		t.Errorf("best %d of %d, with %d readings at the first and %d repeats", h.Best(), h.Valued(), h.Readings(0), h.Repeats())
	}
}

func TestAReadingTooGoodToBeTrueWaitsForSupport(t *testing.T) {
	h := history(fixture.Cube(2))
	fixture.Observe(h, 2, 30, fixture.Bowl)
	honest := h.Best()
	h.Observe(search.Result{X: []float64{0.8, 0.8}, Value: -100})
	for _, step := range []struct {
		patience, best int
		then           []search.Result
	}{
		{5, 30, nil},
		{0, honest, []search.Result{{X: []float64{0.801, 0.8}, Value: -80}}},
		{0, 30, nil},
	} {
		if h.Screen(step.patience); h.Best() != step.best {
			t.Errorf("with %d results and patience %d the best is %d, want %d", h.Len(), step.patience, h.Best(), step.best)
		}
		for _, r := range step.then {
			h.Observe(r)
		}
	}
}

func TestFlatPenaltiesAndVerdictsCountAsFailed(t *testing.T) {
	for name, c := range map[string]struct {
		result func(x float64) search.Result
		failed bool
	}{
		"penalty": {func(x float64) search.Result { return search.Result{Value: min(x, 0.5)} }, true},
		"verdict": {func(x float64) search.Result {
			return search.Result{Value: -x, Constraints: []float64{math.Round(x)}}
		}, true},
		"graded constraint": {func(x float64) search.Result { return search.Result{Value: -x, Constraints: []float64{x - 0.5}} }, false},
		"constant":          {func(float64) search.Result { return search.Result{Value: 1} }, false},
	} {
		h := history(fixture.Cube(1))
		for _, x := range check.Uniform(1, 20) {
			r := c.result(x)
			r.X = []float64{x}
			h.Observe(r)
		}
		for i := range h.Len() {
			if h.Failed(i) != (c.failed && h.X(i)[0] > 0.5) {
				t.Errorf("%s: Failed is %v at %v", name, h.Failed(i), h.X(i))
			}
		}
	}
}

func TestTransformInvertsAndHasItsStretch(t *testing.T) {
	for _, d := range []fixture.Domain{fixture.Cube(1), fixture.Cube(0, fixture.Levels(30))} {
		h := history(d)
		for i := range 30 {
			h.Observe(search.Result{X: []float64{(float64(i) + 0.5) / 30}, Value: math.Exp(float64(i) / 4)})
		}
		w := update(t, surrogate.NewGlobal(h), 0).Transform(0)
		for i := range 30 {
			y := h.Value(i)
			check.Close(t, "inverse and stretch", []float64{w.Invert(w.Apply(y)), w.Stretch(y)}, []float64{y, 2e-5 / (w.Apply(y+1e-5) - w.Apply(y-1e-5))}, 1e-5)
		}
	}
}
