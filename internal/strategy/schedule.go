package strategy

import (
	"math"
	"math/rand/v2"
)

// The shares and thresholds here were fitted together, by random perturbation over the problems
// of examples/benchmark with other seeds than those it reports.

// switching reports whether this turn goes to an untried option, if there is one.
func (s *searcher) switching(rng *rand.Rand) bool {
	return s.ordered < len(s.axes) && s.without&Switch == 0 && s.valued >= 5*len(s.axes) && rng.Float64() < 0.6
}

// schedule picks the move that is furthest behind its share, and another for when the model of
// everything passes.
func (s *searcher) schedule(trials int) (next, instead move) {
	if s.without&Zoom != 0 || float64(s.valued) < min(4.3*float64(s.lead.dimension()), 60) {
		return explore, explore
	}
	share, total := s.shares(trials), 0.0
	for _, v := range share {
		total += v
	}
	for m := range moves {
		if s.credit[m] += share[m] / total; share[m] > 0 && s.credit[m] > s.credit[next] {
			next = m
		}
	}
	s.credit[next]--
	if share[scout] > 0.25 {
		return next, scout
	}
	return next, refine
}

// shares returns how much each move deserves now. That depends on the lead's promise: what it
// expects to gain, as a part of the objective's typical variation.
func (s *searcher) shares(trials int) (share [moves]float64) {
	d := float64(len(s.axes))
	progress, ending := 1-math.Exp(-float64(trials)/(25*d)), false
	if s.Budget > trials {
		progress = float64(trials) / float64(s.Budget)
		ending = float64(s.Budget-trials) < min(0.29*float64(s.Budget), 10*d+10)
	}
	promise := s.lead.promise / s.typical
	stuck := float64(s.lead.stalled) > 4.4*d+8
	switch {
	case s.lead.centre < 0 || promise > 0.0004 && !stuck:
		global := (1-progress)*0.65 + progress*0.1
		share = [moves]float64{explore: global, refine: 1 - global, scout: 0.07}
	case !(promise > 1e-13): // the basin is used up
		share = [moves]float64{explore: 0.23, refine: 0.02, scout: 0.46}
	case ending:
		share = [moves]float64{explore: 0.11, refine: 0.9}
		if s.scout.centre >= 0 && s.scout.stalled < 3 {
			share[scout] = 0.11
		}
	default:
		share = [moves]float64{explore: 0.23, refine: 1.6, scout: 0.46}
	}
	if s.without&Scout != 0 || s.lead.centre < 0 {
		share[scout] = 0
	} else if s.urgent(promise, ending) {
		share[scout] = 3.8 * (2*share[explore] + share[refine])
	}
	share[probe] = 1.6 * share[explore]
	if s.without&Trend == 0 && s.trend.usable() && !ending && float64(trials) > 50*d {
		share[survey] = 0.7
	}
	return share
}

// urgent reports whether scouting should come before polishing: a second basin takes many trials
// to descend, so it must be started early, and finished while it may yet win.
func (s *searcher) urgent(promise float64, ending bool) bool {
	z := s.scout
	early := !ending && promise < 0.008 && s.spent < 5*len(s.axes)
	if z.centre < 0 {
		return early && s.barren < 2
	}
	hopeful := promise < 0.01 && z.fits > 0 && z.stalled < 3 && z.promise > 0.1*s.gain(s.best, z.centre)
	return s.distinct && (early || hopeful)
}
