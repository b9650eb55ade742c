package bo_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestBadSpaceNamesTheParameter(t *testing.T) {
	many := make([]string, 10_001)
	for i := range many {
		many[i] = strconv.Itoa(i)
	}
	parent := bo.Choice("c", "a", "b")
	for i, c := range []struct {
		space bo.Space
		cause string
	}{
		{bo.Space{bo.Float("p", 2, 1)}, "above"},
		{bo.Space{bo.Int("p", 2, 1)}, "above"},
		{bo.Space{bo.Float("p", math.NaN(), 1)}, "finite"},
		{bo.Space{bo.Float("p", 0, math.Inf(1))}, "finite"},
		{bo.Space{bo.Float("p", 0, 1).Log()}, "positive"},
		{bo.Space{bo.Int("p", -3, 5).Log()}, "positive"},
		{bo.Space{bo.Float("p", 0, 1).Step(0)}, "step"},
		{bo.Space{bo.Float("p", 0, 1).Step(-1)}, "step"},
		{bo.Space{bo.Float("p", 0, 1).Step(math.NaN())}, "step"},
		{bo.Space{bo.Float("p", 0, 1).Step(1e-30)}, "too fine"},
		{bo.Space{bo.Float("p", -1e308, 1e308).Step(1e307)}, "too wide"},
		{bo.Space{bo.Int("p", 0, 9).Step(1.5)}, "whole"},
		{bo.Space{bo.Bool("p").Log()}, "Log"},
		{bo.Space{bo.Levels("p", 1, 2).Step(1)}, "Step"},
		{bo.Space{bo.Levels("p")}, "at least one"},
		{bo.Space{bo.Levels("p", 1, 2, 1)}, "repeated"},
		{bo.Space{bo.Levels("p", 1, math.NaN())}, "finite"},
		{bo.Space{bo.Choice("p")}, "at least one"},
		{bo.Space{bo.Choice("p", "a", "b", "a")}, "repeated"},
		{bo.Space{bo.Choice("p", "\xff")}, "UTF-8"},
		{bo.Space{bo.Choice("p", many...)}, "limit"},
		{bo.Space{bo.Choice("p", strings.Repeat("a", 1025))}, "limit"},
		{bo.Space{bo.Bool("p"), bo.Float("p", 0, 1)}, "repeated"},
		{bo.Space{bo.Bool("p").When("c", "a")}, "earlier"},
		{bo.Space{bo.Bool("p").When("c", "a"), parent}, "earlier"},
		{bo.Space{bo.Bool("p").When("p", "true")}, "earlier"},
		{bo.Space{parent, bo.Bool("p").When("c", "z")}, `"z"`},
		{bo.Space{parent, bo.Bool("p").When("c")}, "no option"},
		{bo.Space{parent, bo.Bool("p").When("c", "a").When("c", "b")}, "one When"},
		{bo.Space{bo.Int("c", 0, 1), bo.Bool("p").When("c", "1")}, "not choice"},
	} {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			_, err := bo.New(c.space, bo.Options{})
			wantError(t, err, `"p"`, c.cause)
			_, err = c.space.Point(nil)
			wantError(t, err, `"p"`, c.cause)
		})
	}
}

func TestBadSpaceAsAWhole(t *testing.T) {
	_, err := bo.New(nil, bo.Options{})
	wantError(t, err, "empty")
	_, err = bo.New(bo.Space{bo.Bool("a"), {}}, bo.Options{})
	wantError(t, err, "index 1", "no name")
	_, err = bo.New(bo.Box(make([]float64, 1025), make([]float64, 1025)), bo.Options{})
	wantError(t, err, "1025", "1024")
	wantError(t, panicOf(func() { bo.Box([]float64{0}, nil) }), "1 lower", "0 upper")
	if strconv.IntSize == 64 {
		_, err = bo.New(bo.Space{bo.Int("p", 0, math.MaxInt)}, bo.Options{})
		wantError(t, err, `"p"`, "limit")
	}
}

