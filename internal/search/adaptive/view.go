package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/search/maximize"
	"github.com/bopro-go/bopro/internal/search/score"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// A view is a model made ready for one request: a score over its posterior, and a region.
type view struct {
	score.Score
	maximize.Region
	posterior surrogate.Posterior
	centre    int  // the result in the middle of the region
	opened    bool // in this request
	usable    bool
	believed  int // pending points that the score knows of
}

// aim makes the score that of improving on a result by a margin, or of being feasible if that is not.
func (v *view) aim(t *turn, i int, margin, wariness float64) {
	s, c := t.study, t.study.Constants
	v.centre, v.Posterior, v.Gain = i, &v.posterior, nil
	v.Wariness = wariness * (1 + math.Pow(v.posterior.Failing()/c.Tolerated, 2))
	if accidental := v.posterior.Accidental(); accidental > 0 && t.Rand.Float64() < math.Cbrt(accidental) {
		v.Wariness = 0 // only a trial beyond an edge can show that it is not there
	}
	if s.Feasible(i) || s.Best() < 0 {
		v.Gain = &score.Improvement{Target: v.posterior.Level(i) - margin, Hope: c.BelievedHope}
	}
}

// surround sets the region to radius length scales round the centre.
func (v *view) surround(s *study, radius float64) {
	centre := slices.Clone(s.X(v.centre))
	if !s.Eligible(v.centre) {
		centre = s.inside(centre)
	}
	v.Surround(s.Domain, centre, v.posterior.Scales(centre), v.posterior.Frame(), radius)
}
