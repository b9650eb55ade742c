package main

import (
	"io"
	"path/filepath"
	"testing"
)

func TestTheLoadedModelIsWellWithinTheNoise(t *testing.T) {
	n := 100_000
	if testing.Short() {
		n = 5000
	}
	file := filepath.Join(t.TempDir(), "model")
	model, err := learn(t.Context(), n, file, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := restart(file, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []region{surveyed, beyond} {
		if g := r.grade(loaded); g != r.grade(model) || !(g.rmse < noise*0.6) || g.covered < 0.92 || g.covered > 0.98 {
			t.Errorf("%+v: loaded, %v; before saving, %v", r, g, r.grade(model))
		}
	}
}
