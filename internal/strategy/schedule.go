package strategy

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/dataset"
)

// follow lets the zooms react to new results.
func (s *searcher) follow() {
	for ; s.followed < len(s.results); s.followed++ {
		i := s.followed
		key := fingerprint(s.results[i].X)
		origin, ours := s.origins[key]
		delete(s.origins, key)
		if ours && origin == survey && !s.results[i].Failed {
			s.trend.members = append(s.trend.members, i)
		}
		if ours && origin == land && s.eligible(i) && (s.landed == 0 || s.better(i, s.landed)) {
			s.landed = i
		}
		lead := s.lead
		if lead.centre < 0 {
			continue
		}
		gained := s.better(i, lead.centre)
		if ours {
			hit := 0.0
			if gained && s.gain(i, lead.centre) > knob("sig", 1e-3)*s.typical {
				hit = 1
			}
			s.success[origin] += (hit - s.success[origin]) * knob("ema", 0.2)
		}
		if z := s.zoom(origin); ours && z != nil && z.centre >= 0 {
			z.adjust(s.better(i, z.centre))
			if origin == scout {
				s.visit(i)
				s.spent++
			}
		}
		switch {
		case gained && ours && origin == scout && s.scout.centre >= 0:
			s.lead, s.scout = s.scout, s.lead
			s.lead.centre, s.lead.seen = i, 0
			s.dismiss()
		case gained && lead.noisy && s.feasible(lead.centre) && (origin == refine || lead.covers(i)):
			// Its model will say whether this was luck.
		case gained && (origin == refine || lead.covers(i) || knob("keep", 1) == 1):
			if origin != refine && !lead.covers(i) {
				lead.trust, lead.promise, lead.stalled = knob("trust", 1), math.Inf(1), 0
			}
			lead.centre = i
		case gained:
			lead.centre = -1
		case ours && origin == scout && s.scout.centre >= 0 && s.better(i, s.scout.centre):
			s.scout.centre = i
		}
	}
	if z := s.scout; z.centre >= 0 && z.fits > 0 {
		gap := s.gain(s.best, z.centre)
		if z.promise < knob("giveup", 0.01)*gap || z.stalled > len(s.axes)+int(knob("sstall", 4)) || s.merged(z) {
			s.dismiss()
		}
	}
}

// merged reports whether the scout has come upon a better result that it did not find itself.
func (s *searcher) merged(z *zoom) bool {
	for _, i := range z.near.shortlist[:min(len(z.near.shortlist), int(knob("merge", 4)))] {
		if s.better(i, z.centre) {
			return true
		}
	}
	return false
}

func (s *searcher) visit(i int) {
	if s.visited == nil {
		s.visited = map[int]bool{}
	}
	s.visited[i] = true
}

func (s *searcher) dismiss() {
	s.visit(s.scout.centre)
	s.scout.centre = -1
}

// gain returns by how much result i is lower than j, or infinity if either is infeasible.
func (h *history) gain(i, j int) float64 {
	if !h.feasible(i) || !h.feasible(j) {
		return math.Inf(1)
	}
	return h.results[j].Value - h.results[i].Value
}

// adjust widens the trust region after a gain, and narrows it after a miss.
func (z *zoom) adjust(gained bool) {
	if gained {
		z.stalled, z.trust = 0, min(z.trust*knob("up", 1.3), knob("tmax", 2))
	} else {
		z.stalled, z.trust = z.stalled+1, max(z.trust*knob("down", 0.85), knob("tmin", 0.3))
	}
}

