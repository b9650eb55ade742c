package stopping

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func hyperbola(floor float64) run {
	return training(40, func(u float64) float64 { return floor + 1/(40*u) })
}

// taught returns a rule that has seen hyperbolas end, under the IDs from 0.
func taught(floors ...float64) *Rule {
	r := new(Rule)
	for id, floor := range floors {
		play(r, id, hyperbola(floor), false)
	}
	return r
}

func TestPoorTrialsStopAndBetterOnesFinish(t *testing.T) {
	if _, finished := play(taught(1, 2), 9, hyperbola(50), true); !finished {
		t.Error("a trial was stopped on the evidence of two curves")
	}
	r := taught(1, 2, 3)
	if readings, _ := play(r, 10, hyperbola(2.5), true); readings > 3 {
		t.Errorf("a poor trial took %d readings", readings)
	}
	if got, ok := r.Estimate(10); !ok || math.Abs(got-hyperbola(2.5).result) > 1e-9 {
		t.Errorf("its estimate is %v, %v", got, ok)
	}
	if _, finished := play(r, 11, hyperbola(0.99), true); !finished {
		t.Error("the best trial was stopped")
	}
}

func TestATrialThatHasPassedTheBestIsNotStoppedForOverfitting(t *testing.T) {
	r := taught(1, 2, 3)
	if _, finished := play(r, 9, training(40, func(u float64) float64 { return 0.9 + 4*u }), true); !finished {
		t.Error("it was stopped")
	}
}

func TestEstimates(t *testing.T) {
	var r Rule
	if _, ok := r.Estimate(0); ok || r.ShouldStop(0, math.Inf(-1), 0) || r.Curve(0) != nil {
		t.Error("an unknown trial has an estimate, a verdict or a curve")
	}
	r.Report(0, 1, 7)
	if got, _ := r.Estimate(0); got != 7 {
		t.Errorf("with nothing finished: %v, want the last reading", got)
	}
	for _, value := range []float64{-math.MaxFloat64, 0, math.MaxFloat64} {
		for _, r := range []*Rule{taught(1), taught(1, 1, 1), taught(1, 2, 3), taught(-1e308, 0, 1e308)} {
			r.Report(9, 1, value)
			if got, _ := r.Estimate(9); !(got >= r.ranked()[0].result && got <= math.MaxFloat64) {
				t.Errorf("a reading of %v has the estimate %v", value, got)
			}
		}
	}
}

func TestUnitsAndNumberingDoNotMatter(t *testing.T) {
	lengths := func(scale, offset float64, stride, start int) (all []int) {
		var rule Rule
		rng := rand.New(rand.NewPCG(3, 4))
		for id := range 60 {
			r := families[0].draw(rng, rng.NormFloat64())
			for i, reading := range r.readings {
				r.readings[i] = Reading{start + stride*reading.Step, offset + scale*reading.Value}
			}
			n, _ := play(&rule, id, run{r.readings, offset + scale*r.result}, true)
			all = append(all, n)
		}
		return all
	}
	want := lengths(1, 0, 1, 0)
	if slices.Min(want) == slices.Max(want) {
		t.Fatal("nothing was stopped")
	}
	for _, got := range [][]int{lengths(1e200, 0, 1, -1), lengths(1e-200, 0, 500, 0), lengths(1e-3, -1e3, 3, 2e9)} {
		if !slices.Equal(got, want) {
			t.Errorf("runs took %v readings, want %v", got, want)
		}
	}
}

func TestOrderAndForgottenTrialsLeaveNoTrace(t *testing.T) {
	rng, runs := rand.New(rand.NewPCG(5, 6)), make([]run, 200)
	for i := range runs {
		runs[i] = families[0].draw(rng, rng.NormFloat64())
	}
	var atOnce, shuffled Rule
	for id, r := range runs[:150] {
		play(&atOnce, id, r, false)
	}
	for _, id := range rng.Perm(170) {
		play(&shuffled, id, runs[id], false)
		shuffled.Estimate(id)
	}
	for id := 150; id < 170; id++ {
		shuffled.Forget(id)
	}
	for id := 150; id < len(runs); id++ {
		var estimates []float64
		for _, r := range []*Rule{&atOnce, &shuffled} {
			play(r, id, runs[id], true)
			estimate, _ := r.Estimate(id)
			estimates = append(estimates, estimate)
		}
		if estimates[0] != estimates[1] || !slices.Equal(atOnce.Curve(id), shuffled.Curve(id)) {
			t.Fatalf("trial %d: estimates %v after %d and %d readings", id, estimates, len(atOnce.Curve(id)), len(shuffled.Curve(id)))
		}
	}
}

func TestLongCurvesAreThinnedAndStillJudged(t *testing.T) {
	r, stops := taught(1, 2, 3), 0
	for step := 1; step <= 200_001; step++ {
		if r.Report(9, step, 5); step > 100_000 && r.ShouldStop(9, math.Inf(-1), 0) {
			stops++
		}
	}
	if c := r.Curve(9); len(c) > 1000 || c[0].Step != 1 || c[len(c)-1].Step != 200_001 || stops < 4 || stops > 16 {
		t.Errorf("%d readings from %v to %v, and %d verdicts in the second half", len(c), c[0], c[len(c)-1], stops)
	}
	r.Report(10, 1, 5)
	if n := testing.AllocsPerRun(10, func() { r.ShouldStop(10, math.Inf(-1), 0) }); n > 0 {
		t.Errorf("a verdict allocates %v times", n)
	}
}

// BenchmarkReading times a reading and its verdict, in trials of 100 steps after 10,000 have finished.
func BenchmarkReading(b *testing.B) {
	floors := make([]float64, 10_000)
	for i := range floors {
		floors[i] = float64(i)
	}
	r, n := taught(floors...), 0
	for b.Loop() {
		id := len(floors) + n/100
		r.Report(id, n%100, 1)
		r.ShouldStop(id, math.Inf(-1), 0)
		n++
	}
}
