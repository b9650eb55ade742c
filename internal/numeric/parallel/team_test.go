package parallel

import (
	"runtime"
	"slices"
	"testing"
)

func TestTeamDoesEachJobOnceAndLeavesNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, team := range []*Team{nil, NewTeam(4)} {
		for range 3 {
			done := make([]int, 60)
			for range 5 {
				team.Each(6, 1e9, func(outer int) {
					team.Each(10, 1e9, func(inner int) { done[outer*10+inner]++ })
				})
			}
			if team.Rest(); slices.Min(done) != 5 || slices.Max(done) != 5 {
				t.Fatalf("jobs were done %v times", done)
			}
		}
	}
	for range 1_000_000 { // a goroutine outlives its last statement by a moment
		if runtime.Gosched(); runtime.NumGoroutine() <= before {
			return
		}
	}
	t.Error("goroutines are left")
}

func TestRepeatedStallsBringATruceThatEnds(t *testing.T) {
	var c crowding
	for range 100 {
		if c.note(2 * stall); c.shuns(2 * forgiven) {
			t.Fatal("rare stalls brought a truce")
		}
	}
	for range tolerated + 1 {
		c.note(stall / 2)
		c.note(2 * stall)
	}
	got := []bool{c.shuns(1), c.shuns(truce / 2), c.shuns(truce), c.shuns(1)}
	if !slices.Equal(got, []bool{true, true, true, false}) {
		t.Errorf("it works alone: %v", got)
	}
}

func TestIdleHelpersEndAndSmallWorkStartsNone(t *testing.T) {
	team := &Team{helpers: 2}
	if team.Each(4, minShared, func(int) {}); team.awake.Load() != 0 {
		t.Error("a helper was started")
	}
	team.Each(4, 1e9, func(int) {})
	team.group.Wait() // without Rest
}
