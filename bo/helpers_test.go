package bo_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// eachStrategy runs a test with the default strategy and with the paper's headline variant.
func eachStrategy(t *testing.T, test func(t *testing.T, opts bo.Options)) {
	t.Helper()
	variant, err := bo.Variant("pro-bt-ent-c-lcb")
	check(t, err)
	t.Run("default", func(t *testing.T) { test(t, bo.Options{Threads: 1}) })
	t.Run("variant", func(t *testing.T) { test(t, bo.Options{Threads: 1, Strategy: variant}) })
}

// scaled returns the size of a test: the first number, or under -short the second.
func scaled(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantError fails the test unless err mentions every part.
func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one that mentions %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("error %q does not mention %q", err, part)
		}
	}
}

func wantEqual[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// panicOf returns what f panics with, as an error.
func panicOf(f func()) (err error) {
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("%v", v)
		}
	}()
	f()
	return nil
}

func unitLine() bo.Space { return bo.Space{bo.Float("x", 0, 1)} }

// mixedSpace has a parameter of every kind.
func mixedSpace() bo.Space {
	return bo.Space{
		bo.Choice("model", "tree", "net"),
		bo.Int("depth", 1, 12).When("model", "tree"),
		bo.Float("rate", 1e-5, 1).Log().When("model", "net"),
		bo.Levels("size", 1, 2.5, 1024),
		bo.Float("drop", 0.1, 0.7).Step(0.2),
		bo.Bool("cache"),
	}
}

func newStudy(t testing.TB, space bo.Space, opts bo.Options) *bo.Optimizer {
	t.Helper()
	o, err := bo.New(space, opts)
	check(t, err)
	t.Cleanup(func() { check(t, o.Close()) })
	return o
}

func askOne(t testing.TB, o *bo.Optimizer) bo.Trial {
	t.Helper()
	trial, err := o.Ask(t.Context())
	check(t, err)
	return trial
}

func askMany(t testing.TB, o *bo.Optimizer, n int) []bo.Trial {
	t.Helper()
	trials, err := o.AskBatch(t.Context(), n)
	check(t, err)
	return trials
}

// playRounds asks and tells n times, and returns the trials as they were asked.
func playRounds(t testing.TB, o *bo.Optimizer, n int, f func(bo.Point) float64) []bo.Trial {
	t.Helper()
	trials := make([]bo.Trial, n)
	for i := range trials {
		trials[i] = askOne(t, o)
		check(t, o.Tell(trials[i].ID, f(trials[i].Point)))
	}
	return trials
}

// sumOf is an objective for any space: the sum of the active values.
func sumOf(p bo.Point) float64 {
	sum := 0.0
	for _, v := range p.Vector() {
		if v == v {
			sum += v
		}
	}
	return sum
}

func infallible(f func(bo.Point) float64) bo.Objective {
	return func(_ context.Context, p bo.Point) (float64, error) { return f(p), nil }
}

func pointOf(t testing.TB, space bo.Space, values map[string]any) bo.Point {
	t.Helper()
	p, err := space.Point(values)
	check(t, err)
	return p
}

func atX(t testing.TB, x float64) bo.Point {
	t.Helper()
	return pointOf(t, unitLine(), map[string]any{"x": x})
}

func bestOf(t testing.TB, o *bo.Optimizer) bo.Trial {
	t.Helper()
	best, ok := o.Best()
	if !ok {
		t.Fatal("there is no best trial")
	}
	return best
}

func wantDistinct(t testing.TB, trials []bo.Trial) {
	t.Helper()
	seen := map[string]int{}
	for _, trial := range trials {
		if id, ok := seen[trial.Point.String()]; ok {
			t.Errorf("trials %d and %d are both at %v", id, trial.ID, trial.Point)
		}
		seen[trial.Point.String()] = trial.ID
	}
}

func wantExhausted(t testing.TB, o *bo.Optimizer) {
	t.Helper()
	if trial, err := o.Ask(t.Context()); !errors.Is(err, bo.ErrExhausted) {
		t.Errorf("Ask = %v, %v, want ErrExhausted", trial.Point, err)
	}
}

func countState(o *bo.Optimizer, state bo.State) int {
	return len(slices.DeleteFunc(o.Trials(), func(t bo.Trial) bool { return t.State != state }))
}

// describe writes out everything that the trials hold.
func describe(trials ...bo.Trial) string {
	var b strings.Builder
	for _, t := range trials {
		value := fmt.Sprint(t.Value)
		if t.Values != nil {
			value += fmt.Sprint(t.Values)
		}
		fmt.Fprintf(&b, "%d %v [%v] %v %v %q\n", t.ID, t.State, t.Point, value, t.Constraints, fmt.Sprint(t.Err))
	}
	return b.String()
}

// tempJournal returns the path of a file with the contents, or of no file if there are none.
func tempJournal(t testing.TB, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.jsonl")
	if contents != "" {
		check(t, os.WriteFile(path, []byte(contents), 0o666))
	}
	return path
}

func readText(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return string(data)
}

func readStudy(t testing.TB, journal string) *bo.Optimizer {
	t.Helper()
	o, err := bo.Read(journal)
	check(t, err)
	return o
}

// reopened closes a study, and resumes its journal.
func reopened(t testing.TB, o *bo.Optimizer, opts bo.Options) *bo.Optimizer {
	t.Helper()
	check(t, o.Close())
	resumed := newStudy(t, o.Space(), opts)
	wantEqual(t, "resumed trials", describe(resumed.Trials()...), describe(o.Trials()...))
	return resumed
}

func idsOf(trials []bo.Trial) string {
	ids := make([]int, len(trials))
	for i, t := range trials {
		ids[i] = t.ID
	}
	return fmt.Sprint(ids)
}
