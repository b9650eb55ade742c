package main

import (
	"strings"
	"testing"
)

func TestPrintsTheNamedTables(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole studies")
	}
	var out strings.Builder
	if err := command(t.Context(), []string{"-tables", "mixed,designs", "-seeds", "1"}, &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"### mixed", "| choice-hartmann-8 | -", "-4.07 Optuna GP", "| spring-3 | 1 of 1 |"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}

func TestBadFlagsAreNamed(t *testing.T) {
	for flags, want := range map[string]string{"-tables every": `"every"`, "-seeds 0": "-seeds", "wide": `"wide"`, "-tables fronts": "-data", "-tables tables -data nowhere": "nowhere", "-tables regression -data nowhere": "nowhere"} {
		if err := command(t.Context(), strings.Fields(flags), new(strings.Builder)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", flags, err)
		}
	}
}

func TestCostIsMeasured(t *testing.T) {
	if c, err := measureCost(t.Context(), 30, 1); err != nil || !(c.heap > 0 && c.heap < 50) {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestAPeerIsMatchedAtTheFirstTrialThatIsAsGood(t *testing.T) {
	curve := []score{{mean: 3}, {mean: 2}, {mean: 2}, {mean: 1}}
	for goal, want := range map[float64]string{5: "1", 2: "2", 1.5: "4", 0: "over 4"} {
		if _, got := trialsToReach(curve, goal); got != want {
			t.Errorf("%v takes %s trials, want %s", goal, got, want)
		}
	}
}
