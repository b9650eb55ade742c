package strategy

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHoldWaitsLongerAfterEachMiss(t *testing.T) {
	var h hold
	for _, want := range []int{0, 2, 4, 8} {
		waited := 0
		for h.note(true); h.turns > 0; h.note(false) {
			waited++
		}
		if waited != want {
			t.Errorf("after %d misses it waited %d turns, want %d", h.strays, waited, want)
		}
	}
}

func TestPinnedRegionMovesOnlyFineAxes(t *testing.T) {
	h := newHistory(config(3))
	h.axes = []Axis{{}, {Kind: Ordered, Levels: 6}, {Kind: Ordered, Levels: 1000}}
	g := region{h: h, centre: []float64{0.5, 0.5, 0.5}, low: slices.Repeat([]float64{-0.4}, 3),
		high: slices.Repeat([]float64{0.4}, 3), unit: slices.Repeat([]float64{0.4}, 3)}
	g.pin()
	rng, offsets := rand.New(rand.NewPCG(1, 1)), make([]float64, 3)
	for range 50 {
		for axis := range offsets {
			g.scatter(offsets, axis, rng)
		}
		if g.jiggle(offsets, rng); offsets[0] == 0 || offsets[1] != 0 || offsets[2] == 0 {
			t.Fatalf("offsets %v", offsets)
		}
	}
}
