package bo_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// randomRuledSpace returns a small space with conditions and some defaults, and linear rules on it.
func randomRuledSpace(rng *rand.Rand) (space bo.Space, rules []bo.Linear) {
	var switches, numbers []string
	for i := range 2 + rng.IntN(5) {
		name := fmt.Sprint("p", i)
		kind := rng.IntN(4)
		p, today := []bo.Param{bo.Bool(name), bo.Int(name, 1, 8), bo.Float(name, 0, 4), bo.Bool(name)}[kind], []any{false, 2, 0.5, true}[kind]
		if switches != nil && rng.IntN(2) == 0 {
			p = p.When(switches[rng.IntN(len(switches))], fmt.Sprint(rng.IntN(3) > 0))
		}
		if rng.IntN(2) == 0 {
			p = p.Default(today)
		}
		if space, numbers = append(space, p), append(numbers, name); kind%3 == 0 {
			switches = append(switches, name)
		}
	}
	for range 1 + rng.IntN(2) {
		sign := float64(2*rng.IntN(2) - 1)
		rule := bo.Linear{Weights: map[string]float64{}, Max: sign * float64(1+rng.IntN(6))}
		for range 2 {
			rule.Weights[numbers[rng.IntN(len(numbers))]] = sign * float64(1+rng.IntN(4))
		}
		rules = append(rules, rule)
	}
	return space, rules
}

func TestEverySuggestionIsValidAndItsJournalReopens(t *testing.T) {
	suggestions := 0
	for seed := range uint64(scaled(300, 30)) {
		space, rules := randomRuledSpace(rand.New(rand.NewPCG(seed, 117)))
		opts := bo.Options{Linear: rules, Seed: seed, Threads: 1, Journal: tempJournal(t, "")}
		o, err := bo.New(space, opts)
		if err != nil { // the default breaks a rule
			wantError(t, err, "Default")
			continue
		}
		for range 6 {
			trial, err := o.Ask(t.Context())
			if errors.Is(err, bo.ErrExhausted) {
				break
			} else if err != nil {
				wantError(t, err, "meets the rules")
				break
			}
			suggestions++
			wantEqual(t, "the point, made again", pointOf(t, space, trial.Point.Values()).String(), trial.Point.String())
			for _, rule := range rules {
				sum := 0.0
				for name, weight := range rule.Weights {
					if i := int(name[1] - '0'); trial.Point.Has(name) {
						sum += weight * trial.Point.Vector()[i]
					}
				}
				if sum > rule.Max+1e-9 {
					t.Errorf("seed %d: %v breaks %v", seed, trial.Point, rule)
				}
			}
			check(t, o.Tell(trial.ID, sumOf(trial.Point)))
		}
		check(t, o.Close())
		wantEqual(t, "the trials after a resume", describe(newStudy(t, space, opts).Trials()...), describe(o.Trials()...))
	}
	if suggestions < 100 {
		t.Errorf("only %d points were suggested", suggestions)
	}
}

func TestAJournalWithAnInvalidFirstTrialOpens(t *testing.T) {
	space := bo.Space{bo.Int("threads", 1, 8).Default(2), bo.Bool("gpu"), bo.Int("batch", 1, 9).When("gpu", "true")}
	opts := bo.Options{Budget: 6, Linear: []bo.Linear{{Weights: map[string]float64{"threads": -1, "gpu": -4}, Max: -4}}}
	if first := askOne(t, newStudy(t, space, opts)).Point; !first.Has("batch") || first.Int("threads") != 2 {
		t.Errorf("the first trial is %v", first)
	}
	var log bytes.Buffer
	opts.Journal, opts.Logger = tempJournal(t, readText(t, "testdata/b3ebdb1-invalid.jsonl")), slog.New(slog.NewTextHandler(&log, nil))
	best, err := bo.Optimize(t.Context(), space, infallible(sumOf), opts)
	check(t, err)
	wantError(t, errors.New(log.String()), "does not suit the space's conditions", "batch")
	first := readStudy(t, opts.Journal).Trials()[0]
	wantEqual(t, "the first trial", fmt.Sprint(first.Point, first.Value, first.Eligible, best.Eligible), "threads=2 gpu=true 1 false true")
}

func TestARuleThatKeepsTheOnlyFloatOffLeavesAFiniteSpace(t *testing.T) {
	space := bo.Space{bo.Int("n", 1, 3), bo.Bool("on"), bo.Float("x", 0, 1).When("on", "true")}
	for _, opts := range []bo.Options{
		{Linear: []bo.Linear{{Weights: map[string]float64{"on": 1}}}},
		{Allowed: func(p bo.Point) bool { return !p.Bool("on") }},
	} {
		opts.Budget = 10
		o := newStudy(t, space, opts)
		_, err := o.Run(t.Context(), infallible(sumOf))
		check(t, err)
		wantEqual(t, "trials", len(o.Trials()), 3)
	}
}

func TestTagsThatCouldMislead(t *testing.T) {
	type (
		Base struct {
			Size int `bo:"1:9"`
		}
		size int64
	)
	_, err := bo.SpaceOf(struct {
		Base
		Size int
	}{})
	wantError(t, err, "Size", "hides")
	_, err = bo.SpaceOf(struct {
		N size `bo:"1m:64m"`
	}{})
	wantError(t, err, "minutes or a size")
	s, err := bo.SpaceOf(struct {
		C    string `bo:"a , b,\"c \""`
		A, B int    `bo:"0x10:1_000"`
		E    int    `bo:"010:1e6"`
	}{})
	check(t, err)
	wantEqual(t, "values", fmt.Sprintf("%q %v %v %v %v", s[0].Info().Options, s[1].Info().Low, s[1].Info().High, s[3].Info().Low, s[3].Info().High), `["a" "b" "c "] 16 1000 10 1e+06`)
}

func TestTrialsAndSpacesMarshalWithTheirContents(t *testing.T) {
	space := bo.Space{bo.Int("n", 1, 3).Default(2), bo.Choice("c", "a")}
	trial := bo.Trial{Point: pointOf(t, space, map[string]any{"c": "a"}), Outcome: bo.Outcome{Value: 1.5, Constraints: []float64{math.NaN()}}, Err: context.Canceled}
	data, err := json.Marshal(map[string]any{"trial": trial, "space": space, "empty": bo.Point{}})
	check(t, err)
	wantError(t, errors.New(string(data)), `"Point":{"c":"a","n":2}`, `"Value":1.5`, `"Constraints":[null]`, `"Err":"context canceled"`,
		`"Name":"n"`, `"High":3`, `"Default":2`, `"Kind":"int"`, `"Options":["a"]`, `"empty":{}`)
}

func TestTiedResultsGiveTheSameBestAfterAResume(t *testing.T) {
	opts := bo.Options{Goals: []bo.Goal{{Name: "a"}, {Name: "b"}}, Journal: tempJournal(t, "")}
	o := newStudy(t, unitLine(), opts)
	askMany(t, o, 2)
	for _, id := range []int{1, 0} {
		check(t, o.TellValues(id, []float64{1, 2}))
		bestOf(t, o)
	}
	wantEqual(t, "the best", bestOf(t, o).ID, bestOf(t, readStudy(t, opts.Journal)).ID)
}
