// Package check holds what the tests of the numerical packages share.
package check

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"testing"
)

// Close fails the test unless each number is within tolerance·max(1, |want|) of its reference.
func Close(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d numbers, want %d", what, len(got), len(want))
	}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*max(1, math.Abs(want[i]))) {
			t.Fatalf("%s: number %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

// OK fails the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Uniform returns n numbers from [0, 1), fixed by the seed.
func Uniform(seed uint64, n int) []float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.Float64()
	}
	return x
}

// Values returns f at each of the row-major points.
func Values(x []float64, dim int, f func([]float64) float64) []float64 {
	var y []float64
	for point := range slices.Chunk(x, dim) {
		y = append(y, f(point))
	}
	return y
}

// JSON returns the content of a file.
func JSON[T any](t testing.TB, name string) T {
	t.Helper()
	var v T
	text, err := os.ReadFile(name)
	OK(t, err)
	OK(t, json.Unmarshal(text, &v))
	return v
}

// NoAllocations fails the test if f allocates once it has warmed up. Under the race detector,
// which empties pools at random, it skips the test.
func NoAllocations(t *testing.T, f func()) {
	t.Helper()
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector allocates")
	}
	f()
	if n := testing.AllocsPerRun(10, f); n != 0 {
		t.Errorf("%v allocations per call", n)
	}
}
