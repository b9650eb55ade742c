package strategy

import (
	"math"
)

// follow lets the zooms and the trend react to new results.
func (s *searcher) follow() {
	for ; s.followed < len(s.results); s.followed++ {
		i := s.followed
		key := fingerprint(s.results[i].X)
		origin := s.origins[key] // explore, for a result from elsewhere
		delete(s.origins, key)
		if origin == survey && !s.results[i].Failed {
			s.trend.members = append(s.trend.members, i)
		}
		if origin == land && s.better(i, s.landed) {
			s.landed = i
		}
		if s.lead.centre >= 0 {
			s.recentre(i, origin)
		}
	}
	if z := s.scout; z.centre >= 0 && z.fits > 0 && s.beaten(z) {
		s.dismiss()
	}
}

// recentre moves a zoom to result i if that is an improvement for it.
func (s *searcher) recentre(i int, origin move) {
	lead, scouted := s.lead, origin == scout && s.scout.centre >= 0
	if z := s.zoom(origin); z != nil && z.centre >= 0 {
		z.adjust(s.better(i, z.centre))
	}
	if strayed := s.stray(i, lead.centre); strayed && s.better(i, lead.centre) {
		lead.hold = hold{}
	} else if origin == refine && s.without&Hold == 0 {
		lead.hold.note(strayed)
	}
	if scouted {
		s.visited[i] = true
		s.spent++
	}
	if !s.better(i, lead.centre) {
		if scouted && s.better(i, s.scout.centre) {
			s.scout.centre = i
		}
		return
	}
	switch nearby := origin == refine || lead.covers(i); {
	case scouted:
		s.lead, s.scout = s.scout, s.lead
		s.lead.centre, s.lead.seen = i, 0
		s.dismiss()
	case nearby && lead.noisy && s.feasible(lead.centre):
		// Its model will say whether this was luck.
	case nearby:
		lead.centre = i
	default:
		lead.centre, lead.trust, lead.promise, lead.stalled = i, firstTrust, math.Inf(1), 0
	}
}
