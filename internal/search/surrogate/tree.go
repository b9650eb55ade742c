package surrogate

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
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
	direction []float64 // nil in a leaf
	threshold float64
	halves    [2]*node // below the threshold, and over it

	leaf
}

// maxUnvisited is the most results that wait in one leaf for a visit to split it. So a long history
// is sorted only as finely as it is used, and no visit takes long.
const maxUnvisited = 1 << 12

func (n *node) side(x []float64) float64 {
	return floats.Dot(n.direction, x) - n.threshold
}

// half returns the index of the one that x falls in.
func (n *node) half(x []float64) int { return int(math.Float64bits(n.side(x))>>63) ^ 1 }

// Divided reports whether the results have outgrown one leaf.
func (t *tree) Divided() bool { return t.root.direction != nil }

// update takes the history's new results.
func (t *tree) update() {
	if t.size == 0 {
		t.frame()
	}
	var full []*node
	for t.size < t.h.Len() {
		// A few results go down together, since each step of one waits for the last.
		var at [8]*node
		var x [len(at)][]float64
		count := min(len(at), t.h.Len()-t.size)
		for k := range count {
			at[k], x[k] = t.root, t.h.X(t.size+k)
		}
		for moved := true; moved; {
			moved = false
			for k, n := range at[:count] {
				if n.direction != nil {
					at[k], moved = n.halves[n.half(x[k])], true
				}
			}
		}
		for _, n := range at[:count] {
			if n.members, t.size = append(n.members, t.size), t.size+1; len(n.members) == maxUnvisited+1 {
				full = append(full, n)
			}
		}
	}
	t.divide(full, maxUnvisited)
	t.h.shed()
}

// frame splits an empty tree by a sample of a long history, so that each result is then read only once.
func (t *tree) frame() {
	const stride, share = 32, 48 // of the sample, for a leaf
	if t.h.Len() < 16*maxUnvisited {
		return
	}
	for i := 0; i < t.h.Len(); i += stride {
		t.root.members = append(t.root.members, i)
	}
	for _, n := range t.divide([]*node{t.root}, share) {
		n.members = make([]int, 0, len(n.members)*(stride+stride/4))
	}
}

// divide splits leaves until none has more than so many members, and returns those that they have become.
func (t *tree) divide(open []*node, most int) (leaves []*node) {
	for ; len(open) > 0; open = open[1:] {
		if n := open[0]; len(n.members) > most {
			t.split(n)
			open = append(open, n.halves[:]...)
		} else {
			leaves = append(leaves, n)
		}
	}
	return leaves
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
		if n.half(t.h.X(i)) == 0 {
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
	n.halves = [2]*node{{leaf: leaf{expert: n.heir(t.h, slices.Clip(below))}}, {leaf: leaf{expert: n.heir(t.h, over)}}}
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
			half := b.half(x)
			open = append(open, branch{b.halves[1-half], math.Hypot(b.distance, b.side(x))})
			b.node = b.halves[half]
		}
		found = append(found, b.node)
	}
	return found
}
