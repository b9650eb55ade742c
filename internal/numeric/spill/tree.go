// Package spill is a tree of overlapping leaves. Hyperplanes cut space into cells, and each cell's leaf
// holds its own points and the nearest ones round it. A query is answered by every leaf that would hold it,
// with a weight that falls to zero at the leaf's edge, so that nothing jumps between cells.
//
// The distance from a cell is the root of the sum of squares of how far a point is on the wrong side of each of
// its hyperplanes. Points are in a Euclidean space, and results do not depend on the number of threads.
package spill

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Tree has leaves that are numbered from 0.
type Tree struct {
	size   int
	root   *node
	leaves []*node
}

type node struct {
	parent *node
	reach  float64 // the squared distance from the cell within which a point is held

	// Points whose projection is below the threshold are in the first child's cell.
	direction []float64
	threshold float64
	children  [2]*node

	leaf    int
	members []int32
	own     int // so many of the first members were in the cell when the leaf was made
}

func (n *node) isLeaf() bool { return n.children[0] == nil }

// offset returns how far a point is beyond the hyperplane.
func (n *node) offset(point []float64) float64 { return floats.Dot(n.direction, point) - n.threshold }

// wrongSide returns what an offset adds to the squared distance from one child's cell.
func wrongSide(offset float64, child int) float64 {
	if (offset < 0) == (child == 0) {
		return 0
	}
	return float64(offset * offset) // rounded here, or a fused multiply-add could let building and routing disagree
}

// Leaves returns their number.
func (t *Tree) Leaves() int { return len(t.leaves) }

// Members returns the numbers of the points that a leaf holds, and how many of the first were in its
// own cell when it was made. The caller must not change them.
func (t *Tree) Members(leaf int) (members []int32, own int) {
	return t.leaves[leaf].members, t.leaves[leaf].own
}

// A Visit is a leaf that would hold a point. Its weight is 1 in the cell, and falls linearly to 0 at the leaf's edge.
type Visit struct {
	Leaf   int
	Weight float64
}

// Route appends the visits of a point to dst. There is at least one.
func (t *Tree) Route(dst []Visit, point []float64) []Visit { return t.root.route(dst, point, 0) }

func (n *node) route(dst []Visit, point []float64, distance float64) []Visit {
	for distance < n.reach {
		if n.isLeaf() {
			return append(dst, Visit{n.leaf, 1 - math.Sqrt(distance/n.reach)})
		}
		offset, near := n.offset(point), 1
		if offset < 0 {
			near = 0
		}
		dst = n.children[1-near].route(dst, point, distance+wrongSide(offset, 1-near))
		n = n.children[near]
	}
	return dst
}

// Insert adds a point to a leaf that it visits. It reports whether the leaf is due to be divided.
func (t *Tree) Insert(leaf int, member int32) (full bool) {
	n := t.leaves[leaf]
	n.members = append(n.members, member)
	// A leaf of points that cannot be told apart stays too large, and is tried again only now and then.
	step := t.size / 2
	return t.size > 0 && len(n.members) >= 3*step && len(n.members)%step == 0
}

// Divide brings a leaf back to the tree's size, given its members' points in order. It cuts the cell, or
// drops the farthest members. One of the resulting leaves keeps the number, and any others get new ones.
func (t *Tree) Divide(leaf int, points []float64) {
	old := t.leaves[leaf]
	members := old.members
	b := builder{points, len(points) / len(members), t.size}
	var own []int
	var near []neighbour
	for i := range members {
		distance := 0.0
		for n := old; n.parent != nil; n = n.parent {
			distance += wrongSide(n.parent.offset(b.point(i)), slices.Index(n.parent.children[:], n))
		}
		if distance == 0 {
			own = append(own, i)
		} else {
			near = append(near, neighbour{i, distance})
		}
	}
	b.grow(old, own, near, 1)
	made := old.appendLeaves(nil)
	for _, n := range made {
		for k, i := range n.members {
			n.members[k] = members[i]
		}
	}
	made[0].leaf, t.leaves[leaf] = leaf, made[0]
	t.number(made[1:])
}

func (n *node) appendLeaves(dst []*node) []*node {
	if n.isLeaf() {
		return append(dst, n)
	}
	return n.children[1].appendLeaves(n.children[0].appendLeaves(dst))
}

func (t *Tree) number(leaves []*node) {
	for _, n := range leaves {
		n.leaf = len(t.leaves)
		t.leaves = append(t.leaves, n)
	}
}

// Clone returns a copy.
func (t *Tree) Clone() *Tree {
	c := &Tree{size: t.size, leaves: make([]*node, len(t.leaves))}
	c.root = c.copy(t.root, nil)
	return c
}

func (t *Tree) copy(original, parent *node) *node {
	n := *original
	n.parent, n.members = parent, slices.Clone(n.members)
	if n.isLeaf() {
		t.leaves[n.leaf] = &n
	} else {
		n.children = [2]*node{t.copy(n.children[0], &n), t.copy(n.children[1], &n)}
	}
	return &n
}
