package main

import "testing"

func TestRetractingOldResultsFollowsAJump(t *testing.T) {
	jump := func(day int) float64 { return float64(min(day/4, 1)) }
	stale, err := followDrift(t.Context(), keepAll, jump, 1)
	if err != nil {
		t.Fatal(err)
	}
	if fresh, err := followDrift(t.Context(), retractOld, jump, 1); err != nil || fresh > stale/2 {
		t.Errorf("the answers are %v above the optimum, and %v with every result (%v)", fresh, stale, err)
	}
}
