package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/maximize"
	"github.com/bopro-go/bopro/internal/score"
	"github.com/bopro-go/bopro/internal/surrogate"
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
func (v *view) aim(s *study, i int, margin float64) {
	v.centre, v.Posterior, v.Gain, v.Wariness = i, &v.posterior, nil, s.Constants.Wariness
	if v.Margin = s.Constants.FailureMargin * math.Pow(min(v.posterior.Failing()*3, 1), 2); s.Rough() {
		v.Wariness, v.Margin = s.Constants.RoughWariness, 0
	}
	if s.Feasible(i) || s.Best() < 0 {
		v.Gain = &score.Improvement{Target: v.posterior.Level(i) - margin, Hope: s.Constants.BelievedHope}
	}
}

// surround sets the region to radius length scales round the centre.
func (v *view) surround(s *study, radius float64) {
	centre := slices.Clone(s.X(v.centre))
	if !s.Eligible(v.centre) {
		centre = s.inside(centre)
	}
	v.Surround(s.Domain, centre, v.posterior.Scales(), v.posterior.Frame(), radius)
}
