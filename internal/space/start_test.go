package space_test

import (
	"testing"

	"github.com/bopro-go/bopro/internal/space"
)

func TestStart(t *testing.T) {
	a, b, c := float("a", 0, 1), float("b", 0, 1), float("c", 0, 1)
	shares := space.Rules{Linear: equation(sumAtMost(specs{a, b, c}, 1))}
	model, depth := choice("model", "net", "tree"), when(integer("depth", 1, 9), "model", "tree")
	for name, c := range map[string]struct {
		params specs
		rules  space.Rules
		values []float64
		whole  bool
	}{
		"no default":      {specs{a, b}, space.Rules{}, nil, false},
		"all":             {specs{preset(model, "tree"), preset(depth, 3), preset(boolean("on"), true), float("fixed", 2, 2)}, space.Rules{}, []float64{1, 3, 1, 2}, true},
		"inactive":        {specs{preset(model, "net"), depth}, space.Rules{}, []float64{0, nan}, true},
		"some":            {specs{preset(a, 0.1), log(float("rate", 0.01, 1))}, space.Rules{}, []float64{0.1, 0.1}, false},
		"under a choice":  {specs{model, preset(depth, 3)}, space.Rules{}, []float64{1, 3}, false},
		"last share":      {specs{preset(a, 0.5), preset(b, 0.3), c}, shares, []float64{0.5, 0.3, 0.2}, true},
		"first share":     {specs{a, preset(b, 0.3), preset(c, 0.6)}, shares, []float64{0.1, 0.3, 0.6}, true},
		"one share":       {specs{preset(a, 0.8), b, c}, shares, []float64{0.8, 0.1, 0.1}, false},
		"one small share": {specs{preset(a, 0.2), b, c}, shares, []float64{0.2, 0.4, 0.4}, false},
		"under a rule":    {specs{preset(a, 0.9), b}, space.Rules{Linear: []space.Linear{sumAtMost(specs{a, b}, 1)}}, []float64{0.9, 0.1}, false},
		"in a pool":       {specs{preset(a, 0.1), b}, space.Rules{Pool: [][]float64{{0.2, 0.5}, {0.1, 0}, {0.1, 0.7}}}, []float64{0.1, 0.7}, false},
		"in no row":       {specs{preset(a, 0.1), b}, space.Rules{Pool: [][]float64{{0.2, 0.5}}}, nil, false},
		"under Allowed": {specs{preset(a, 0.1), integer("n", 0, 8)}, space.Rules{Allowed: func(v []float64) (bool, error) { return v[1] > 5, nil }},
			[]float64{0.1, 6}, false},
	} {
		s := ruledSpace(t, c.params, c.rules)
		if !near(s.Start.Values, c.values, 1e-9) || s.Start.Whole != c.whole || c.values != nil && bars(t, s, s.Start.Values...) {
			t.Errorf("%s: Start = %v, want %v and %v", name, s.Start, c.values, c.whole)
		}
	}
}

func TestBadDefaults(t *testing.T) {
	for cause, p := range map[string]space.Spec{
		"bounds":     preset(float("p", 0, 1), 2),
		"steps":      preset(step(float("p", 0, 1), 0.25), 0.3),
		"levels":     preset(levels("p", 1, 2), 3),
		"integer":    preset(integer("p", 0, 9), 1.5),
		"not finite": preset(float("p", 0, 1), nan),
		"options":    preset(choice("p", "a"), "b"),
		"string":     preset(boolean("p"), "true"),
		"nil":        preset(float("p", 0, 1), nil),
	} {
		wantError(t, refusal(specs{p}, space.Rules{}), `"p"`, "Default", cause)
	}
	params := specs{preset(integer("a", 0, 9), 4), preset(integer("b", 0, 9), 5)}
	for cause, rules := range map[string]space.Rules{
		"Linear[1]": {Linear: []space.Linear{sumAtMost(params, 9), sumAtMost(params, 8)}},
		"Allowed":   {Allowed: func([]float64) (bool, error) { return false, nil }},
		"Pool":      {Pool: [][]float64{{4, 4}}},
	} {
		wantError(t, refusal(params, rules), "Default", "a=4 b=5", cause)
	}
}
