package bo_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// copiesOf returns a space of n like parameters.
func copiesOf(n int, param func(name string) bo.Param) bo.Space {
	space := make(bo.Space, n)
	for i := range space {
		space[i] = param("x" + strconv.Itoa(i))
	}
	return space
}

func unitFloat(name string) bo.Param { return bo.Float(name, 0, 1) }

// sumBetween returns rules on the sum of a space's parameters. A low of -Inf makes no rule.
func sumBetween(space bo.Space, low, high float64) []bo.Linear {
	up, down := map[string]float64{}, map[string]float64{}
	for _, p := range space {
		up[p.Info().Name], down[p.Info().Name] = 1, -1
	}
	if math.IsInf(low, -1) {
		return []bo.Linear{{Weights: up, Max: high}}
	}
	return []bo.Linear{{Weights: up, Max: high}, {Weights: down, Max: -low}}
}

func TestRuleHoldsOnEveryPath(t *testing.T) {
	space := bo.Space{bo.Int("a", 0, 10), bo.Int("b", 0, 10)}
	product := func(p bo.Point) float64 { return -p.Float("a") * p.Float("b") }
	for name, rule := range map[string]bo.Options{
		"Linear":  {Linear: sumBetween(space, math.Inf(-1), 7)},
		"Allowed": {Allowed: func(p bo.Point) bool { return sumOf(p) <= 7 }},
	} {
		t.Run(name, func(t *testing.T) {
			eachStrategy(t, func(t *testing.T, opts bo.Options) {
				opts.Linear, opts.Allowed, opts.Budget, opts.Workers = rule.Linear, rule.Allowed, 100, 3
				o := newStudy(t, space, opts)
				askMany(t, o, 5)
				playRounds(t, o, 10, product)
				best, err := o.Run(t.Context(), infallible(product))
				check(t, err)
				wantEqual(t, "best", best.Value, -12)
				wantEqual(t, "trials", len(o.Trials()), 36)
				if slices.ContainsFunc(o.Trials(), func(t bo.Trial) bool { return sumOf(t.Point) > 7 }) {
					t.Errorf("a trial breaks the rule:\n%s", describe(o.Trials()...))
				}
				wantExhausted(t, o)

				check(t, o.Add(pointOf(t, space, map[string]any{"a": 9, "b": 9}), -81))
				wantEqual(t, "best after a result against the rule", bestOf(t, o).Value, -12)
			})
		})
	}
}

func TestSmallLinearRegionsAreFound(t *testing.T) {
	none := math.Inf(-1)
	for name, c := range map[string]struct {
		space     bo.Space
		low, high float64
		slack     float64
	}{
		"simplex":        {copiesOf(12, unitFloat), none, 1, 0},
		"speck":          {copiesOf(12, unitFloat), none, 1e-9, 0},
		"far corner":     {copiesOf(12, unitFloat), 11.9, 12, 1e-14},
		"thin slab":      {copiesOf(8, unitFloat), 2, 2 + 1e-7, 1e-14},
		"equation":       {copiesOf(8, unitFloat), 1, 1, 1e-12},
		"log scales":     {copiesOf(20, func(n string) bo.Param { return bo.Float(n, 1, 1e6).Log() }), none, 25, 0},
		"few of many":    {copiesOf(40, bo.Bool), none, 3, 0},
		"whole equation": {copiesOf(6, func(n string) bo.Param { return bo.Int(n, 0, 1000) }), 100, 100, 0},
		"mixed equation": {append(copiesOf(3, unitFloat), bo.Int("n", 0, 9), bo.Levels("l", 1, 2, 4)), 6.5, 6.5, 1e-12},
		"conditional":    {append(copiesOf(9, unitFloat), bo.Bool("on"), bo.Int("n", 5, 9).When("on", "true")), none, 0.5, 0},
	} {
		t.Run(name, func(t *testing.T) {
			eachStrategy(t, func(t *testing.T, opts bo.Options) {
				opts.Linear = sumBetween(c.space, c.low, c.high)
				o := newStudy(t, c.space, opts)
				for _, trial := range askMany(t, o, scaled(30, 6)) {
					check(t, o.Tell(trial.ID, trial.Point.Vector()[0]))
				}
				askMany(t, o, 2)
				wantDistinct(t, o.Trials())
				for _, trial := range o.Trials() {
					if sum := sumOf(trial.Point); sum < c.low-c.slack || sum > c.high+c.slack {
						t.Errorf("the sum is %v at %v", sum, trial.Point)
					}
				}
			})
		})
	}
}

