package surrogate

import (
	"slices"

	"github.com/bopro-go/bopro/internal/search/maximize"
)

// neighbours finds the results nearest a local model's centre at a cost that does not grow with the
// history. It keeps a shortlist several times the size that is wanted, drawn at first from the
// nearby leaves of the tree, and from then on from itself and new results.
type neighbours struct {
	tree      *tree
	shortlist []int // nearest first
	seen      int
	reach     float64 // the squared distance of the furthest member
	ranking   maximize.Candidates
}

const shortlistSize = 768

// find returns, in order of arrival, the k nearest admitted results that have values, and the
// failures among them.
func (s *neighbours) find(l *Local, k int, admit func(i int) bool) (members []int) {
	h := l.h
	if h.Len()-s.seen > shortlistSize || l.Centre < s.seen && !slices.Contains(s.shortlist, l.Centre) {
		s.shortlist, s.seen = s.shortlist[:0], h.Len()
		for _, n := range s.tree.near(h.X(l.Centre), 8) {
			s.shortlist = append(s.shortlist, n.members...)
		}
		if !slices.Contains(s.shortlist, l.Centre) { // a repeated point may lie on either side of a split
			s.shortlist = append(s.shortlist, l.Centre)
		}
	}
	for ; s.seen < h.Len(); s.seen++ {
		s.shortlist = append(s.shortlist, s.seen)
	}
	s.ranking.Scores = l.distances(s.ranking.Scores, s.shortlist)
	for k, distance := range s.ranking.Scores {
		s.ranking.Scores[k] = -distance
	}
	kept, valued := make([]int, 0, len(s.shortlist)), 0
	for _, at := range s.ranking.Top(shortlistSize) {
		i := s.shortlist[at]
		if kept = append(kept, i); valued == k || !h.counts(i) || h.offsets[i] != nil || admit != nil && !admit(i) {
			continue
		}
		if !h.Void(i) {
			members, valued = append(members, i), valued+1
		} else if len(members)-valued < k {
			members = append(members, i)
		}
	}
	s.shortlist = kept
	slices.Sort(members)
	return members
}
