package pareto

import (
	"math"
	"slices"
)

// Compromise returns the position of the front's best compromise, or -1 if the front is empty.
// worst has an entry for each goal: the value beyond which points are of no interest, or +Inf.
//
// Among the points of interest, each goal is scaled to run from 0 at its best value to 1 at its
// worst; a constant goal is 0. The compromise is the point whose largest scaled goal is least. Ties go
// to the least sum of scaled goals, and then to the earliest point. If no point is of interest, the
// same rule picks the one that oversteps worst the least.
func Compromise(front, worst []float64) int {
	points := rows(front, len(worst))
	var wanted []int
	for i, p := range points {
		if covers(p, worst) {
			wanted = append(wanted, i)
		}
	}
	var zero, one []float64
	if len(wanted) > 0 {
		zero, one = extent(points, wanted)
	} else if len(points) > 0 {
		for i := range points {
			wanted = append(wanted, i)
		}
		zero = worst
		_, one = extent(points, wanted)
	}
	// Scores this close are a tie, so that rounding in a change of units does not alter the answer.
	const tie = 1e-9
	best, bestLargest, bestSum := -1, math.Inf(1), math.Inf(1)
	for _, i := range wanted {
		var largest, sum float64
		for j, v := range points[i] {
			if v > zero[j] {
				scaled := share(v, zero[j], one[j])
				largest, sum = max(largest, scaled), sum+scaled
			}
		}
		if largest < bestLargest-tie || largest <= bestLargest+tie && sum < bestSum-tie {
			best, bestLargest, bestSum = i, largest, sum
		}
	}
	return best
}

// share returns how far v is along the way from lo to hi, even if their difference overflows.
func share(v, lo, hi float64) float64 {
	if math.IsInf(hi-lo, 0) {
		v, lo, hi = v/2, lo/2, hi/2
	}
	return (v - lo) / (hi - lo)
}

// extent returns the least and the greatest value of each goal among the chosen points.
func extent(points [][]float64, chosen []int) (lo, hi []float64) {
	n := node{lo: slices.Clone(points[chosen[0]]), hi: slices.Clone(points[chosen[0]])}
	for _, i := range chosen {
		n.widen(points[i])
	}
	return n.lo, n.hi
}
