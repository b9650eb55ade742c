package bo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/explain"
)

func lineFromZero() bo.Space { return bo.Space{bo.Float("x", 0, 1).Default(0)} }

// timings returns an objective that is 100 at the default, and so much less at x = 1, with 2% of noise.
func timings(seed uint64, gain float64) func(bo.Point) float64 {
	var mu sync.Mutex
	rng := rand.New(rand.NewPCG(seed, 1))
	return func(p bo.Point) float64 {
		mu.Lock()
		defer mu.Unlock()
		return (100 - gain*p.Float("x")) * math.Exp(0.02*rng.NormFloat64())
	}
}

func comparisonOf(t *testing.T, o *bo.Optimizer) bo.Comparison {
	t.Helper()
	c, ok := o.Comparison()
	if !ok {
		t.Fatal("there is no comparison")
	}
	return c
}

func wantClaim(t *testing.T, o *bo.Optimizer, part string) {
	t.Helper()
	e, err := explain.Study(t.Context(), o)
	if check(t, err); !strings.Contains(e.Claim, part) {
		t.Errorf("the claim %q lacks %q", e.Claim, part)
	}
}

func TestATrueGainIsShown(t *testing.T) {
	target := 75.0
	for name, opts := range map[string]bo.Options{
		"budget": {Budget: 40}, "workers": {Budget: 40, Workers: 4}, "maximum": {Budget: 40, Maximize: true},
		"target": {Budget: 100, Target: &target}, "patience": {Budget: 100, Patience: 8},
	} {
		t.Run(name, func(t *testing.T) {
			opts.Noisy = true
			gain := 30.0
			if opts.Maximize {
				gain = -30
			}
			o := newStudy(t, lineFromZero(), opts)
			best, err := o.Run(t.Context(), infallible(timings(1, gain)))
			check(t, err)
			c := comparisonOf(t, o)
			if truth := 30 * best.Point.Float("x"); best.ID != c.Challenger.ID || c.Low <= 0 || math.Abs(c.Gain-truth) > 5 || c.Low > c.Gain || c.Gain > c.High {
				t.Errorf("the answer is %v, and the comparison %+v", best, c)
			}
			if n := len(o.Trials()); n > opts.Budget || opts.Budget == 100 && n > 60 {
				t.Errorf("%d trials were run", n)
			}
			wantClaim(t, o, fmt.Sprintf("in %d pairs", c.Pairs))
		})
	}
}

func TestWorkersShareAComparison(t *testing.T) {
	o := newStudy(t, lineFromZero(), bo.Options{Noisy: true, Budget: 12, Workers: 4})
	_, err := o.Run(t.Context(), infallible(timings(2, 30)))
	check(t, err)
	wantEqual(t, "pairs", comparisonOf(t, o).Pairs, 3)
}

func TestAPlaceboSeldomChangesTheAnswer(t *testing.T) {
	changed := 0
	for seed := range uint64(scaled(30, 5)) {
		best, err := bo.Optimize(t.Context(), lineFromZero(), infallible(timings(seed, 0)), bo.Options{Noisy: true, Budget: 30, Seed: seed, Threads: 1})
		if check(t, err); !best.Default {
			changed++
		}
	}
	if changed > 3 {
		t.Errorf("%d answers are not the default", changed)
	}
}

func TestAColdStartDoesNotCostTheDefaultItsPlace(t *testing.T) {
	type settings struct {
		Option int `bo:"1:4"`
	}
	cold := 50.0
	best, o, err := bo.TuneStudy(t.Context(), settings{1}, func(_ context.Context, s settings) (v float64, _ error) {
		v, cold = 90+10*float64(s.Option)+cold, 0
		return v, nil
	}, bo.Options{Noisy: true, Budget: 12})
	check(t, err)
	wantEqual(t, "the answer", best.Option, 1)
	wantClaim(t, o, "the default stands")
}

func TestASlowStartDoesNotMisleadTheSearch(t *testing.T) {
	excess, seeds := 0.0, scaled(12, 3)
	space := bo.Space{bo.Float("a", 0, 1).Default(0.2), bo.Float("b", 0, 1).Default(0.3)}
	truth := func(p bo.Point) float64 { return 1 + math.Pow(p.Float("a")-0.65, 2) + math.Pow(p.Float("b")-0.7, 2) }
	for seed := range uint64(seeds) {
		rng, calls := rand.New(rand.NewPCG(seed, 2)), 0
		best, err := bo.Optimize(t.Context(), space, infallible(func(p bo.Point) float64 {
			load := math.Exp(0.02 * rng.NormFloat64())
			if calls++; calls <= 10 {
				load *= 3 + rng.Float64()
			}
			return load * truth(p)
		}), bo.Options{Noisy: true, Budget: 50, Seed: seed, Threads: 1})
		check(t, err)
		excess += (truth(best.Point) - 1) / float64(seeds)
	}
	if excess > 0.03 {
		t.Errorf("the answers are %.1f%% slower than the optimum", 100*excess)
	}
}

