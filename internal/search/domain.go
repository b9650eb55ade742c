package search

import (
	"math/rand/v2"
)

// Kind says how the values along an axis relate to each other.
type Kind uint8

// The kinds of axis.
const (
	Continuous Kind = iota // any coordinate in [0, 1]; 0 and 1 are the exact bounds
	Ordered                // finitely many values; nearby coordinates are similar
	Unordered              // option i of k has the coordinate (i+0.5)/k; no two are closer than others
)

// An Axis is one coordinate of the unit cube. A constant has none.
type Axis struct {
	Kind   Kind
	Levels int // how many values a discrete axis has, at least 2, capped at math.MaxInt32

	// Conditional marks an axis that is inactive at some points. Its coordinate is Inactive there.
	Conditional bool
}

// Option returns the coordinate of option i of an Unordered axis.
func (a Axis) Option(i int) float64 { return (float64(i) + 0.5) / float64(a.Levels) }

// Inactive is the coordinate of every axis that its point does not use. On an Unordered axis it
// looks like an option, which is harmless: the parent's coordinate tells such points apart.
const Inactive = 0.5

// A Domain is the part of the unit cube that may be searched. A searcher calls it from one
// goroutine at a time. Only Admits, Sample, Project, Neighbour and Request.Claim can run the user's code.
type Domain interface {
	// Axes describes the coordinates.
	Axes() []Axis
	// Snap moves x, which lies in the cube, to the encoding of the point that it decodes to:
	// discrete coordinates go to their value's own, and inactive ones to Inactive. Uniform
	// coordinates give the values of a linear discrete axis equal shares. It does not allocate.
	Snap(x []float64)
	// Shift returns the coordinate of the value that is steps places from the one at u on a
	// discrete axis, stopping at the ends.
	Shift(axis int, u float64, steps int) float64
	// Ruled reports whether Admits can be false.
	Ruled() bool
	// Admits reports whether the snapped point x keeps the rules on inputs.
	Admits(x []float64) bool
	// Sample writes to x a random snapped point that Admits, using no randomness but rng's.
	// It reports false if a short, bounded effort found none.
	Sample(x []float64, rng *rand.Rand) bool
	// Project moves the snapped point x, which Admits refuses, to a close one that it accepts, such
	// as the nearest row of a pool. It reports false, and leaves x, if it has no quick way to one.
	Project(x []float64) bool
	// Neighbour writes to x a random admitted point that differs from the admitted point from by
	// one move that suits the rules, such as a transfer between two shares. It reports false if
	// that move failed.
	Neighbour(x, from []float64, rng *rand.Rand) bool
	// Listed returns the admitted points one after another if they come from a pool, or else nil.
	// The caller must not change them.
	Listed() []float64
}

// Fingerprint recognises a point after its round trip through the user's units.
func Fingerprint(x []float64) (sum uint64) {
	for _, v := range x {
		sum = (sum ^ uint64(int64(v*(1<<40)+0.5))) * 0x9e3779b97f4a7c15
		sum ^= sum >> 32
	}
	return sum
}
