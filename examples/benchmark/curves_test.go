package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// curveFolder returns a folder of data with one set, of the given runs of up to ten steps.
func curveFolder(t *testing.T, runs string) string {
	data := t.TempDir()
	if err := os.Mkdir(filepath.Join(data, "curves"), 0o755); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"index.json": `[{"name": "toy", "params": ["size"], "metric": {"name": "accuracy", "goal": "max"}, "steps": 10}]`,
		"toy.csv":    "size" + strings.Repeat(",step", 10) + "\n" + runs,
	} {
		if err := os.WriteFile(filepath.Join(data, "curves", name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return data
}

func TestStoppingFindsTheBestOfCurvesThatNeverCross(t *testing.T) {
	var runs, out strings.Builder
	for size := range 60 {
		fmt.Fprint(&runs, size)
		for step := range 10 - size%2 {
			fmt.Fprint(&runs, ",", size+min(step, 5))
		}
		fmt.Fprintln(&runs, strings.Repeat(",", size%2))
	}
	if err := command(t.Context(), []string{"-tables", "curves", "-seeds", "6", "-data", curveFolder(t, runs.String())}, &out); err != nil {
		t.Fatal(err)
	}
	if text := out.String(); !strings.Contains(text, "| toy | 0.00 ± 0.00 | ") || strings.Contains(text, "| 0.00 ± 0.00 |\n") {
		t.Errorf("want rank 1 with stopping alone, and got\n%s", text)
	}
}

func TestBadCurvesAreNamed(t *testing.T) {
	for runs, want := range map[string]string{"1,2,NaN,,,,,,,,\n": `run 1: "NaN"`, "1,,,,,,,,,,\n": "no steps"} {
		err := command(t.Context(), []string{"-tables", "curves", "-data", curveFolder(t, runs)}, new(strings.Builder))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", runs, err)
		}
	}
}
