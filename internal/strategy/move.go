package strategy

import (
	"context"
	"math"
	"math/rand/v2"
)

// A move is a way to choose the next point.
type move int

const (
	explore move = iota // by the model of everything
	refine              // by the zoom on the incumbent
	scout               // by the zoom on another basin
	probe               // by the model of everything, along one axis through the incumbent
	swap                // the incumbent with another option of one choice
	survey              // from the trend's cloud
	land                // close to the trend's minimum; survey takes these turns too
	moves
)

// fingerprint recognises a point after its round trip through the user's units.
func fingerprint(x []float64) (sum uint64) {
	for _, v := range x {
		sum = (sum ^ uint64(int64(math.Round(v*(1<<40))))) * 0x9e3779b97f4a7c15
		sum ^= sum >> 32
	}
	return sum
}

// claim offers x to r as the work of a move.
func (s *searcher) claim(r *Request, x []float64, m move) bool {
	if !r.take(x) {
		return false
	}
	s.origins[fingerprint(x)] = m
	return true
}

// step takes one point by the given move, and reports whether it could. A picky step by the model
// of everything mostly passes when its best candidate is hopeless.
func (s *searcher) step(ctx context.Context, m move, r *Request, rng *rand.Rand, picky bool) bool {
	if m == survey {
		return s.survey(r, rng)
	}
	seat, first := s.sit(ctx, m, r)
	if seat == nil {
		return false
	}
	if m == scout && s.graft(r) {
		return true
	}
	best := &s.maximizer
	best.begin(&seat.committee, &seat.region, rng)
	switch {
	case m == swap:
		best.switches(r.Pending)
	case len(r.Pending) > crowd:
		best.sample(12)
		picky = false
	case m == probe && s.without&Probe == 0:
		best.lines()
	case m == explore:
		best.search(seat.affordable(), s.without)
	case m != probe:
		best.search(96, s.without)
	}
	best.keepClear(r.Pending)
	hopeless := [moves]float64{explore: -17, probe: -9.9}[m]
	if picky && hopeless < 0 && !seat.seeking && len(best.scores) > 0 && best.scores[best.top(1)[0]] < hopeless && rng.Float64() > 0.15 {
		return false
	}
	if best.offer(r, 1) == 0 {
		return false
	}
	x := r.Pending[len(r.Pending)-1]
	s.origins[fingerprint(x)] = m
	z := s.zoom(m)
	if z != nil {
		z.company = len(r.Pending)
	}
	if z != nil && first {
		w := z.value().warp
		z.promise = math.Exp(seat.score(nil, x)[0]) * w.unit * math.Hypot(w.invert(seat.target)-w.zero, w.knee)
		if seat.seeking {
			z.promise = math.Inf(1)
		}
	}
	return true
}

func (s *searcher) survey(r *Request, rng *rand.Rand) bool {
	x := make([]float64, len(s.axes))
	for range 8 {
		m := survey
		if s.trend.draw(x, rng) {
			m = land
		}
		if s.claim(r, x, m) {
			return true
		}
	}
	return false
}

// zoom returns the zoom that makes a move, or nil.
func (s *searcher) zoom(m move) *zoom { return [moves]*zoom{refine: s.lead, scout: s.scout}[m] }
