package strategy

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/partition"
)

// A node is part of a ball tree over the results. A leaf splits when it has too many.
type node struct {
	direction   []float64 // nil in a leaf
	threshold   float64
	below, over *node

	leaf
}

// A leaf is an expert that is fitted only when it is needed.
type leaf struct {
	expert
	best     int // its best member, or -1
	learned  int // members that the models hold
	fitted   int // members at the last fit
	fits     int
	scale    float64 // on the objective's variance, from left-out residuals
	lastUsed int
}

type tree struct {
	root     *node
	leaves   []*node
	capacity int
	size     int // results taken from the history
}

func (n *node) side(x []float64) float64 {
	sum := -n.threshold
	for d, v := range n.direction {
		sum += v * x[d]
	}
	return sum
}

// update takes the history's new results.
func (t *tree) update(h *history) {
	if t.root == nil {
		t.root = &node{leaf: leaf{best: -1}}
		t.leaves = []*node{t.root}
	}
	var full []*node
	for ; t.size < len(h.results); t.size++ {
		n := t.root
		for n.direction != nil {
			if n.side(h.row(t.size)) < 0 {
				n = n.below
			} else {
				n = n.over
			}
		}
		if n.members = append(n.members, t.size); len(n.members) == t.capacity+1 {
			full = append(full, n)
		}
		if h.better(t.size, n.best) {
			n.best = t.size
		}
	}
	for _, n := range full {
		t.leaves = slices.DeleteFunc(t.leaves, func(l *node) bool { return l == n })
		t.split(h, n, n.members, &n.expert)
	}
}

// split makes n a tree over the members. Its leaves start from the parent's hyperparameters.
func (t *tree) split(h *history, n *node, members []int, parent *expert) {
	if len(members) <= t.capacity {
		n.leaf = leaf{expert: parent.heir(slices.Sorted(slices.Values(members))), best: -1}
		for _, i := range n.members {
			if h.better(i, n.best) {
				n.best = i
			}
		}
		t.leaves = append(t.leaves, n)
		return
	}
	// Unequal halves, where needed, end in leaves three quarters full whatever the total.
	parts := max(2, len(members)*4/(3*t.capacity))
	rank := len(members) * (parts / 2) / parts
	n.direction, n.below, n.over = make([]float64, h.width), new(node), new(node)
	n.threshold = partition.Bisect(n.direction, h.features, h.width, members, rank)
	t.split(h, n.below, members[:rank], parent)
	t.split(h, n.over, members[rank:], parent)
	n.leaf = leaf{}
}

// near returns up to k leaves: the one that x falls in, then those whose cells are closest.
func (t *tree) near(x []float64, k int) []*node {
	type branch struct {
		*node
		distance float64
	}
	var found []*node
	for open := []branch{{t.root, 0}}; len(found) < k && len(open) > 0; {
		slices.SortStableFunc(open, func(a, b branch) int { return cmp.Compare(b.distance, a.distance) })
		b := open[len(open)-1]
		open = open[:len(open)-1]
		for b.direction != nil {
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
