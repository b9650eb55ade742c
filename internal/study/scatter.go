package study

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A scatter follows how much the first goal's readings at one point differ.
type scatter struct {
	last map[int32]float64 // reading, by point
	gaps []float64         // between the latest readings and those before them at their points
}

func (s *scatter) add(point int32, value float64) {
	const latest = 32
	if before, ok := s.last[point]; ok {
		s.gaps = append(s.gaps[max(len(s.gaps)-latest+1, 0):], math.Abs(value-before))
	} else if s.last == nil {
		s.last = map[int32]float64{}
	}
	s.last[point] = value
}

// stddev returns that of a reading, which errs high while repeats are few. It reports false if there are too few.
func (s *scatter) stddev() (float64, bool) {
	n := float64(len(s.gaps))
	if n < 2 {
		return 0, false
	}
	const upperQuartile = 1.63 // of the gap between two standard normal readings
	return floats.Quantile(slices.Sorted(slices.Values(s.gaps)), 0.75) / upperQuartile * (1 + 2/n), true
}
