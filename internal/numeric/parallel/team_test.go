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
