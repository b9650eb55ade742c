package explain_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/explain"
)

var seeds = flag.Int("seeds", 20, "runs of each problem")

// A problem has the floats a, b and c from 0 to 1, with defaults. Each run draws its own centre.
type problem struct {
	name   string
	noise  float64
	f      func(a, b, c, centre float64) float64
	trueOf []string // the hints that are true of it
	either []string // those that it leaves open
}

func square(v float64) float64 { return v * v }

var problems = []problem{
	{name: "bowl", f: func(a, b, c, m float64) float64 { return 3*square(a-m) + square(b-m) }, trueOf: []string{"needless c", "a leads"}},
	{name: "full bowl", f: func(a, b, c, m float64) float64 { return 2*square(a-m) + square(b-m) + square(c-m) }, trueOf: []string{"a leads"}},
	{name: "bowl beyond a bound", f: func(a, b, c, m float64) float64 { return square(a-1-m) + 2*square(b-m) },
		trueOf: []string{"tight a", "needless c", "a leads"}},
	{name: "slope to a bound", f: func(a, b, c, m float64) float64 { return 2*square(a-m) + square(b-m) + 2*c }, trueOf: []string{"tight c"}, either: []string{"a leads"}},
	{name: "bowl on a bound", f: func(a, b, c, m float64) float64 { return square(a-1) + square(b-m) }, trueOf: []string{"needless c", "a leads"}},
	{name: "forgotten log", f: func(a, b, c, m float64) float64 { return square(math.Log10((a+1e-5)/(m/200)))/4 + square(b-m) },
		trueOf: []string{"log a", "needless c", "a leads"}},
	{name: "noisy bowl", noise: 0.05, f: func(a, b, c, m float64) float64 { return 3*square(a-m) + square(b-m) }, trueOf: []string{"a leads"}, either: []string{"needless c"}},
	{name: "noise alone", noise: 1, f: func(a, b, c, m float64) float64 { return 0 }, trueOf: []string{"doubtful"}},
	{name: "noisy, and the default is best", noise: 0.05, f: func(a, b, c, m float64) float64 { return square(a-0.15) + square(b-0.15) }, trueOf: []string{"doubtful"}},
	{name: "rough", f: func(a, b, c, m float64) float64 { return math.Sin(1e7 * (a + 3*b + 7*c + m)) }},
}

