package space_test

import (
	"math"
	"testing"

	"github.com/bopro-go/bopro/internal/search"
)

var nan = math.NaN()

func TestBarredPointsHaveCoordinates(t *testing.T) {
	s := newSpace(t, specs{step(float("x", 0, 3), 1), log(float("rate", 0.01, 1)), float("pinned", 2, 2)})
	for name, c := range map[string]struct {
		values, x []float64
		placed    bool
	}{
		"between steps":      {[]float64{1.5, 0.1, 2}, []float64{0.5, 0.5}, true},
		"beyond the bounds":  {[]float64{5, 100, 2}, []float64{1.375, 2}, true},
		"off a constant":     {[]float64{0, 1, 7}, []float64{0.125, 1}, false},
		"zero on a log axis": {[]float64{0, 0, 2}, []float64{0.125, -0.1}, false},
	} {
		if x := encode(t, s, c.values...); !near(x, c.x, 1e-12) || !bars(t, s, c.values...) {
			t.Errorf("%s: x = %v, want %v and barred", name, x, c.x)
		}
		if err := s.Distinguishes(c.values); (err == nil) != c.placed {
			t.Errorf("%s: Distinguishes = %v", name, err)
		}
	}
}

func TestPointOffThePlaneIsEncodedAsItsProjection(t *testing.T) {
	if x := encode(t, mixture(t, 3, 3), 0.6, 0.4, 0.3); !near(x, []float64{0.5, 0.3}, 1e-12) {
		t.Errorf("x = %v", x)
	}
}

func TestLostOptions(t *testing.T) {
	s := newSpace(t, specs{choice("free", "a", "b"), choice("pinned", "net"), when(float("rate", 0, 1), "pinned", "net")})
	lost := func(param int) float64 {
		v, err := s.Params[param].Recall("old")
		check(t, err)
		return v
	}
	x := make([]float64, s.Dims())
	wantError(t, s.Encode(x, []float64{lost(0), 0, 0.3}), `"free"`, "old")
	wantError(t, s.Encode(x, []float64{0, lost(1), nan}), `"pinned"`, "old")
	if x := encode(t, s, 0, lost(1), 0.3); !near(x, []float64{0.25, 0.3}, 0) {
		t.Errorf("off a pinned choice, x = %v", x)
	}
}

func TestEncodeForeign(t *testing.T) {
	s := newSpace(t, specs{
		choice("model", "tree", "net"), when(integer("depth", 1, 4), "model", "tree"),
		float("x", 0, 2), preset(float("new", 0, 1), 0.25), float("unknown", 0, 1),
	})
	from := newSpace(t, specs{float("gone", 0, 1), integer("x", 0, 9), choice("model", "svm", "net", "tree"), float("depth", 0, 9)})
	x := make([]float64, s.Dims())
	for _, c := range []struct{ values, x []float64 }{
		{[]float64{0, 1, 2, 4}, []float64{0.25, 0.875, 0.5, 0.25, nan}},
		{[]float64{0, 4, 1, 4}, []float64{0.75, search.Inactive, 2, 0.25, nan}},
		{[]float64{0, 0, 0, 1}, []float64{nan, 0.125, 0, 0.25, nan}},
	} {
		if !s.EncodeForeign(x, from.Schema, c.values) || !near(x, c.x, 1e-12) {
			t.Errorf("%v: x = %v, want %v", c.values, x, c.x)
		}
	}
	if s.EncodeForeign(x, newSpace(t, specs{boolean("other")}).Schema, []float64{1}) {
		t.Error("schemas with no name in common share a parameter")
	}
}