func TestBadOptions(t *testing.T) {
	nan := math.NaN()
	rule := func(name string, weight, limit float64) bo.Options {
		return bo.Options{Linear: []bo.Linear{{Weights: map[string]float64{name: weight}, Max: limit}}}
	}
	for cause, opts := range map[string]bo.Options{
		"Budget":     {Budget: -1},
		"Threads":    {Threads: -1},
		"Patience":   {Patience: -1},
		"Workers":    {Workers: 10_001},
		"Target":     {Target: &nan},
		"no weights": {Linear: []bo.Linear{{}}},
		"limit":      {Linear: make([]bo.Linear, 257)},
		`"deep"`:     rule("deep", 1, 1),
		"a choice":   rule("model", 1, 1),
		"weight NaN": rule("depth", nan, 1),
		"Max":        rule("depth", 1, nan),
	} {
		_, err := bo.New(mixedSpace(), opts)
		wantError(t, err, cause)
	}
	_, err := bo.VariantWith("glo-ei", bo.VariantOptions{ExpertSize: -1})
	wantError(t, err, "ExpertSize")
	_, err = bo.VariantWith("glo-lcb", bo.VariantOptions{Kappa: nan})
	wantError(t, err, "Kappa")
}

func TestDiscreteValuesAreExact(t *testing.T) {
	one := 1.0
	for _, c := range []struct {
		param bo.Param
		want  []float64
	}{
		{bo.Float("p", 0.1, 0.7).Step(0.2), []float64{0.1, 0.3, 0.5, 0.7}},
		{bo.Float("p", -0.3, 0.35).Step(0.1), []float64{-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3}},
		{bo.Float("p", 1e-30, 4e-30).Step(1e-30), []float64{1e-30, 2e-30, 3e-30, 4e-30}},
		{bo.Float("p", 1e30, 2.2e30).Step(3e29), []float64{1e30, 1.3e30, 1.6e30, 1.9e30, 2.2e30}},
		{bo.Float("p", 0, 1).Step(1.0 / 3), []float64{0, 1.0 / 3, 2.0 / 3, 1}},
		{bo.Float("p", 0.001, 3).Step(1).Log(), []float64{0.001, 1.001, 2.001}},
		{bo.Float("p", 0, 1).Step(5), []float64{0}},
		{bo.Float("p", 1, math.Nextafter(1, 2)), []float64{one, math.Nextafter(1, 2)}},
		{bo.Int("p", -4, 7).Step(4), []float64{-4, 0, 4}},
		{bo.Int("p", 1, 6).Log(), []float64{1, 2, 3, 4, 5, 6}},
		{bo.Levels("p", 1e9, -1, 0.5), []float64{-1, 0.5, 1e9}},
	} {
		eachStrategy(t, func(t *testing.T, opts bo.Options) {
			var got []float64
			for _, trial := range askMany(t, newStudy(t, bo.Space{c.param}, opts), 10) {
				got = append(got, trial.Point.Float("p"))
			}
			if slices.Sort(got); !slices.Equal(got, c.want) {
				t.Errorf("%+v gives %v, want %v", c.param.Info(), got, c.want)
			}
		})
	}
}

func TestTinyLogRangeCoversEveryDecade(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		decades := map[float64]bool{}
		for _, trial := range askMany(t, newStudy(t, bo.Space{bo.Float("p", 1e-20, 1e-15).Log()}, opts), 30) {
			decades[min(math.Floor(math.Log10(trial.Point.Float("p"))+1e-9), -16)] = true
		}
		wantEqual(t, "decades", fmt.Sprint(slices.Sorted(maps.Keys(decades))), "[-20 -19 -18 -17 -16]")
	})
}

