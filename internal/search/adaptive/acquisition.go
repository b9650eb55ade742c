package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/score"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// An acquisition is a model made ready for one request: a score over its posterior, and a region.
type acquisition struct {
	score.Score
	maximize.Region
	posterior surrogate.Posterior
	centre    int  // the result in the middle of the region
	opened    bool // in this request
	usable    bool
	pending   int // points that the score knows of
}

// aim makes the score that of improving on a result by a margin, or of being feasible if that is not. The exponent
// is that of the chance not to fail, and grows while trials keep failing.
func (a *acquisition) aim(r *request, i int, margin, exponent float64) {
	s, c := r.study, r.study.Constants
	a.centre, a.Posterior, a.Gain = i, &a.posterior, nil
	a.SuccessExponent = exponent * (1 + math.Pow(s.FailureRate()/c.ToleratedFailures, 2))
	if accidental := a.posterior.Accidental(); accidental > 0 && r.Rand.Float64() < math.Cbrt(accidental) {
		a.SuccessExponent = 0 // only a trial beyond an edge can show that it is not there
	}
	if s.Feasible(i) || s.Best() < 0 {
		a.Gain = &score.Improvement{Target: a.posterior.Latents([]int{i})[0].Mean - margin, PendingVariance: c.PendingVariance}
	}
}

// lowest returns the result whose latent mean is lowest, or else the fallback.
func (a *acquisition) lowest(fallback int) int { return append(a.posterior.Lowest(1), fallback)[0] }

// surround sets the region to radius length scales round the centre.
func (a *acquisition) surround(s *study, radius float64) {
	centre := slices.Clone(s.X(a.centre))
	if !s.Eligible(a.centre) {
		centre = s.inside(centre)
	}
	a.Surround(s.Domain, centre, a.posterior.LengthScales(centre), a.posterior.Frame(), radius)
}
