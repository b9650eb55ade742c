package space_test

import (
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