func run(t *testing.T, s bo.Space, opts bo.Options, f bo.Objectives) explain.Explanation {
	opts.Threads = 1
	o, err := bo.New(s, opts)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := o.Run(t.Context(), f); err != nil {
		t.Fatal(err)
	}
	e, err := explain.Study(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func cube() (s bo.Space) {
	for _, name := range []string{"a", "b", "c"} {
		s = append(s, bo.Float(name, 0, 1).Default(0.15))
	}
	return s
}

func hints(e explain.Explanation) (found []string) {
	if len(e.Changes) > 0 && !slices.ContainsFunc(e.Changes, func(c explain.Change) bool { return c.Name == "c" }) {
		found = append(found, "needless c") // the search left it alone
	}
	for i, c := range e.Changes {
		if c.Needless {
			found = append(found, "needless "+c.Name)
		} else if i == 0 && c.Name == "a" {
			found = append(found, "a leads")
		}
	}
	for _, b := range e.Tight {
		found = append(found, "tight "+b.Name)
	}
	for _, name := range e.WantLog {
		found = append(found, "log "+name)
	}
	if e.Doubtful {
		found = append(found, "doubtful")
	}
	return found
}

func TestHintsAppearWhereTheyAreTrue(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs 200 studies")
	}
	var mu sync.Mutex
	wrong := map[string]int{} // by kind of hint
	t.Run("problems", func(t *testing.T) {
		for _, p := range problems {
			t.Run(p.name, func(t *testing.T) {
				t.Parallel()
				counts := map[string]int{}
				for seed := range uint64(*seeds) {
					rng := rand.New(rand.NewPCG(seed, 9))
					centre := 0.55 + 0.2*rng.Float64()
					e := run(t, cube(), bo.Options{Budget: 40, Seed: seed, Noisy: p.noise > 0}, func(_ context.Context, x bo.Point) ([]float64, []float64, error) {
						return []float64{p.f(x.Float("a"), x.Float("b"), x.Float("c"), centre) + p.noise*rng.NormFloat64()}, nil, nil
					})
					for _, hint := range hints(e) {
						counts[hint]++
					}
				}
				t.Log(counts)
				for _, hint := range p.trueOf {
					if 10*counts[hint] < 8**seeds {
						t.Errorf("%q is true, and appears in %d of %d runs", hint, counts[hint], *seeds)
					}
				}
				mu.Lock()
				defer mu.Unlock()
				for hint, n := range counts {
					if !slices.Contains(p.trueOf, hint) && !slices.Contains(p.either, hint) {
						wrong[strings.Fields(hint)[0]] += n
					}
				}
			})
		}
	})
	for kind, n := range wrong { // each kind is false of at least four problems
		if 20*n > 4**seeds {
			t.Errorf("%q appears in %d runs where it is false", kind, n)
		}
	}
}

func TestSharesOfASum(t *testing.T) {
	s := bo.Space{bo.Int("a", 0, 9).Default(0), bo.Choice("b", "x", "y").Default("x"), bo.Levels("c", 1, 2, 4).Default(1)}
	e := run(t, s, bo.Options{Budget: 40, Maximize: true}, func(_ context.Context, p bo.Point) ([]float64, []float64, error) {
		x := p.Vector()
		return []float64{70*x[0]/9 + 29*x[1] + x[2]/3}, nil, nil
	})
	want := `Shares of the gain: a from 0 to 9, 70%; b from x to y, 29%.
These could stay at their defaults: c.
a is at its upper bound, and the value was still improving there: widen the range if you can.`
	if got := strings.Join(e.Lines(), "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAChangeThatKeepsALimitARuleOrAnotherGoalIsNeeded(t *testing.T) {
	gap := func(p bo.Point) float64 { return p.Float("a") - p.Float("b") }
	for name, opts := range map[string]bo.Options{
		"constraint": {},
		"rule":       {Allowed: func(p bo.Point) bool { return gap(p) <= 0 }},
		"goal":       {Goals: []bo.Goal{{Name: "first"}, {Name: "second"}}},
	} {
		opts.Budget = 30
		e := run(t, cube()[:2], opts, func(_ context.Context, p bo.Point) (values, constraints []float64, err error) {
			switch values = []float64{square(p.Float("a") - 0.7)}; name {
			case "constraint":
				constraints = []float64{gap(p)}
			case "goal":
				values = append(values, square(p.Float("b")-0.8)+p.Float("a")/100)
			}
			return values, constraints, nil
		})
		if len(e.Changes) != 2 || e.Changes[0].Name != "a" || e.Changes[1].Needless {
			t.Errorf("with a %s: %+v", name, e)
		}
	}
}

func TestNothingToSay(t *testing.T) {
	o, _ := bo.New(cube(), bo.Options{Noisy: true})
	if e, err := explain.Study(t.Context(), o); err != nil || e.Lines() != nil {
		t.Errorf("an empty study gives %v, %v", e, err)
	}
}

func ExampleStudy() {
	o, _ := bo.New(bo.Space{bo.Int("threads", 1, 8).Default(2), bo.Int("buffer", 1, 9).Default(5)}, bo.Options{Budget: 30})
	o.Run(context.Background(), bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
		return 100 - 10*p.Float("threads") + math.Abs(p.Float("buffer")-4), nil
	}))
	e, _ := explain.Study(context.Background(), o)
	fmt.Println(strings.Join(e.Lines(), "\n"))
	// Output:
	// Shares of the gain: threads from 2 to 8, 99%.
	// These could stay at their defaults: buffer.
	// threads is at its upper bound, and the value was still improving there: widen the range if you can.
}