func TestSmallRegionOfAVastGridRunsOut(t *testing.T) {
	space := copiesOf(6, func(n string) bo.Param { return bo.Int(n, 0, 1e9) })
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Linear = sumBetween(space, math.Inf(-1), 2)
		o := newStudy(t, space, opts)
		wantEqual(t, "trials", len(askMany(t, o, 40)), 1+6+21)
		wantExhausted(t, o)
	})
}

func TestSumOfStepsIsDecimal(t *testing.T) {
	space := copiesOf(2, func(n string) bo.Param { return bo.Float(n, 0.1, 1).Step(0.1) })
	o := newStudy(t, space, bo.Options{Linear: sumBetween(space, math.Inf(-1), 0.3)})
	wantEqual(t, "points with a sum of at most 0.3", len(askMany(t, o, 9)), 3)
}

func TestRulesThatNothingMeets(t *testing.T) {
	never := func(bo.Point) bool { return false }
	floats, ints := copiesOf(12, unitFloat), copiesOf(2, func(n string) bo.Param { return bo.Int(n, 0, 5) })
	conditional := bo.Space{bo.Bool("on"), unitFloat("x").When("on", "true")}
	for name, c := range map[string]struct {
		space bo.Space
		opts  bo.Options
	}{
		"beyond the bounds": {floats, bo.Options{Linear: sumBetween(floats, math.Inf(-1), -0.001)}},
		"contradiction":     {floats, bo.Options{Linear: sumBetween(floats, 3.001, 3)}},
		"between integers":  {ints, bo.Options{Linear: sumBetween(ints, 2.2, 2.8)}},
		"conditional":       {conditional, bo.Options{Linear: sumBetween(conditional, 0.2, 0.8)}},
		"never, continuous": {unitLine(), bo.Options{Allowed: never}},
		"never, finite":     {ints, bo.Options{Allowed: never}},
		"never, constant":   {bo.Space{bo.Int("n", 1, 1)}, bo.Options{Allowed: never}},
	} {
		t.Run(name, func(t *testing.T) {
			eachStrategy(t, func(t *testing.T, opts bo.Options) {
				opts.Linear, opts.Allowed, opts.Budget = c.opts.Linear, c.opts.Allowed, 5
				o := newStudy(t, c.space, opts)
				_, askErr := o.Ask(t.Context())
				_, runErr := o.Run(t.Context(), infallible(sumOf))
				for _, err := range []error{askErr, runErr} {
					wantError(t, err, "meets the rules")
					wantEqual(t, "is ErrExhausted", errors.Is(err, bo.ErrExhausted), false)
				}
				wantEqual(t, "trials", len(o.Trials()), 0)
			})
		})
	}
}

func TestTinyAllowedRegionIsFoundFromAKnownPoint(t *testing.T) {
	space := copiesOf(3, unitFloat)
	near := func(p bo.Point) bool {
		return !slices.ContainsFunc(p.Vector(), func(v float64) bool { return math.Abs(v-0.3) > 1e-4 })
	}
	o := newStudy(t, space, bo.Options{Allowed: near})
	check(t, o.Add(pointOf(t, space, map[string]any{"x0": 0.3, "x1": 0.3, "x2": 0.3}), 1))
	for _, trial := range askMany(t, o, 3) {
		wantEqual(t, fmt.Sprint("allowed at ", trial.Point), near(trial.Point), true)
	}
}

func TestPanicInAllowedIsAnError(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		broken := true
		opts.Allowed = func(p bo.Point) bool { return !broken || p.Float("typo") > 0 }
		for _, space := range []bo.Space{unitLine(), {bo.Int("x", 0, 0)}} {
			broken = true
			o := newStudy(t, space, opts)
			_, err := o.Ask(t.Context())
			wantError(t, err, "Options.Allowed", `"typo"`, "rules_test.go")
			wantError(t, o.Add(atX(t, 0), 1), "Options.Allowed")

			broken = false
			wantEqual(t, "ID", askOne(t, o).ID, 0)
			check(t, o.Add(atX(t, 0), 1))
		}
	})
}

func TestRuleMetOnlyAtALargeBound(t *testing.T) {
	for _, low := range []float64{999_999.7, 1e6, 1_000_000.1, 1_234_567.891} {
		for _, weight := range []float64{0.1, 0.3, 1.1} {
			rule := bo.Linear{Weights: map[string]float64{"x": weight}, Max: weight * low}
			o := newStudy(t, bo.Space{bo.Float("x", low, low+1), unitFloat("y")}, bo.Options{Linear: []bo.Linear{rule}})
			for _, trial := range askMany(t, o, 2) {
				if x := trial.Point.Float("x"); weight*x > rule.Max {
					t.Errorf("%v breaks %v", x, rule)
				}
			}
		}
	}
}