func TestAComparisonGoesOnAcrossResumes(t *testing.T) {
	opts, f := bo.Options{Noisy: true, Budget: 25, Journal: tempJournal(t, "")}, timings(3, 0)
	var last bo.Comparison
	for range 5 {
		o, err := bo.New(lineFromZero(), opts)
		check(t, err)
		for _, trial := range askMany(t, o, 5) {
			check(t, o.Tell(trial.ID, f(trial.Point)))
		}
		last, _ = o.Comparison()
		check(t, o.Close())
	}
	o := readStudy(t, opts.Journal)
	c := comparisonOf(t, o)
	wantEqual(t, "the comparison from Read", fmt.Sprint(c), fmt.Sprint(last))
	wantEqual(t, "pairs", c.Pairs, 5)
	order := ""
	for _, trial := range o.Trials()[15:] {
		order += map[float64]string{0: "D", c.Challenger.Point.Float("x"): "C"}[trial.Point.Float("x")]
	}
	wantEqual(t, "the order of the readings", order, "DCCDDCCDDC")
}

func TestAFinishedStudyRunsAgainOnlyWithMoreBudget(t *testing.T) {
	opts := bo.Options{Noisy: true, Journal: tempJournal(t, "")}
	var trials, challengers []int
	for _, opts.Budget = range []int{40, 40, 80} {
		_, err := bo.Optimize(t.Context(), lineFromZero(), infallible(timings(4, 50)), opts)
		check(t, err)
		o := readStudy(t, opts.Journal)
		trials, challengers = append(trials, len(o.Trials())), append(challengers, comparisonOf(t, o).Challenger.ID)
	}
	if trials[0] >= 40 || trials[1] != trials[0] || challengers[1] != challengers[0] || trials[2] < 70 || trials[2] >= 80 {
		t.Errorf("the runs ended with %v trials, and the challengers %v", trials, challengers)
	}
}

func TestAComparisonKeepsWithinTheAllowanceAndIsNotCutOff(t *testing.T) {
	o, f, spent := newStudy(t, lineFromZero(), bo.Options{Noisy: true, Allowance: 3000}), timings(5, 60), 0.0
	for _, compared := o.Comparison(); !compared && spent < 3000; _, compared = o.Comparison() {
		trial := askOne(t, o)
		v, cutoff := f(trial.Point), o.Cutoff()
		check(t, o.Charge(trial.ID, min(v, cutoff)))
		if spent += min(v, cutoff); v > cutoff {
			check(t, o.Fail(trial.ID, bo.Censored(cutoff)))
		} else {
			check(t, o.Tell(trial.ID, v))
		}
	}
	if c := comparisonOf(t, o); c.Low <= 0 || math.Abs(c.Default-100) > 5 || math.IsInf(c.High, 1) || spent > 3000 {
		t.Errorf("the comparison is %+v, after %v", c, spent)
	}
}

func TestAChallengerThatFailsItsComparisonIsNotTheAnswer(t *testing.T) {
	o, f, calls := newStudy(t, lineFromZero(), bo.Options{Noisy: true, Budget: 25}), timings(6, 50), 0
	best, err := o.Run(t.Context(), bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
		if calls++; calls > 15 && p.Float("x") > 0 {
			return 0, errors.New("crashed")
		}
		return f(p), nil
	}))
	check(t, err)
	wantEqual(t, "the answer is the default", best.Default, true)
	wantClaim(t, o, "mostly failed")
}

func TestWithoutABudgetAGainIsUnchecked(t *testing.T) {
	o := newStudy(t, lineFromZero(), bo.Options{Noisy: true})
	playRounds(t, o, 15, timings(7, 30))
	if c, ok := o.Comparison(); ok {
		t.Errorf("there is a comparison: %+v", c)
	}
	wantClaim(t, o, "unchecked")
}

func TestAWrongReadingDoesNotSetTheCutoff(t *testing.T) {
	for seed := range uint64(scaled(6, 2)) {
		o, rng := newStudy(t, unitLine(), bo.Options{Noisy: true, Budget: 40, Seed: seed, Threads: 1}), rand.New(rand.NewPCG(seed, 3))
		done := 0
		for i := range 40 {
			trial := askOne(t, o)
			v := (5 + 12*trial.Point.Float("x")) * math.Exp(0.03*rng.NormFloat64())
			if i == 3 {
				v = 0.001
			}
			if cutoff := o.Cutoff(); v > cutoff {
				check(t, o.Fail(trial.ID, bo.Censored(cutoff)))
			} else if check(t, o.Tell(trial.ID, v)); i > 3 {
				done++
			}
		}
		best, err := o.Recommend(t.Context())
		if check(t, err); done < 15 || best.Point.Float("x") > 0.1 {
			t.Errorf("seed %d: %d later trials were done, and the answer is %v", seed, done, best)
		}
	}
}
