// Package pareto keeps and measures the trade-off among several goals. Every goal is minimised,
// coordinates are finite, and a set of points is one flat slice, point after point. Nothing here is
// safe for concurrent use.
package pareto

import (
	"cmp"
	"slices"
)

// Dominates reports whether a is better than b in some goal and worse in none.
func Dominates(a, b []float64) bool { return covers(a, b) && !covers(b, a) }

// covers reports whether a is worse than b in no goal.
func covers(a, b []float64) bool {
	for j, v := range a {
		if v > b[j] {
			return false
		}
	}
	return true
}

// An Archive holds the points, among those it was given, that no other dominates.
type Archive struct {
	tree tree
	len  int
}

// NewArchive returns an empty archive of points with the given number of goals.
func NewArchive(goals int) *Archive { return &Archive{tree: tree{goals: goals}} }

// Add offers a point, which it copies, and reports whether the front moved. A point equal to one on
// the front is kept beside it, but does not move it.
func (a *Archive) Add(id int, point []float64) bool {
	if e := a.tree.root.cover(point); e != nil {
		if covers(point, e.point) {
			e.ids = append(e.ids, id)
			a.len++
		}
		return false
	}
	a.len += 1 - a.tree.removeCovered(point)
	a.tree.insert(entry{slices.Clone(point), []int{id}})
	return true
}

// Len returns how many points are on the front, equal ones included.
func (a *Archive) Len() int { return a.len }

// Front returns the ids and points of the front, ordered by the first goal, then by the others, and
// then by id. The slices are the caller's.
func (a *Archive) Front() (ids []int, points []float64) {
	entries := a.tree.root.collect(nil)
	slices.SortFunc(entries, func(x, y entry) int { return compareFrom(0, x.point, y.point) })
	ids, points = make([]int, 0, a.len), make([]float64, 0, a.len*a.tree.goals)
	for _, e := range entries {
		ids = append(ids, e.ids...)
		slices.Sort(ids[len(ids)-len(e.ids):])
		for range e.ids {
			points = append(points, e.point...)
		}
	}
	return ids, points
}

// compareFrom orders points by one goal, and breaks ties with the goals that follow it cyclically.
func compareFrom(goal int, a, b []float64) int {
	for range a {
		if a[goal] != b[goal] {
			return cmp.Compare(a[goal], b[goal])
		}
		if goal++; goal == len(a) {
			goal = 0
		}
	}
	return 0
}
