package pareto

import (
	"cmp"
	"slices"
)

// Boxes cover what a front leaves undominated. A box has a low and a high end for each goal, and an end is
// a place in the caller's list of the goals' values, which is in order within each goal.
type Boxes []uint16

// Carve appends to dst what is left of the boxes without all that a corner dominates. It changes the boxes.
func (b Boxes) Carve(dst Boxes, corner []uint16) Boxes {
	for size := 2 * len(corner); len(b) > 0; b = b[size:] {
		box, touched := b[:size], true
		for g, c := range corner {
			touched = touched && c < box[2*g+1]
		}
		if !touched {
			dst = append(dst, box...)
			continue
		}
		for g, c := range corner {
			if c > box[2*g] {
				dst = append(dst, box...)
				dst[len(dst)-size+2*g+1], box[2*g] = c, c
			}
		}
	}
	return dst
}

// Volume returns that of all the boxes, given the value at each place.
func (b Boxes) Volume(goals int, values []float64) (total float64) {
	for size := 2 * goals; len(b) >= size; b = b[size:] {
		volume := 1.0
		for at := 0; at < size; at += 2 {
			volume *= values[b[at+1]] - values[b[at]]
		}
		total += volume
	}
	return total
}

// Largest returns the n largest of the boxes.
func (b Boxes) Largest(n, goals int, values []float64) (kept Boxes) {
	type sized struct {
		box    Boxes
		volume float64
	}
	var all []sized
	for box := range slices.Chunk(b, 2*goals) {
		all = append(all, sized{box, box.Volume(goals, values)})
	}
	slices.SortStableFunc(all, func(a, b sized) int { return cmp.Compare(b.volume, a.volume) })
	for _, s := range all[:n] {
		kept = append(kept, s.box...)
	}
	return kept
}
