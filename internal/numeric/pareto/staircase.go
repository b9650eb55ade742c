package pareto

import (
	"cmp"
	"math/bits"
	"slices"
)

// area returns the hypervolume of points with two goals, all inside ref. It reorders them.
func area(points [][]float64, ref []float64) float64 {
	sortBy(0, points)
	sum, top := 0.0, ref[1]
	for _, p := range points {
		if p[1] < top {
			sum += (ref[0] - p[0]) * (top - p[1])
			top = p[1]
		}
	}
	return sum
}

// sweepOrder sorts points by their first goal, and returns their positions in order of the third.
func sweepOrder(points [][]float64) (rising []int) {
	sortBy(0, points)
	rising = make([]int, len(points))
	for i := range rising {
		rising[i] = i
	}
	slices.SortFunc(rising, func(a, b int) int { return cmp.Or(cmp.Compare(points[a][2], points[b][2]), a-b) })
	return rising
}

// sweep returns the hypervolume of some points with three goals, all inside ref and in sweepOrder.
// It rises through the third goal and keeps the staircase that the points so far make in the first
// two. Each point joins and leaves the staircase at most once.
func sweep(points [][]float64, rising []int, ref []float64) float64 {
	stairs, sum := newRankSet(len(points)), 0.0
	for _, i := range rising {
		p, top := points[i], ref[1]
		if left := stairs.before(i); left >= 0 {
			top = points[left][1]
		}
		if top <= p[1] {
			continue
		}
		gain, x, end := 0.0, p[0], ref[0]
		for right := stairs.after(i); right >= 0; right = stairs.after(i) {
			q := points[right]
			if q[1] < p[1] {
				end = q[0]
				break
			}
			gain += (q[0] - x) * (top - p[1])
			x, top = q[0], q[1]
			stairs.remove(right)
		}
		stairs.add(i)
		sum += (gain + (end-x)*(top-p[1])) * (ref[2] - p[2])
	}
	return sum
}

func sortBy(goal int, points [][]float64) {
	slices.SortFunc(points, func(a, b []float64) int { return compareFrom(goal, a, b) })
}

// A rankSet is a set of small integers that finds a number's neighbours in log₆₄ n steps. The first
// level has a bit for each number, and each later one a bit for each word of the last that is not zero.
type rankSet [][]uint64

func newRankSet(n int) rankSet {
	s := rankSet{make([]uint64, n/64+1)}
	for n >= 64 {
		n /= 64
		s = append(s, make([]uint64, n/64+1))
	}
	return s
}

func (s rankSet) add(i int) {
	for _, level := range s {
		level[i/64] |= 1 << (i % 64)
		i /= 64
	}
}

func (s rankSet) remove(i int) {
	for _, level := range s {
		if level[i/64] &^= 1 << (i % 64); level[i/64] != 0 {
			return
		}
		i /= 64
	}
}

// before returns the greatest member below i, or -1.
func (s rankSet) before(i int) int {
	if len(s) == 0 {
		return -1
	}
	at := i / 64
	word := s[0][at] & (1<<(i%64) - 1)
	if word == 0 {
		if at = s[1:].before(at); at < 0 {
			return -1
		}
		word = s[0][at]
	}
	return 64*at + bits.Len64(word) - 1
}

// after returns the least member above i, or -1.
func (s rankSet) after(i int) int {
	if len(s) == 0 {
		return -1
	}
	at := i / 64
	word := s[0][at] &^ (2<<(i%64) - 1)
	if word == 0 {
		if at = s[1:].after(at); at < 0 {
			return -1
		}
		word = s[0][at]
	}
	return 64*at + bits.TrailingZeros64(word)
}
