package sampler

import (
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// A Sample is one value of the hyperparameters.
type Sample struct {
	kriging.Hyper

	// Levels make the noise vary. Each input has none, or one for each knot of its warp. Between knots the level
	// is linear, and beyond them constant. The noise at a point is Noise times the exponential of the inputs' sum.
	Levels [][]float64
}

// maxLevel bounds that sum.
const maxLevel = 16

// extended returns a copy whose warps have one more knot beyond each end of the data. A warp may have learnt
// that nothing changes near an end, but that is no reason to be sure of everything beyond it.
func (s *Sample) extended() Sample {
	var c Sample
	c.Set(&s.Hyper)
	c.Levels = make([][]float64, len(s.Levels))
	for d, w := range s.Warps {
		last := len(w.Knots) - 1
		if last < 1 {
			continue
		}
		extent := w.Knots[last] - w.Knots[0]
		margin := max(extent/2, 1e-15*math.Abs(w.Knots[0]), 1e-15*math.Abs(w.Knots[last])) // which rounding cannot lose
		c.Warps[d].Knots = slices.Concat([]float64{w.Knots[0] - margin}, w.Knots, []float64{w.Knots[last] + margin})
		c.Warps[d].Slopes = slices.Concat([]float64{max(w.Slopes[0], 0.5/extent)}, w.Slopes, []float64{max(w.Slopes[last], 0.5/extent)})
		if levels := s.Levels[d]; len(levels) > 0 {
			c.Levels[d] = slices.Concat(levels[:1], levels, levels[last:])
		}
	}
	return c
}

// Check says what is wrong with a sample for so many inputs, of which some are labels.
func (s *Sample) Check(dim, labels int) error {
	for d, levels := range s.Levels {
		absurd := slices.ContainsFunc(levels, func(v float64) bool { return !(math.Abs(v) <= 1e10) })
		if absurd || len(levels) > 0 && (d >= len(s.Warps) || len(levels) != len(s.Warps[d].Knots) || len(levels) < 2) {
			return fmt.Errorf("the noise levels of input %d are not finite, or do not match its warp", d)
		}
	}
	return s.Hyper.Check(dim, labels)
}

// between returns the stretch between two knots that x is in or next to, and how far along it x is, from 0 to 1.
func between(knots []float64, x float64) (k int, along float64) {
	for k+2 < len(knots) && x > knots[k+1] {
		k++
	}
	if !(x > knots[k]) {
		return k, 0
	} else if x >= knots[k+1] {
		return k, 1
	}
	return k, (x - knots[k]) / (knots[k+1] - knots[k])
}

// factor returns that of the noise at a point.
func (s *Sample) factor(x []float64) float64 {
	sum := 0.0
	for d, levels := range s.Levels {
		if len(levels) > 0 {
			k, along := between(s.Warps[d].Knots, x[d])
			sum += levels[k] + along*(levels[k+1]-levels[k])
		}
	}
	return math.Exp(min(max(sum, -maxLevel), maxLevel))
}

// NoiseAt returns the variance of the noise at a point.
func (s *Sample) NoiseAt(x []float64) float64 {
	floor := min(minNoise*s.Variance, s.Noise)
	return floor + (s.Noise-floor)*s.factor(x)
}
