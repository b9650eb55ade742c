package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/partition"
)

// A tree is a ball tree over the results, whose leaves are experts.
type tree struct {
	h      *History
	root   *node
	single int // the most results of a root that is a leaf
	leaf   int // the most of any other leaf, once it has been visited
	size   int // results taken from the history
}

type node struct {
	direction   []float64 // nil in a leaf
	threshold   float64
	below, over *node

	leaf
}

// maxUnvisited is the most results that wait in one leaf for a visit to split it. So a long history
// is sorted only as finely as it is used, and no visit takes long.
const maxUnvisited = 1 << 12

func (n *node) side(x []float64) float64 {
	sum := -n.threshold
	for d, v := range n.direction {
		sum += v * x[d]
	}
	return sum
}

// Divided reports whether the results have outgrown one leaf.
func (t *tree) Divided() bool { return t.root.direction != nil }

// update takes the history's new results.
func (t *tree) update() {
	var full []*node
	if !t.Divided() {
		t.root.members = slices.Grow(t.root.members, t.h.Len()-t.size)
	}
	for ; t.size < t.h.Len(); t.size++ {
		n := t.root
		for n.direction != nil {
			if n.side(t.h.X(t.size)) < 0 {
				n = n.below
			} else {
				n = n.over
			}
		}
		if n.members = append(n.members, t.size); len(n.members) == maxUnvisited+1 {
			full = append(full, n)
		}
	}
	for ; len(full) > 0; full = full[1:] {
		if n := full[0]; len(n.members) > maxUnvisited {
			t.split(n)
			full = append(full, n.below, n.over)
		}
	}
}

// split cuts a leaf across the direction in which a sample of it spreads most. The new leaves start
// from its hyperparameters.
func (t *tree) split(n *node) {
	dim, count := len(t.h.Axes), min(len(n.members), 256, 32+65536/len(t.h.Axes))
	x, index := make([]float64, 0, count*dim), make([]int, count)
	for k := range index {
		index[k], x = k, append(x, t.h.X(n.members[int64(k)*int64(len(n.members))/int64(count)])...)
	}
	n.direction = make([]float64, dim)
	n.threshold = partition.Bisect(n.direction, x, dim, index, count/2)
	below, over := n.members[:0], make([]int, 0, len(n.members)*5/8)
	for _, i := range n.members {
		if n.side(t.h.X(i)) < 0 {
			below = append(below, i)
		} else {
			over = append(over, i)
		}
	}
	if all := len(n.members); min(len(below), len(over)) <= all/16 { // the points mostly coincide
		both := slices.Concat(below, over)
		slices.Sort(both)
		below, over = both[:all/2:all/2], both[all/2:]
	}
	n.below, n.over = &node{leaf: leaf{expert: n.heir(t.h, slices.Clip(below))}}, &node{leaf: leaf{expert: n.heir(t.h, over)}}
	n.leaf = leaf{}
}

// near returns up to k leaves: the one that x falls in, then those whose cells are closest.
func (t *tree) near(x []float64, k int) []*node {
	type branch struct {
		*node
		distance float64
	}
	t.update()
	var found []*node
	for open := []branch{{t.root, 0}}; len(found) < k && len(open) > 0; {
		slices.SortStableFunc(open, func(a, b branch) int { return cmp.Compare(b.distance, a.distance) })
		b := open[len(open)-1]
		open = open[:len(open)-1]
		for {
			if size := len(b.members); size > t.single || size > t.leaf && t.Divided() {
				t.split(b.node)
			}
			if b.direction == nil {
				break
			}
			side, this, other := b.side(x), b.over, b.below
			if side < 0 {
				this, other = other, this
			}
			open = append(open, branch{other, math.Hypot(b.distance, side)})
			b.node = this
		}
		found = append(found, b.node)
	}
	return found
}
