package pareto

import (
	"math"
	"slices"
)

const samples = 1 << 17 // of an estimated volume

// Growth returns the hypervolume of the first so many points, for each of the counts, which rise.
//
// Two and three goals are always exact, and cost one sort and then a pass for each count. With more,
// where exactness would take too long, as with thousands of points on a front of five goals, every
// volume is estimated by sampling.
func Growth(points, ref []float64, counts []int) (volumes []float64, exact bool) {
	if len(ref) <= 3 {
		return sweptGrowth(rows(points, len(ref)), ref, counts), true
	}
	each, exact := stepwiseGrowth(rows(points, len(ref)), ref)
	each = slices.Insert(each, 0, 0)
	for _, n := range counts {
		volumes = append(volumes, each[n])
	}
	return volumes, exact
}

// sweptGrowth is Growth for two goals, which it gives a third of unit depth, or three.
func sweptGrowth(points [][]float64, ref []float64, counts []int) []float64 {
	const position = 3 // each copy of a point ends with its position
	flat := make([]float64, 0, 4*len(points))
	for i, p := range points {
		if !beyond(ref)(p) {
			q := [4]float64{position: float64(i)}
			copy(q[:], p)
			flat = append(flat, q[:]...)
		}
	}
	inside, ref := rows(flat, 4), append(slices.Clip(ref), 1)
	rising, volumes := sweepOrder(inside), make([]float64, len(counts))
	inside = rows(slices.Concat(inside...), 4) // neighbours on the staircase are now neighbours in memory
	for k, n := range slices.Backward(counts) {
		rising = slices.DeleteFunc(rising, func(i int) bool { return inside[i][position] >= float64(n) })
		volumes[k] = sweep(inside, rising, ref)
	}
	return volumes
}

// stepwiseGrowth returns the hypervolume after each point. It measures only what a point adds,
// against its neighbours on the front.
func stepwiseGrowth(all [][]float64, ref []float64) (volumes []float64, exact bool) {
	m := meter{work: exactWork}
	var (
		front = tree{goals: len(ref)}
		s     shadow
		sum   float64
	)
	volumes = make([]float64, len(all))
	for i, p := range all {
		if !beyond(ref)(p) && front.root.cover(p) == nil {
			s.reset(p)
			m.castTree(&s, front.root, ref)
			if sum += m.gain(&s, ref); m.work < 0 {
				return sampledGrowth(all, ref), false
			}
			front.removeCovered(p)
			front.insert(entry{p, []int{i}})
		}
		volumes[i] = sum
	}
	return volumes, true
}

// castTree adds the shadows of the points below n. It takes first the child that may cast the larger
// one, so that most subtrees are found to be in shadow already.
func (m *meter) castTree(s *shadow, n *node, ref []float64) {
	m.work -= int64(1 + len(s.corners))
	if n == nil || m.work < 0 || anyCovers(s.corners, s.corner(n.lo)) {
		return
	}
	if n.pivot == nil {
		for _, e := range n.entries {
			m.cast(s, e.point)
		}
		return
	}
	first, second := n.left, n.right
	if left := box(s.corner(first.lo), ref); left < box(s.corner(second.lo), ref) {
		first, second = second, first
	}
	m.castTree(s, first, ref)
	m.castTree(s, second, ref)
}

// sampledGrowth estimates stepwiseGrowth, for points of which some are inside ref. It spreads samples evenly
// over the box that holds those, and lets each point in turn remove the samples that it dominates.
func sampledGrowth(points [][]float64, ref []float64) []float64 {
	ideal := slices.Clone(ref)
	for _, p := range points {
		if !beyond(ref)(p) {
			for j, v := range p {
				ideal[j] = min(ideal[j], v)
			}
		}
	}
	// Multiples of the square roots of primes, modulo 1, fill the cube evenly (Richtmyer's sequence).
	primes := [...]float64{2, 3, 5, 7, 11, 13}
	entries, one := make([]entry, samples), []int{0}
	for i, x := range rows(make([]float64, samples*len(ref)), len(ref)) {
		for j := range x {
			_, u := math.Modf(float64(i+1) * math.Sqrt(primes[j]))
			x[j] = ideal[j] + u*(ref[j]-ideal[j])
		}
		entries[i] = entry{x, one}
	}
	left := tree{goals: len(ref), root: build(entries, 0)}
	volumes, removed := make([]float64, len(points)), 0
	for i, p := range points {
		removed += left.removeCovered(p)
		volumes[i] = box(ideal, ref) * float64(removed) / samples
	}
	return volumes
}
