package strategy

import "slices"

// neighbours finds the results nearest a zoom's centre at a cost that does not grow with the
// history. It keeps a shortlist several times the size that is wanted, drawn at first from the
// nearby leaves of the tree, and from then on from itself and new results.
type neighbours struct {
	shortlist []int
	seen      int
	ranking   candidates
}

const shortlistSize = 768

// find returns up to k admitted results in order of arrival, and their squared distances in rising order.
func (s *neighbours) find(z *zoom, k int, admit func(i int) bool) (members []int, distances []float64) {
	if len(z.h.results)-s.seen > shortlistSize {
		z.tree.update(z.h)
		s.shortlist, s.seen = s.shortlist[:0], len(z.h.results)
		for _, n := range z.tree.near(z.h.row(z.centre), 12) {
			s.shortlist = append(s.shortlist, n.members...)
		}
		if !slices.Contains(s.shortlist, z.centre) { // a repeated point may lie on either side of a split
			s.shortlist = append(s.shortlist, z.centre)
		}
	}
	for ; s.seen < len(z.h.results); s.seen++ {
		s.shortlist = append(s.shortlist, s.seen)
	}
	s.ranking.reset()
	for _, i := range s.shortlist {
		s.ranking.scores = append(s.ranking.scores, -z.distance(i))
	}
	var kept []int
	for _, at := range s.ranking.top(shortlistSize) {
		i := s.shortlist[at]
		if kept = append(kept, i); len(members) < k && (admit == nil || admit(i)) {
			members, distances = append(members, i), append(distances, -s.ranking.scores[at])
		}
	}
	s.shortlist = kept
	slices.Sort(members)
	return members, distances
}
