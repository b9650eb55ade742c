package pareto

import "slices"

const leafSize = 16

// An entry is a point and the ids of all that lie there.
type entry struct {
	point []float64
	ids   []int
}

// A tree is a k-d tree of distinct points whose nodes know their bounding boxes. A subtree is rebuilt
// when it grows lopsided, as in a scapegoat tree, so the depth is logarithmic in whatever order the
// points come. It only compares coordinates, so the goals' scales do not matter.
type tree struct {
	goals int
	root  *node // nil when empty, as is any subtree
}

type node struct {
	lo, hi      []float64 // the bounding box
	size        int       // entries below
	goal        int       // the goal that this node splits, or that a leaf would
	pivot       []float64 // the least point that goes right; nil in a leaf
	left, right *node
	entries     []entry // in a leaf
}

// build returns a balanced subtree of at least one entry. It reorders them.
func build(entries []entry, goal int) *node {
	goals := len(entries[0].point)
	box := make([]float64, 2*goals)
	n := &node{lo: box[:goals], hi: box[goals:], goal: goal}
	if len(entries) <= leafSize {
		n.entries = slices.Clone(entries)
	} else {
		half := len(entries) / 2
		selectNth(entries, half, goal)
		n.pivot = entries[half].point
		n.left, n.right = build(entries[:half], (goal+1)%goals), build(entries[half:], (goal+1)%goals)
	}
	n.refit()
	return n
}

// selectNth moves the entry that belongs at position nth there, with the lesser ones before it.
func selectNth(entries []entry, nth, goal int) {
	for state := uint64(len(entries)); len(entries) > 1; {
		state = state*6364136223846793005 + 1442695040888963407 // no natural order defeats these pivots
		last, at := len(entries)-1, int(state>>33)%len(entries)
		entries[at], entries[last] = entries[last], entries[at]
		less := 0
		for i := range entries[:last] {
			if compareFrom(goal, entries[i].point, entries[last].point) < 0 {
				entries[i], entries[less] = entries[less], entries[i]
				less++
			}
		}
		entries[less], entries[last] = entries[last], entries[less]
		switch {
		case nth == less:
			return
		case nth < less:
			entries = entries[:less]
		default:
			entries, nth = entries[less+1:], nth-less-1
		}
	}
}

// refit sets the size and box of a node that is not empty from its children or entries.
func (n *node) refit() {
	if n.pivot != nil {
		n.size = n.left.size + n.right.size
		copy(n.lo, n.left.lo)
		copy(n.hi, n.left.hi)
		n.widen(n.right.lo)
		n.widen(n.right.hi)
		return
	}
	n.size = len(n.entries)
	copy(n.lo, n.entries[0].point)
	copy(n.hi, n.entries[0].point)
	for _, e := range n.entries[1:] {
		n.widen(e.point)
	}
}

func (n *node) widen(point []float64) {
	for j, v := range point {
		if v < n.lo[j] {
			n.lo[j] = v
		} else if v > n.hi[j] {
			n.hi[j] = v
		}
	}
}

// collect appends the entries below n.
func (n *node) collect(dst []entry) []entry {
	if n == nil {
		return dst
	}
	return n.right.collect(n.left.collect(append(dst, n.entries...)))
}

// insert adds an entry whose point is not in the tree.
func (t *tree) insert(e entry) {
	if t.root == nil {
		t.root = build([]entry{e}, 0)
		return
	}
	for link := &t.root; ; {
		n := *link
		n.size++
		n.widen(e.point)
		if n.pivot == nil && n.size <= 2*leafSize {
			n.entries = append(n.entries, e)
			return
		}
		if n.pivot == nil || 5*max(n.left.size, n.right.size) > 4*n.size {
			*link = build(append(n.collect(make([]entry, 0, n.size)), e), n.goal)
			return
		}
		if link = &n.right; compareFrom(n.goal, e.point, n.pivot) < 0 {
			link = &n.left
		}
	}
}

// cover returns an entry below n that is worse than the point in no goal, or nil.
func (n *node) cover(point []float64) *entry {
	if n == nil || !covers(n.lo, point) {
		return nil
	}
	for i := range n.entries {
		if covers(n.entries[i].point, point) {
			return &n.entries[i]
		}
	}
	if e := n.left.cover(point); e != nil {
		return e
	}
	return n.right.cover(point)
}

// removeCovered deletes the entries that are better than the point in no goal, and counts their ids.
func (t *tree) removeCovered(point []float64) (ids int) {
	t.root, ids = t.root.without(point)
	return ids
}

func (n *node) without(point []float64) (rest *node, ids int) {
	if n == nil || !covers(point, n.hi) {
		return n, 0
	}
	if n.pivot == nil {
		n.entries = slices.DeleteFunc(n.entries, func(e entry) bool {
			covered := covers(point, e.point)
			if covered {
				ids += len(e.ids)
			}
			return covered
		})
		if len(n.entries) == 0 {
			return nil, ids
		}
	} else {
		var more int
		n.left, ids = n.left.without(point)
		n.right, more = n.right.without(point)
		ids += more
		if n.left == nil {
			return n.right, ids
		}
		if n.right == nil {
			return n.left, ids
		}
	}
	if ids > 0 {
		n.refit()
	}
	return n, ids
}
