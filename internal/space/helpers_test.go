package space_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/space"
)

type (
	specs   = []space.Spec
	weights = map[string]float64
)

func float(name string, low, high float64) space.Spec {
	return space.Spec{Name: name, Kind: space.Float, Low: low, High: high}
}

func integer(name string, low, high float64) space.Spec {
	return space.Spec{Name: name, Kind: space.Int, Low: low, High: high}
}

func levels(name string, values ...float64) space.Spec {
	return space.Spec{Name: name, Kind: space.Levels, Levels: values}
}

func choice(name string, options ...string) space.Spec {
	return space.Spec{Name: name, Kind: space.Choice, Options: options}
}

func boolean(name string) space.Spec { return space.Spec{Name: name, Kind: space.Bool} }

func log(p space.Spec) space.Spec {
	p.Log = true
	return p
}

func step(p space.Spec, size float64) space.Spec {
	p.Step, p.Stepped = size, true
	return p
}

func when(p space.Spec, parent string, options ...string) space.Spec {
	p.Parent, p.ParentOptions, p.Whens = parent, options, 1
	return p
}

func everyAxis() specs {
	return specs{
		choice("model", "a", "b", "c"),
		float("fixed", 1, 1),
		when(boolean("deep"), "model", "a", "b"),
		when(log(integer("depth", 1, 1000)), "deep", "true"),
		when(log(float("rate", 3e-5, 0.3)), "model", "c"),
		levels("size", 1, 10, 1e6),
		step(float("drop", 0.1, 0.7), 0.2),
		step(float("fine", 0, 1), 1e-12),
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSpace(t testing.TB, params specs, linear ...space.Linear) *space.Space {
	t.Helper()
	return ruledSpace(t, params, space.Rules{Linear: linear})
}

func ruledSpace(t testing.TB, params specs, rules space.Rules) *space.Space {
	t.Helper()
	schema, err := space.NewSchema(params)
	check(t, err)
	s, err := space.New(schema, rules)
	check(t, err)
	return s
}

func decode(s *space.Space, x ...float64) []float64 {
	values := make([]float64, len(s.Params))
	s.Decode(values, x)
	return values
}

func encode(t testing.TB, s *space.Space, values ...float64) []float64 {
	t.Helper()
	x := make([]float64, s.Dims())
	check(t, s.Encode(x, values))
	return x
}

func bars(t testing.TB, s *space.Space, values ...float64) bool {
	t.Helper()
	barred, err := s.Bars(values)
	check(t, err)
	return barred
}

func preset(p space.Spec, value any) space.Spec {
	p.Default, p.Defaulted = value, true
	return p
}

// several returns n like parameters, named x0, x1 and so on.
func several(n int, p space.Spec) specs {
	params := make(specs, n)
	for i := range params {
		params[i] = p
		params[i].Name = "x" + strconv.Itoa(i)
	}
	return params
}

func sumAtMost(params specs, most float64) space.Linear {
	l := space.Linear{Weights: weights{}, Max: most}
	for _, p := range params {
		l.Weights[p.Name] = 1
	}
	return l
}

// equation returns a rule and its negation.
func equation(l space.Linear) []space.Linear {
	negation := space.Linear{Weights: weights{}, Max: -l.Max}
	for name, w := range l.Weights {
		negation.Weights[name] = -w
	}
	return []space.Linear{l, negation}
}

// mixture returns n shares that sum to 1, of which at most used may exceed zero.
func mixture(t testing.TB, n, used int) *space.Space {
	t.Helper()
	params := several(n, float("", 0, 1))
	rules := space.Rules{Linear: equation(sumAtMost(params, 1))}
	if used < n {
		rules.Allowed = func(values []float64) (bool, error) { return positives(values) <= used, nil }
	}
	return ruledSpace(t, params, rules)
}

func positives(values []float64) (n int) {
	for _, v := range values {
		if v > 0 {
			n++
		}
	}
	return n
}

// snapped returns a uniform point of the cube, whatever the rules.
func snapped(d *space.Domain, rng *rand.Rand) []float64 {
	x := make([]float64, len(d.Axes()))
	for i := range x {
		x[i] = rng.Float64()
	}
	d.Snap(x)
	return x
}

func sample(t testing.TB, d *space.Domain, rng *rand.Rand) []float64 {
	t.Helper()
	x := make([]float64, len(d.Axes()))
	for range 10 {
		if d.Sample(x, rng) {
			return x
		}
	}
	t.Fatal("ten samples in a row failed")
	return nil
}

func distance(a, b []float64) (d float64) {
	for i := range a {
		d = math.Hypot(d, a[i]-b[i])
	}
	return d
}

// near reports whether two vectors agree to within a tolerance, NaNs included.
func near(a, b []float64, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v) <= tolerance || math.IsNaN(u) && math.IsNaN(v) })
}

// refusal returns why a space cannot be made.
func refusal(params specs, rules space.Rules) error {
	schema, err := space.NewSchema(params)
	if err == nil {
		_, err = space.New(schema, rules)
	}
	return err
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error is %v, want one that mentions %q", err, part)
		}
	}
}
