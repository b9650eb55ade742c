package poe

import (
	"os"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

func TestDroppedExpertsComeBackTheSame(t *testing.T) {
	data, err := os.ReadFile("testdata/version1-tree.bin")
	check.OK(t, err)
	var m Model
	check.OK(t, m.UnmarshalBinary(data))
	for x := range slices.Chunk(check.Uniform(3, 20), 2) {
		check.OK(t, m.Add(x, check.Wave(x)))
	}
	at := check.Uniform(2, 60)
	want, s := check.Predictions(&m, at, 2), m.regressor.(*shared)
	s.cache.drop(s.leaves[0])
	s.cache.bytes += s.budget() // as if it were full
	s.experts(0)
	if len(s.cache.queue) != 1 {
		t.Errorf("a full cache kept the experts of %d leaves", len(s.cache.queue))
	}
	s.cache.bytes -= s.budget()
	check.Close(t, "predictions", check.Predictions(&m, at, 2), want, 0)
}
