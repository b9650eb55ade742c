package strategy

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/dataset"
)

// scouting is what the search remembers of its trips to other basins.
type scouting struct {
	visited  map[int]bool // results that no scout should start from again
	landed   int          // the best result near the trend's minimum that awaits a scout, or -1
	distinct bool         // a ridge parts the scout's start from better results
	barren   int          // searches that found no such start
	spent    int          // results of all scouts
}

// beaten reports whether a scout should give up: it cannot close the gap to the incumbent, has
// stopped gaining, or has come upon a better result that it did not find itself.
func (s *searcher) beaten(z *zoom) bool {
	nearest := z.near.shortlist[:min(len(z.near.shortlist), 3)]
	return z.promise < 0.002*s.gain(s.best, z.centre) || z.stalled > len(s.axes)+6 ||
		slices.ContainsFunc(nearest, func(i int) bool { return s.better(i, z.centre) })
}

func (s *searcher) dismiss() {
	s.visited[s.scout.centre] = true
	s.scout.centre = -1
}

// graft gives the scout's centre the incumbent's choices, so that the two compare like with like.
// It reports whether that was a new point.
func (s *searcher) graft(r *Request) bool {
	z := s.scout
	if s.ordered == 0 || s.ordered == len(s.axes) || z.grafted >= 0 && slices.Equal(s.withChoices(s.best, z.grafted), s.results[s.best].X) {
		return false
	}
	z.grafted = s.best
	x := s.withChoices(z.centre, s.best)
	s.Domain.Snap(x)
	return s.claim(r, x, scout)
}

// withChoices returns the point of result i, with the unordered coordinates of result j.
func (h *history) withChoices(i, j int) []float64 {
	x := slices.Clone(h.results[i].X)
	for d, a := range h.axes {
		if a.Kind == Unordered {
			x[d] = h.results[j].X[d]
		}
	}
	return x
}

// otherBasin returns where a scout should start, or -1. After the trend's landing place, that is
// the best result from which the model rises on the way to the nearest better one. Failing that,
// it is a good result far from any better.
func (s *searcher) otherBasin(c *committee) int {
	if i := s.landed; i >= 0 && s.trend.landing == 0 {
		if s.landed = -1; i != s.best {
			return i
		}
	}
	members := slices.DeleteFunc(slices.Clone(c.experts[0].members), func(i int) bool { return !s.eligible(i) })
	slices.SortStableFunc(members, s.compare)
	x := s.scaled(members, c.experts[0].value().Hyper().LengthScales)
	row := func(rank int) []float64 { return x[rank*s.width:][:s.width] }
	best, most := -1, 0.0
	for rank, i := range members {
		if rank == 0 || s.visited[i] {
			continue
		}
		nearest, gap := 0, math.Inf(1)
		for other := range rank {
			if d := dataset.SquaredDistance(row(rank), row(other)); d < gap {
				nearest, gap = other, d
			}
		}
		if s.distinct = c.rises(s.results[i].X, s.withChoices(members[nearest], i)); s.distinct {
			return i
		}
		if score := math.Sqrt(gap) * math.Exp(-7.9*float64(rank)/float64(len(members))); score > most {
			best, most = i, score
		}
	}
	s.distinct = false
	s.barren++
	return best
}

// scaled returns the members' features in length scales. Choices count little: one basin often
// runs through every option.
func (h *history) scaled(members []int, scales []float64) []float64 {
	x := dataset.Gather(nil, h.features, h.width, members)
	for d, a := range h.axes {
		weight := 1.0
		if a.Kind == Unordered && h.ordered > 0 {
			weight = 0.1
		}
		for f := h.first[d]; f < h.first[d]+a.features(); f++ {
			for at := f; at < len(x); at += h.width {
				x[at] *= weight / scales[f]
			}
		}
	}
	return x
}

// rises reports whether the model climbs on the straight way from one point to another.
func (c *committee) rises(from, to []float64) bool {
	var path []float64
	for _, share := range []float64{0, 0.1, 0.25, 0.5, 0.75} {
		for d, v := range from {
			path = append(path, v+share*(to[d]-v))
		}
	}
	means := c.means(path)
	return slices.Max(means[1:]) > means[0]+0.006
}
