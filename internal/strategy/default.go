package strategy

import (
	"context"
	"math/rand/v2"

	"github.com/bopro-go/bopro/calibrate"
)

// A Piece is a set of the ideas in the default strategy. The benchmarks switch them off one at a time.
type Piece uint

// The pieces.
const (
	Zoom     Piece = 1 << iota // an expert on the incumbent's neighbours, with a trust region
	Scout                      // a second zoom, which tries other basins
	Additive                   // a sum of functions of one input, in the model of everything
	Warp                       // the compression of bad values is chosen by likelihood
	Turn                       // a zoom's frame follows the valley
	Smooth                     // a zoom's kernel is chosen by likelihood
	Climb                      // candidates are refined by gradient
	Noise                      // a noisy zoom takes more neighbours, and trusts its model over the readings
	Probe                      // one coordinate of the incumbent is moved far
	Switch                     // each option of a choice is tried at the incumbent
	Hop                        // integers change together, and the continuous inputs adapt
	Hold                       // integers stay still for a while after their changes miss
	Trend                      // a quadratic is fitted under the ripples of a long study
)

// Default is the default plan.
type Default struct {
	Without     Piece
	Calibration calibrate.Method // of a product of experts
}

func (Default) String() string { return "default" }

func (d Default) start(c Config) Searcher {
	s := &searcher{history: newHistory(c), without: d.Without, origins: map[uint64]move{}, scouting: scouting{visited: map[int]bool{}, landed: -1}}
	s.atlas = atlas{tree: tree{capacity: 512}, h: s.history, without: d.Without, calibration: d.Calibration, keep: 16}
	s.trend = newTrend(s.history)
	s.lead, s.scout = newZoom(&s.atlas), newZoom(&s.atlas)
	return s
}

// searcher is the default strategy. Each point comes from one move, which the schedule picks.
type searcher struct {
	*history
	without     Piece
	atlas       atlas
	lead, scout *zoom // on the incumbent, and on another basin
	trend       trend
	scouting

	followed int             // results that the zooms have reacted to
	origins  map[uint64]move // of pending points, by fingerprint
	credit   [moves]float64  // turns that each move is owed
	typical  float64         // size of the objective's variation

	seats     [moves]seat
	maximizer maximizer
}

func (Default) opening(s Config) int {
	d := len(s.Domain.Axes())
	n := min(2*d+2, d+10, 50)
	if s.Budget > 0 {
		n = min(n, max(s.Budget/3, 3))
	}
	return n
}

func (s *searcher) Suggest(ctx context.Context, r Request) error {
	rng := s.random(r)
	s.open(ctx, &r, Default{}.opening(s.Config), rng)
	if r.N > 0 && s.best >= 0 && s.valued >= 3 && s.varied {
		defer s.rise()
		s.follow()
		for r.N > 0 && ctx.Err() == nil && s.next(ctx, &r, rng) {
		}
	}
	return s.fill(ctx, &r, rng)
}

// next takes one point, and reports whether it could.
func (s *searcher) next(ctx context.Context, r *Request, rng *rand.Rand) bool {
	if s.switching(rng) && s.step(ctx, swap, r, rng, false) {
		return true
	}
	m, instead := s.schedule(r.Trials)
	return s.step(ctx, m, r, rng, true) ||
		(m == explore || m == probe) && s.step(ctx, instead, r, rng, false) ||
		s.step(ctx, explore, r, rng, false) ||
		s.spread(r, rng)
}
