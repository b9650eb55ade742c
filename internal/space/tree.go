package space

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
)

const (
	leafSize   = 12  // rows
	leafVisits = 6   // leaves that one search reads
	treeSample = 31  // rows that decide how a node splits
	mismatch   = 0.5 // the squared distance between two options
)

// A tree is a k-d tree over a pool's rows, which it puts in the order of its leaves. A search reads
// only the few nearest leaves (best bin first), so its cost hardly grows with the pool.
type tree struct {
	pool      *pool
	unordered []bool // by axis
	nodes     []node
}

// A node's first child follows it, and has the rows whose coordinate is below the cut.
type node struct {
	cut        float64
	axis       int32 // or -1 in a leaf
	second     int32 // the other child
	first, end int32 // its rows
}

func newTree(p *pool, axes []strategy.Axis) tree {
	t := tree{pool: p}
	for _, a := range axes {
		t.unordered = append(t.unordered, a.Kind == strategy.Unordered)
	}
	t.grow(0, len(p.rows))
	return t
}

func (t *tree) grow(first, end int) {
	at := len(t.nodes)
	t.nodes = append(t.nodes, node{axis: -1, first: int32(first), end: int32(end)})
	if end-first <= leafSize {
		return
	}
	stride := (end-first)/treeSample + 1
	axis := t.widest(first, end, stride)
	if axis < 0 {
		return // the sample is one point: rows can differ by less than their coordinates show
	}
	cut, middle := t.median(axis, first, end, stride), first
	for i := first; i < end; i++ {
		if t.pool.at(i)[axis] < cut {
			t.pool.swap(i, middle)
			middle++
		}
	}
	t.grow(first, middle)
	t.nodes[at].axis, t.nodes[at].cut, t.nodes[at].second = int32(axis), cut, int32(len(t.nodes))
	t.grow(middle, end)
}

// widest returns the axis along which a sample of the rows differs most, or -1.
func (t *tree) widest(first, end, stride int) int {
	widest, most := -1, 0.0
	count := (end - first + stride - 1) / stride
	for axis := range t.unordered {
		spread := 0.0
		for k := range count {
			a := t.pool.at(first + k*stride)[axis]
			next, opposite := first+(k+1)%count*stride, first+(k+count/2)%count*stride
			spread += t.gap(axis, a, t.pool.at(next)[axis]) + t.gap(axis, a, t.pool.at(opposite)[axis])
		}
		if spread > most {
			widest, most = axis, spread
		}
	}
	return widest
}

// median returns the cut between two different coordinates of the sample that halves it best. Equal
// coordinates stay together, so a search for one need not look on both sides.
func (t *tree) median(axis, first, end, stride int) (cut float64) {
	sample := make([]float64, 0, treeSample+1)
	for i := first; i < end; i += stride {
		sample = append(sample, t.pool.at(i)[axis])
	}
	slices.Sort(sample)
	balance := 0
	for k := 1; k < len(sample); k++ {
		if a, b := sample[k-1], sample[k]; a < b && min(k, len(sample)-k) > balance {
			cut, balance = max((a+b)/2, math.Nextafter(a, b)), min(k, len(sample)-k)
		}
	}
	return cut
}

// gap returns the squared distance between two coordinates on an axis.
func (t *tree) gap(axis int, a, b float64) float64 {
	if t.unordered[axis] && a != b {
		return mismatch
	}
	return (a - b) * (a - b)
}

// nearest returns a row near x: the nearest, unless that lies in a leaf that is not read.
func (t *tree) nearest(x []float64) (row int) {
	type branch struct {
		node int32
		gap  float64 // about how far its rows are at least, squared
	}
	var room [96]branch
	waiting, least := append(room[:0], branch{}), math.Inf(1)
	for visits := 0; visits < leafVisits && len(waiting) > 0; visits++ {
		next := 0
		for i, b := range waiting {
			if b.gap < waiting[next].gap {
				next = i
			}
		}
		b := waiting[next]
		waiting[next] = waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		n := &t.nodes[b.node]
		for ; n.axis >= 0; n = &t.nodes[b.node] {
			near, far := b.node+1, n.second
			if x[n.axis] >= n.cut {
				near, far = far, near
			}
			if gap := b.gap + t.gap(int(n.axis), x[n.axis], n.cut); gap < least && len(waiting) < len(room) {
				waiting = append(waiting, branch{far, gap})
			}
			b.node = near
		}
		for i := int(n.first); i < int(n.end); i++ {
			if d := t.distance(x, t.pool.at(i)); d < least {
				row, least = i, d
			}
		}
	}
	return row
}

func (t *tree) distance(a, b []float64) (squared float64) {
	for axis, u := range a {
		squared += t.gap(axis, u, b[axis])
	}
	return squared
}