func TestSearchStaysInsideTheBounds(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, param := range []bo.Param{bo.Float("p", 3e-5, 0.3).Log(), bo.Float("p", -math.MaxFloat64, math.MaxFloat64)} {
			o := newStudy(t, bo.Space{param}, opts)
			for _, trial := range playRounds(t, o, scaled(25, 10), func(p bo.Point) float64 { return -p.Float("p") }) {
				if v := trial.Point.Float("p"); !(v >= param.Info().Low && v <= param.Info().High) {
					t.Errorf("%v is outside the bounds", v)
				}
			}
		}
	})
}

func TestOpeningGivesIntegersEqualShares(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		studies := scaled(150, 50)
		counts := map[int]int{}
		for seed := range studies {
			opts.Seed = uint64(seed)
			for _, trial := range askMany(t, newStudy(t, bo.Space{bo.Int("n", 1, 3), bo.Float("x", 0, 1)}, opts), 6) {
				counts[trial.Point.Int("n")]++
			}
		}
		for n := 1; n <= 3; n++ { // rounding a uniform number would give the middle a half
			if share := float64(counts[n]) / float64(6*studies); math.Abs(share-1.0/3) > 0.08 {
				t.Errorf("%d has a share of %.2f", n, share)
			}
		}
	})
}

func TestConstants(t *testing.T) {
	constants := bo.Space{bo.Float("f", 2.5, 2.5).Log(), bo.Int("i", 3, 3), bo.Levels("l", 7), bo.Choice("c", "only")}
	const fixed = "f=2.5 i=3 l=7 c=only"
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, append(slices.Clone(constants), bo.Float("x", 0, 1).When("c", "only")), opts)
		for _, trial := range playRounds(t, o, 8, sumOf) {
			if !strings.HasPrefix(trial.Point.String(), fixed+" x=") {
				t.Errorf("point %v", trial.Point)
			}
		}

		opts.Budget = 5
		o = newStudy(t, constants, opts)
		best, err := o.Run(t.Context(), infallible(func(bo.Point) float64 { return 1 }))
		check(t, err)
		wantEqual(t, "best", best.Point.String(), fixed)
		wantEqual(t, "trials", len(o.Trials()), 1)
		wantExhausted(t, o)

		check(t, o.Add(best.Point, 3))
		mean, stddev, err := o.Predict(t.Context(), best.Point)
		check(t, err)
		wantEqual(t, "prediction", [2]float64{mean, stddev}, [2]float64{2, 1})
		recommended, err := o.Recommend(t.Context())
		check(t, err)
		wantEqual(t, "recommended", recommended.ID, best.ID)
	})
}

func TestInactiveValuesAreAbsent(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		trials := playRounds(t, newStudy(t, mixedSpace(), opts), scaled(30, 12), sumOf)
		wantDistinct(t, trials)
		for _, trial := range trials {
			p := trial.Point
			tree := p.Choice("model") == "tree"
			if p.Has("depth") != tree || p.Has("rate") == tree || len(p.Values()) != 5 ||
				strings.Contains(p.String(), "depth") != tree || math.IsNaN(p.Vector()[1]) == tree {
				t.Errorf("point %v has the vector %v", p, p.Vector())
			}
			wantEqual(t, "point from its values", pointOf(t, mixedSpace(), p.Values()).String(), p.String())
		}
	})
}

func netValues() map[string]any {
	return map[string]any{"model": "net", "rate": 0.5, "size": 1024, "drop": 0.3, "cache": true}
}

func TestSpacePoint(t *testing.T) {
	type label string
	tenth := 0.1
	values := map[string]any{
		"model": label("net"), "depth": 3, "rate": json.Number("7"), "size": uint16(1024), "drop": tenth + 0.2, "cache": true,
	}
	wantEqual(t, "point", pointOf(t, mixedSpace(), values).String(), "model=net rate=7 size=1024 drop=0.3 cache=true")

	for _, c := range []struct {
		name  string
		value any
		cause string
	}{
		{"model", "forest", `"tree", "net"`},
		{"model", 1, "choice"},
		{"model", "tree", `"depth"`},
		{"rate", "0.5", "string"},
		{"rate", nil, "nil"},
		{"rate", math.Inf(1), "finite"},
		{"cache", 1, "bool"},
		{"speed", 1, `"speed"`},
	} {
		values := netValues()
		values[c.name] = c.value
		_, err := mixedSpace().Point(values)
		wantError(t, err, c.cause)
	}
	_, err := bo.Space{bo.Int("n", 1, 5)}.Point(map[string]any{"n": 2.5})
	wantError(t, err, `"n"`, "not an integer")
}

