package gp_test

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/kernel"
)

func TestSaving(t *testing.T) {
	at := check.Uniform(2, 30)
	m, x, y := conditioned(t, hyper(0.4), 50)
	data := check.Saving(t, m, new(gp.Model), at, 3)
	check.Within(t, "the bytes beyond the data", float64(len(data)-8*(len(x)+len(y))), 0, 200)

	m.Options = gp.Options{Kernel: kernel.Matern32, Categorical: []int{2}, Robust: true, MinNoise: 1e-6, MaxEvaluations: 60, Tolerance: 0.1}
	y[3] += 5
	check.OK(t, m.FitNoisy(t.Context(), x, y, check.Steps(50, 0, 1e-4)))
	check.OK(t, m.Add(at[:3], 40))
	loaded := new(gp.Model)
	check.Saving(t, m, loaded, at, 3)
	if !reflect.DeepEqual(loaded.Options, m.Options) || !reflect.DeepEqual(loaded.Hyper(), m.Hyper()) {
		t.Errorf("loaded %+v and %+v", loaded.Options, loaded.Hyper())
	}

	data, err := new(gp.Model).MarshalBinary()
	check.OK(t, err)
	if err := loaded.UnmarshalBinary(data); err != nil || loaded.Len() != 0 {
		t.Errorf("an empty model loads with %d rows: %v", loaded.Len(), err)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.bin")
	check.OK(t, err)
	later := slices.Clone(data)
	later[len("bopro gp\n")] = 4
	for want, damaged := range map[string][]byte{"not a saved gp model": []byte("bopro poe\n"), "checksum": data[:99], "version 2": later} {
		if err := new(gp.Model).UnmarshalBinary(damaged); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// The file has every field of its version, and never changes.
func TestVersion1Loads(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.bin")
	check.OK(t, err)
	var m gp.Model
	check.OK(t, m.UnmarshalBinary(data))
	check.Close(t, "predictions", check.Predictions(&m, check.Uniform(2, 12), 3), check.JSON[[]float64](t, "testdata/version1.json"), 1e-8)
}

func TestClonesChangeIndependently(t *testing.T) {
	m, x, y := conditioned(t, hyper(0.4), 30)
	at := check.Uniform(2, 30)
	m.Truncate(28) // which leaves room that an assignment would share
	c, want := m.Clone(), check.Predictions(m, at, 3)
	check.Close(t, "the clone", check.Predictions(c, at, 3), want, 0)
	check.OK(t, c.Add(at[:3], 100))
	check.Close(t, "the original", check.Predictions(m, at, 3), want, 0)
	want = check.Predictions(c, at, 3)
	check.OK(t, m.Fit(t.Context(), x, y))
	check.Close(t, "the clone after a fit of the original", check.Predictions(c, at, 3), want, 0)
}

func FuzzUnmarshal(f *testing.F) {
	data, err := os.ReadFile("testdata/version1.bin")
	check.OK(f, err)
	f.Add(data)
	m, _, _ := conditioned(f, hyper(0.4), 3)
	data, err = m.MarshalBinary()
	check.OK(f, err)
	f.Add(data)
	f.Fuzz(func(t *testing.T, data []byte) {
		m := new(gp.Model)
		check.Decoding(t, m, func() int { return len(m.Hyper().LengthScales) }, data)
	})
}
