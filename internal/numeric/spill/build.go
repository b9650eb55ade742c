package spill

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/partition"
)

// overlap is about how many leaves hold each point.
const overlap = 2

// New returns a tree over the listed points, which it reorders, with about size of them in a leaf. With
// size 0 it has one leaf for ever, and does not look at the points.
func New(points []float64, dim int, listed []int, size, threads int) *Tree {
	t := &Tree{size: size, root: &node{reach: math.Inf(1)}}
	builder{points, dim, size}.grow(t.root, listed, nil, threads)
	t.number(t.root.appendLeaves(nil))
	return t
}

type builder struct {
	points    []float64
	dim, size int
}

func (b builder) point(i int) []float64 { return b.points[i*b.dim:][:b.dim] }

// A neighbour is a point outside a cell, at a squared distance.
type neighbour struct {
	point    int
	distance float64
}

// grow makes n a subtree for the points in its cell, and for the nearest of those round it.
func (b builder) grow(n *node, own []int, near []neighbour, threads int) {
	leaves, room := 1, b.size-len(own)
	if b.size > 0 {
		leaves = (len(own)*overlap + b.size/2) / b.size
	}
	if leaves > 1 {
		room = len(own) * (overlap - 1)
	}
	near = n.narrow(near, max(room, b.size/4))
	below, offsets := 0, []float64(nil)
	if leaves > 1 {
		below, offsets = b.cut(n, own, int(int64(len(own))*int64(leaves/2)/int64(leaves)))
	}
	if below == 0 || below == len(own) {
		n.direction, n.own, n.members = nil, len(own), make([]int32, 0, len(own)+len(near))
		for _, i := range own {
			n.members = append(n.members, int32(i))
		}
		for _, p := range near {
			n.members = append(n.members, int32(p.point))
		}
		return
	}
	halves := [2][]int{own[:below], own[below:]}
	n.members, n.children = nil, [2]*node{{parent: n, reach: n.reach}, {parent: n, reach: n.reach}}
	var around [2][]neighbour
	for child := range around {
		around[child] = make([]neighbour, 0, len(halves[1-child])+len(near)*3/4)
	}
	offer := func(child, i int, distance float64) {
		if distance < n.reach {
			around[child] = append(around[child], neighbour{i, distance})
		}
	}
	for k, offset := range offsets {
		if offset < 0 {
			offer(1, own[k], offset*offset)
		} else {
			offer(0, own[k], offset*offset)
		}
	}
	for _, p := range near {
		offset := n.offset(b.point(p.point))
		offer(0, p.point, p.distance+wrongSide(offset, 0))
		offer(1, p.point, p.distance+wrongSide(offset, 1))
	}
	parallel.Each(parallel.Workers(threads, 2, 2000*float64(len(own))), 2, func(child int) {
		mine := around[child]
		around[child] = nil // so that it is freed early
		b.grow(n.children[child], halves[child], mine, (threads+child)/2)
	})
}

// narrow lowers the node's reach until about so many of the neighbours are within it, and returns those.
func (n *node) narrow(near []neighbour, room int) []neighbour {
	if len(near) <= room {
		return near
	}
	stride := 1 + len(near)/600
	sample := make([]float64, 0, len(near)/stride+1)
	for i := 0; i < len(near); i += stride {
		sample = append(sample, near[i].distance)
	}
	slices.Sort(sample)
	for _, distance := range sample[room/stride:] {
		if distance > 0 { // points that lie on a hyperplane must not close the cell
			n.reach = distance
			break
		}
	}
	return slices.DeleteFunc(near, func(p neighbour) bool { return p.distance >= n.reach })
}

// cut sets the node's hyperplane so that about rank of the points are below it. It moves those to the
// front, and returns their number and every point's offset. Points with the same projection stay together.
func (b builder) cut(n *node, own []int, rank int) (below int, offsets []float64) {
	n.direction, offsets = make([]float64, b.dim), make([]float64, len(own))
	n.threshold = partition.Bisect(n.direction, b.points, b.dim, own, rank)
	for range 2 {
		for k, i := range own {
			offsets[k] = n.offset(b.point(i))
		}
		for k, offset := range offsets {
			if offset < 0 {
				own[below], own[k], offsets[below], offsets[k] = own[k], own[below], offset, offsets[below]
				below++
			}
		}
		if below > 0 {
			break
		}
		n.threshold = math.Nextafter(n.threshold, math.Inf(1))
	}
	return below, offsets
}