func TestPointMisusePanics(t *testing.T) {
	p := pointOf(t, mixedSpace(), netValues())
	wantError(t, panicOf(func() { p.Float("rat") }), `"rat"`, `"model", "depth", "rate"`)
	wantError(t, panicOf(func() { p.Int("depth") }), "inactive", "Has")
	wantError(t, panicOf(func() { p.Bool("model") }), "choice")
	wantError(t, panicOf(func() { bo.Point{}.Float("x") }), "zero Point")
	wantEqual(t, "Has of an unknown name", p.Has("rat") || bo.Point{}.Has("x"), false)
}

func TestPointStringIsUnambiguous(t *testing.T) {
	space := bo.Space{bo.Choice("a", "x b=y", "x", ""), bo.Bool("b c"), bo.Float("z", -1, 1)}
	p := pointOf(t, space, map[string]any{"a": "x b=y", "b c": false, "z": math.Copysign(0, -1)})
	wantEqual(t, "string", p.String(), `a="x b=y" "b c"=false z=0`)
}

func TestCallersCannotChangeAStudy(t *testing.T) {
	options := []string{"a", "b"}
	space := bo.Space{bo.Choice("c", options...), bo.Levels("l", 4, 1).When("c", "a", "b")}
	o := newStudy(t, space, bo.Options{})
	trial, constraints := askOne(t, o), []float64{-1}
	check(t, o.Tell(trial.ID, 1, constraints...))
	before := describe(o.Trials()...)

	options[0], constraints[0], space[0] = "z", 9, bo.Bool("other")
	trial.Point.Vector()[0] = 9
	o.Trials()[0].Constraints[0] = 9
	bestOf(t, o).Constraints[0] = 9
	o.Space()[1].Info().Levels[0] = 9
	o.Space()[1] = bo.Bool("other")

	wantEqual(t, "trials", describe(o.Trials()...), before)
	want := bo.ParamInfo{Name: "l", Kind: bo.KindLevels, Low: 1, High: 4, Levels: []float64{1, 4}, Parent: "c", ParentOptions: []string{"a", "b"}}
	if got := o.Space()[1].Info(); !reflect.DeepEqual(got, want) {
		t.Errorf("Info = %+v, want %+v", got, want)
	}
}

func TestResultsOffTheSpaceTrainTheModel(t *testing.T) {
	wide := bo.Space{unitFloat("x"), unitFloat("y")}
	for name, space := range map[string]bo.Space{
		"between steps":   {unitFloat("x").Step(0.25), unitFloat("y").Step(0.5)},
		"narrowed bounds": {unitFloat("x"), bo.Float("y", 1.01, 2)},
		"pinned":          {unitFloat("x"), bo.Float("y", 1, 1)},
	} {
		o := newStudy(t, space, bo.Options{})
		for _, p := range scatter(t, wide, 40) {
			check(t, o.Add(p, 10*p.Float("x")))
		}
		if best, ok := o.Best(); ok {
			t.Errorf("%s: %v is best", name, best.Point)
		}
		for _, x := range []float64{0.25, 0.75} {
			if mean, _, err := o.Predict(t.Context(), pointAt(t, wide, x, 1)); err != nil || math.Abs(mean-10*x) > 1 {
				t.Errorf("%s: the prediction at %v is %v, %v", name, x, mean, err)
			}
		}
	}
}
