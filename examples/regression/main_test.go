package main

import "testing"

func TestErrorIsWellBelowTheNoise(t *testing.T) {
	n := 100_000
	if testing.Short() {
		n = 1000
	}
	rmse, covered, err := regress(t.Context(), n)
	if err != nil || !(rmse < noise*0.6) || covered < 0.92 || covered > 0.98 {
		t.Errorf("error %v, coverage %v, %v", rmse, covered, err)
	}
}
