package space

import (
	"math"
	"math/bits"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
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
	pool    *pool
	nodes   []node
	steep   []float64 // by axis: what a squared difference counts for, before it is capped at mismatch
	ordered []int     // axes
	packing packing   // of the other axes
	options []uint64  // each row's, packed
	spread  []float64 // by axis: scratch for growing
}

// A node's first child follows it, and has the rows whose coordinate is below the cut.
type node struct {
	cut        float64
	axis       int32 // or -1 in a leaf
	second     int32 // the other child
	first, end int32 // its rows
}

func newTree(p *pool, axes []search.Axis) tree {
	t := tree{pool: p, steep: make([]float64, len(axes)), spread: make([]float64, len(axes)), packing: newPacking(axes)}
	for i, a := range axes {
		if t.steep[i] = maxOptions * maxOptions; a.Kind != search.Unordered {
			t.steep[i], t.ordered = 1, append(t.ordered, i)
		}
	}
	t.grow(0, len(p.rows))
	t.options = make([]uint64, 0, len(p.rows)*t.packing.words)
	for i := range p.rows {
		t.options = t.packing.append(t.options, p.at(i))
	}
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
	clear(t.spread)
	count := (end - first + stride - 1) / stride
	for k := range count {
		next, opposite := t.pool.at(first+(k+1)%count*stride), t.pool.at(first+(k+count/2)%count*stride)
		for axis, u := range t.pool.at(first + k*stride) {
			t.spread[axis] += t.gap(axis, u, next[axis]) + t.gap(axis, u, opposite[axis])
		}
	}
	if most := slices.Max(t.spread); most > 0 {
		return slices.Index(t.spread, most)
	}
	return -1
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

// gap returns at most the squared distance between two coordinates on an axis. It has no branch, for
// whether two options are the same cannot be predicted.
func (t *tree) gap(axis int, a, b float64) float64 {
	return min((a-b)*(a-b)*t.steep[axis], mismatch)
}

// nearest returns a row near x: the nearest, unless that lies in a leaf that is not read.
func (t *tree) nearest(x []float64) (row int) {
	type branch struct {
		node int32
		gap  float64 // about how far its rows are at least, squared
	}
	var room [96]branch
	var words [maxParams / 4]uint64
	options := t.packing.append(words[:0], x)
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
			d := mismatch * float64(t.packing.differences(options, t.options[i*len(options):]))
			if d >= least {
				continue
			}
			other := t.pool.at(i)
			for _, axis := range t.ordered {
				d += (x[axis] - other[axis]) * (x[axis] - other[axis])
			}
			if d < least {
				row, least = i, d
			}
		}
	}
	return row
}

// A packing lays the options of a point's unordered axes side by side in words, so that a few
// instructions compare many. Each has a lane with a spare top bit.
type packing struct {
	axes   []int
	levels []float64
	width  int    // of a lane, in bits
	tops   uint64 // the top bit of every lane
	words  int    // for one point
}

func newPacking(axes []search.Axis) packing {
	p := packing{width: 2}
	for i, a := range axes {
		if a.Kind == search.Unordered {
			p.axes, p.levels = append(p.axes, i), append(p.levels, float64(a.Levels))
			p.width = max(p.width, bits.Len(uint(a.Levels-1))+1)
		}
	}
	lanes := 64 / p.width
	for lane := range lanes {
		p.tops |= 1 << ((lane+1)*p.width - 1)
	}
	p.words = (len(p.axes) + lanes - 1) / lanes
	return p
}

// append appends the words of the snapped point x.
func (p *packing) append(words []uint64, x []float64) []uint64 {
	shift := 64
	for k, axis := range p.axes {
		if shift+p.width > 64 {
			words, shift = append(words, 0), 0
		}
		words[len(words)-1] |= uint64(int(x[axis]*p.levels[k])) << shift
		shift += p.width
	}
	return words
}

// differences counts the lanes in which a differs from the start of b.
func (p *packing) differences(a, b []uint64) (n int) {
	for i, word := range a {
		n += bits.OnesCount64(((word ^ b[i]) + (p.tops - p.tops>>(p.width-1))) & p.tops) // a difference carries into the top bit
	}
	return n
}
