package gp

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// prior is a [kriging.Prior]: the user's, or else the weak one.
func (s *search) prior(h, gradient *kriging.Hyper) float64 {
	if s.options.Prior == nil {
		return s.weakPrior(h, gradient)
	}
	return s.options.Prior.apply(h, gradient, &s.gradient)
}

// ampleRows is how many rows for each input need no prior.
const ampleRows = 20

// weakPrior is flat over the plausible values, and falls off like a log-normal density beyond them. With
// few rows, the likelihood often peaks where they are independent, or where an input or the noise is
// missing, and predictions are then wrong and sure of it. The prior fades as rows are added.
func (s *search) weakPrior(h, gradient *kriging.Hyper) (density float64) {
	inputs := s.varied()
	weight := 1 - float64(len(s.data.Y))/(ampleRows*inputs)
	if weight <= 0 || len(h.Warps) > 0 {
		return 0
	}
	// beyond takes the logarithm of a ratio to a bound, if the bound is passed.
	beyond := func(slope *float64, excess, stddev float64) {
		*slope -= weight * excess / (stddev * stddev)
		density -= weight * excess * excess / (2 * stddev * stddev)
	}
	for d, in := range s.inputs {
		if in.extent > 0 {
			l := h.LengthScales[d]
			beyond(&gradient.LengthScales[d], min(math.Log(l/min(2*in.gap, 0.6*in.occupied)), 0), 0.4)
			beyond(&gradient.LengthScales[d], max(math.Log(l/(in.extent*math.Sqrt(inputs))), 0), 1.5)
		}
	}
	ratio := h.Noise / h.Variance
	beyond(&gradient.Noise, max(math.Log(ratio/0.1), 0), 1.5)
	beyond(&gradient.Noise, min(math.Log(ratio/0.01), 0), 4)
	return density
}
