package main

import (
	"math"
	"testing"
)

func TestTheLoopBeatsRandomSearch(t *testing.T) {
	bowl := func(x []float64) float64 {
		return math.Pow(x[0]-0.3, 2) + math.Pow(x[1]-0.8, 2) + math.Pow(x[2]-0.4, 2)
	}
	// The best of 60 random points has a median of 0.02.
	if x, y, err := minimize(t.Context(), bowl, 3, 60, 1); err != nil || y > 0.003 || bowl(x) != y {
		t.Errorf("the best is %v at %v: %v", y, x, err)
	}
}
