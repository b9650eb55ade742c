package report

import (
	"errors"
	"math"
	"path/filepath"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/check"
)

var lineWithDefault = bo.Space{bo.Float("x", 0, 1).Default(0.5)}

func TestAgainstTheDefault(t *testing.T) {
	o := newOptimizer(t, lineWithDefault, bo.Options{})
	add(t, o, 0.25, 6)
	wantText(t, o, "x|0.25|0.5|0 to 1", "The default has not been tried")
	trial := must(o.Ask(t.Context()))
	check.OK(t, o.Fail(trial.ID, errors.New("crashed")))
	wantText(t, o, "Trial 1 is failed: crashed")
	add(t, o, 0.5, 7)
	add(t, o, 0.5, 9, 1)
	wantText(t, o, "measured 2 times", "Value|8|6|better by 2 (25.0%)|", "Trial 3 cannot be the best: infeasible by 1")
}

func TestChange(t *testing.T) {
	for _, c := range []struct {
		maximizes bool
		from, to  float64
		want      string
	}{
		{false, 0, 0, "none"},
		{true, 4, 10, "better by 6 (150.0%)"},
		{true, -4, -5, "worse by 1 (25.0%)"},
		{false, 1, -1, "better by 2"},
		{false, 0, -1, "better by 1"},
		{false, -math.MaxFloat64, math.MaxFloat64, "worse"},
	} {
		if got := (goal{maximizes: c.maximizes}).change(c.from, c.to); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestNoisyStudyShowsTheRecommendation(t *testing.T) {
	o := newOptimizer(t, lineWithDefault, bo.Options{Noisy: true, Maximize: true})
	for i, noise := range check.Uniform(1, 44) {
		x := float64(i%11) / 10
		add(t, o, x, 10-x*x+0.2*noise)
	}
	mean, stddev, err := o.Predict(t.Context(), must(o.Recommend(t.Context())).Point)
	check.OK(t, err)
	wantText(t, o, "Recommended trial", estimate{mean, 1.96 * stddev, true}.String(), "has 4 readings", "Both values are the model's", "best reading")
}

func TestAGainComesOnlyFromTheComparison(t *testing.T) {
	for slope, want := range map[float64]string{4: "better than the default by ", 0: "No gain over the default was shown in "} {
		o := newOptimizer(t, lineWithDefault, bo.Options{Noisy: true, Budget: 16})
		for i, noise := range check.Uniform(1, 16) {
			trial := must(o.Ask(t.Context()))
			check.OK(t, o.Tell(trial.ID, 10+slope*trial.Point.Float("x")+0.1*noise))
			if i == 7 {
				wantText(t, o, "Change, unchecked", "Any gain over the default is unchecked")
			}
		}
		wantText(t, o, want, "4 pairs of readings", "95% interval", "Default|Challenger|Pairs")
	}
}

func TestANarrowIntervalKeepsItsDigits(t *testing.T) {
	if got, want := (estimate{1234.5, 0.02, true}).String(), "1234.5 (95% interval 1234.48 to 1234.52)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCurvesOfAStudyAndOfItsSnapshot(t *testing.T) {
	journal := filepath.Join(t.TempDir(), "study.jsonl")
	o := newOptimizer(t, lineWithDefault, bo.Options{Journal: journal, Maximize: true})
	for i, trial := range must(o.AskBatch(t.Context(), 8)) {
		top := []float64{10, 20, 30, 40, 50, 60, 1, 70}[i]
		var err error
		for step := 1; step <= 4 && err == nil; step++ {
			err = o.Progress(trial.ID, 10*step, top-1/float64(step))
		}
		if i < 6 {
			check.OK(t, errors.Join(err, o.Tell(trial.ID, top)))
		}
	}
	wantText(t, o, "The progress that 8 trials reported", "Stopped early|1|14.3%", "stopped at step 10, on 0", "ran to its end", "running", "where it stopped")
	want, _ := page(t, o, Options{})
	if got, _ := page(t, must(bo.Read(journal)), Options{}); got != want {
		t.Errorf("the snapshot's page is\n%s\nand the study's\n%s", got, want)
	}
}

func TestAPointThatMostlyFailsIsPassedOver(t *testing.T) {
	o := newOptimizer(t, lineWithDefault, bo.Options{Noisy: true})
	for _, value := range []float64{9.5, 9.5, 0, 0, 0} {
		flaky := bo.Trial{Point: must(lineWithDefault.Point(map[string]any{"x": 0.25})), Outcome: bo.Outcome{Value: value}}
		if value == 0 {
			flaky.Err = errors.New("crashed")
		}
		check.OK(t, o.AddAll([]bo.Trial{flaky}))
		add(t, o, 0.75, 10)
	}
	wantText(t, o, "Trial 1, with", "Trial 0 reads better, but its point failed in 3 of 5 trials.")
}

func TestAResultThatLacksAGoalIsNamed(t *testing.T) {
	o := newOptimizer(t, lineWithDefault, bo.Options{Goals: []bo.Goal{{Name: "a"}, {Name: "b"}}})
	for x, values := range map[float64][]float64{0.5: {1, math.NaN()}, 0.2: {math.NaN(), 1}, 0.7: {2, 2}} {
		check.OK(t, o.AddAll([]bo.Trial{{Point: must(lineWithDefault.Point(map[string]any{"x": x})), Values: values}}))
	}
	wantText(t, o, "Lacking a goal", "a goal was not measured")
}
