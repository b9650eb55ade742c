package surrogate

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/maximize"
)

// A metric measures from a point of the cube, in length scales along the directions of a frame.
type metric struct {
	centre, scales []float64
	frame          frame.Frame
}

// distances returns the squared distance of each of some results. Two options are 1 apart.
func (m *metric) distances(h *History, results []int) []float64 {
	const block = 256
	all, dim := make([]float64, len(results)), len(m.centre)
	weights := make([]float64, dim)
	for d, scale := range m.scales {
		weights[d] = 1 / (scale * scale)
	}
	h.Team.Each((len(results)+block-1)/block, 20*float64(len(results)*dim), func(job int) {
		gaps := make([]float64, dim)
		for k := job * block; k < min((job+1)*block, len(results)); k++ {
			for d, v := range h.X(results[k]) {
				if gaps[d] = v - m.centre[d]; h.Axes[d].Kind == search.Unordered && gaps[d] != 0 {
					gaps[d] = 1
				}
			}
			m.frame.Apply(gaps, dim)
			sum := 0.0
			for d, gap := range gaps {
				sum += weights[d] * gap * gap
			}
			all[k] = sum
		}
	})
	return all
}

// nearest returns the k nearest of some results, nearest first.
func (m *metric) nearest(h *History, results []int, k int) []int {
	ranking := maximize.Candidates{Scores: m.distances(h, results)}
	for at, distance := range ranking.Scores {
		ranking.Scores[at] = -distance
	}
	order := ranking.Top(k)
	for at, place := range order {
		order[at] = results[place]
	}
	return order
}

// A pool lists the results among which neighbours are sought, so that this costs the same however long the history is.
type pool struct {
	results []int // in order of arrival
	seen    int
}

// A pool that outgrows maxPool keeps so many of its nearest results, and of the rest an even choice of so many.
const maxPool, poolNearest, poolSpread = 1 << 13, 2048, 1024

// searchable returns the pool's results, without repeats. It is cut down round the metric's centre if it must be.
func (h *History) searchable(m *metric) []int {
	p := &h.pool
	for p.results = slices.Grow(p.results, h.Len()-p.seen); p.seen < h.Len(); p.seen++ {
		if h.marks[p.seen]&(excused|repeated) == 0 {
			p.results = append(p.results, p.seen)
		}
	}
	if len(p.results) > maxPool {
		p.results = union(m.nearest(h, p.results, poolNearest), evenChoice(p.results, poolSpread), h.leaders)
	}
	return p.results
}

// evenChoice returns up to n of the results.
func evenChoice(results []int, n int) []int {
	chosen := make([]int, min(n, len(results)))
	for k := range chosen {
		chosen[k] = results[int64(k)*int64(len(results))/int64(len(chosen))]
	}
	return chosen
}

// union returns the results that are in any of the lists, in order of arrival.
func union(lists ...[]int) []int {
	all := slices.Concat(lists...)
	slices.Sort(all)
	return slices.Compact(all)
}