// schedule picks the move that is furthest behind its share.
func (s *searcher) schedule(trials int) move {
	d := float64(len(s.axes))
	progress := 1 - math.Exp(-float64(trials)/(25*d))
	ending := false
	if s.Budget > trials {
		progress = float64(trials) / float64(s.Budget)
		ending = float64(s.Budget-trials) < min(knob("end", 0.2)*float64(s.Budget), 10*d+10)
	}
	var share [moves]float64
	global := knob("g0", 0.6) + (knob("g1", 0.2)-knob("g0", 0.6))*progress
	promise := s.lead.promise / s.typical
	stuck := float64(s.lead.stalled) > knob("stall", 3)*d+8
	switch {
	case s.without&Zoom != 0 || float64(s.valued) < knob("zstart", 3)*float64(s.lead.dimension()) && s.valued < 60:
		return explore
	case s.lead.centre < 0 || promise > knob("pause", 1e-4) && !stuck:
		share = [moves]float64{global * (1 + knob("bandit", 2)*s.success[explore]), (1 - global) * (1 + knob("bandit", 2)*s.success[refine]), knob("as", 0.02)}
	case promise > 1e-13 && ending:
		share = [moves]float64{knob("eg", 0.1), 0.9, 0}
		if s.scout.centre >= 0 && s.scout.stalled < 3 {
			share[scout] = knob("es", 0.2)
		}
	case promise > 1e-13:
		share = [moves]float64{knob("pg", 0.3), knob("pl", 0.2), knob("ps", 0.5)}
	default:
		share = [moves]float64{knob("pg", 0.3), 0.02, knob("ps", 0.5)}
	}
	if !ending && promise < knob("pause1", 0) && s.spent < knob("burst", 5)*d && (s.scout.centre < 0 && s.barren < int(knob("barren", 2)) || s.scout.centre >= 0 && s.scout.distinct) {
		share[scout] = knob("bshare", 4) * (share[explore]*2 + share[refine])
	}
	if z := s.scout; z.centre >= 0 && z.fits > 0 && z.distinct && z.stalled < 3 && z.promise > knob("hope", 0.1)*s.gain(s.best, z.centre) && promise < knob("pause2", 1e-2) {
		share[scout] = max(share[scout], knob("hshare", 3)*(share[explore]*2+share[refine]))
	}
	if s.without&Scout != 0 || s.lead.centre < 0 {
		share[scout] = 0
	}
	share[probe] = share[explore] * knob("probe", 1)
	if l := s.atlas.leaves; len(l) == 1 && l[0].usable() && l[0].value().Hyper().AdditiveShare > 0.3 {
		share[probe] = share[explore] * knob("aprobe", 1)
	}
	if s.without&Trend == 0 && s.trend.usable() && !ending && float64(trials) > knob("tstart", 50)*d {
		share[survey] = knob("tshare", 0.7)
	}
	total := share[explore] + share[refine] + share[scout] + share[probe] + share[survey]
	s.paused = share[scout] > 0.25
	next := explore
	for m := range moves {
		if s.credit[m] += share[m] / total; share[m] > 0 && s.credit[m] > s.credit[next] {
			next = m
		}
	}
	s.credit[next]--
	return next
}

// instead returns the move that takes over a turn which the model of everything has no use for.
func (s *searcher) instead(trials int) move {
	if s.paused {
		return scout
	}
	if s.lead.centre < 0 {
		return explore
	}
	return refine
}

// otherBasin returns the best result that seems to lie in a basin of its own, or -1: the model
// rises on the way from it to each of its nearest better results.
func (s *searcher) otherBasin(c *committee) int {
	if i := s.landed; i > 0 && s.trend.landing == 0 {
		if s.landed = 0; i != s.best {
			return i
		}
	}
	s.distinct = false
	e := c.experts[0]
	members := slices.DeleteFunc(slices.Clone(e.members), func(i int) bool { return !s.eligible(i) })
	slices.SortStableFunc(members, s.compare)
	x := dataset.Gather(nil, s.features, s.width, members)
	for d, l := range e.value().Hyper().LengthScales {
		for at := d; at < len(x); at += s.width {
			x[at] /= l
		}
	}
	for d, a := range s.axes {
		if a.Kind == Unordered && s.ordered > 0 {
			for row := range slices.Chunk(x, s.width) {
				for f := range a.features() {
					row[s.first[d]+f] *= knob("catw", 0.1)
				}
			}
		}
	}
	row := func(rank int) []float64 { return x[rank*s.width:][:s.width] }
	gaps, nearest := make([]float64, len(members)), make([]int, len(members))
	for rank := 1; rank < len(members); rank++ {
		gaps[rank] = math.Inf(1)
		for other := range rank {
			if d := dataset.SquaredDistance(row(rank), row(other)); d < gaps[rank] {
				gaps[rank], nearest[rank] = d, other
			}
		}
	}
	best, most := -1, 0.0
	var path []float64
	for rank := 1; rank < len(members); rank++ {
		i := members[rank]
		if s.visited[i] {
			continue
		}
		from, to := s.results[i].X, s.withChoices(nil, members[nearest[rank]], i)
		path = path[:0]
		for _, share := range []float64{0, 0.1, 0.25, 0.5, 0.75} {
			for d, v := range from {
				path = append(path, v+share*(to[d]-v))
			}
		}
		means := c.means(path)
		if slices.Max(means[1:]) > means[0]+knob("hill", 0.01) {
			s.distinct = true
			return i
		}
		if score := math.Sqrt(gaps[rank]) * math.Exp(-knob("rankw", 2)*float64(rank)/float64(len(members))); score > most {
			best, most = i, score
		}
	}
	s.barren++
	return best
}

func (h *history) compare(i, j int) int {
	if h.better(i, j) {
		return -1
	} else if h.better(j, i) {
		return 1
	}
	return 0
}
