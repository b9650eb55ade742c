package pareto

import "slices"

// exactWork is how many comparisons of points an exact answer may take before an estimate replaces it.
const exactWork = 100_000_000

// Hypervolume returns the volume that the points dominate within the box that ends at ref, which has
// a coordinate for each goal. The points may dominate each other or lie beyond ref.
//
// Two and three goals cost n log n, and are always exact. With more, the cost rises steeply, and the
// volume of a vast front is estimated by sampling.
func Hypervolume(points, ref []float64) (volume float64, exact bool) {
	m := meter{work: exactWork}
	if volume = m.volume(slices.DeleteFunc(rows(points, len(ref)), beyond(ref)), ref); m.work >= 0 || len(ref) <= 3 {
		return volume, true
	}
	growth := sampledGrowth(rows(points, len(ref)), ref)
	return growth[len(growth)-1], false
}

// rows returns a view of each point.
func rows(points []float64, goals int) [][]float64 {
	return slices.AppendSeq(make([][]float64, 0, len(points)/goals), slices.Chunk(points, goals))
}

// beyond returns a test for points that dominate no volume within ref.
func beyond(ref []float64) func([]float64) bool {
	return func(point []float64) bool {
		for j, r := range ref {
			if point[j] >= r {
				return true
			}
		}
		return false
	}
}

// box returns the volume between a point and ref.
func box(point, ref []float64) float64 {
	v := 1.0
	for j, r := range ref {
		v *= r - point[j]
	}
	return v
}

// A meter measures volumes exactly until its work is spent. Its answers then mean nothing.
type meter struct{ work int64 }

// volume returns the hypervolume of points inside ref, which it reorders. With four goals or more it
// rises through the last: each point adds a prism, whose base is what the point adds in the other
// goals to the points below it.
func (m *meter) volume(points [][]float64, ref []float64) float64 {
	m.work -= int64(8 * len(points))
	switch {
	case len(points) == 1:
		return box(points[0], ref)
	case len(ref) == 2:
		return area(points, ref)
	case len(ref) == 3:
		return sweep(points, sweepOrder(points), ref)
	}
	last := len(ref) - 1
	sortBy(last, points)
	var (
		sum   float64
		below [][]float64 // the front, in the other goals, of the points so far
		s     shadow
	)
	for _, p := range points {
		base := p[:last]
		if m.work -= int64(len(below)); m.work < 0 {
			break
		}
		if anyCovers(below, base) {
			continue
		}
		s.reset(base)
		for _, q := range slices.Backward(below) {
			m.cast(&s, q)
		}
		sum += m.gain(&s, ref[:last]) * (ref[last] - p[last])
		below = addToFront(below, base)
	}
	return sum
}

func anyCovers(front [][]float64, point []float64) bool {
	return slices.ContainsFunc(front, func(q []float64) bool { return covers(q, point) })
}

// addToFront appends a point that no member covers, and deletes those that it covers.
func addToFront(front [][]float64, point []float64) [][]float64 {
	return append(slices.DeleteFunc(front, func(q []float64) bool { return covers(point, q) }), point)
}

// A shadow is the part of one point's box that other points dominate too.
type shadow struct {
	point   []float64
	corners [][]float64 // a front, which is small however many points cast the shadow
	store   []float64   // holds the corners
}

func (s *shadow) reset(point []float64) {
	s.point, s.corners, s.store = point, s.corners[:0], s.store[:0]
}

// corner returns where the box of q meets that of the shadow's point. The next call overwrites it.
func (s *shadow) corner(q []float64) []float64 {
	s.store = slices.Grow(s.store, len(q))
	c := s.store[len(s.store) : len(s.store)+len(q)]
	for j, v := range q {
		c[j] = max(v, s.point[j])
	}
	return c
}

// cast adds the shadow of q.
func (m *meter) cast(s *shadow, q []float64) {
	m.work -= int64(1 + len(s.corners))
	if c := s.corner(q); !anyCovers(s.corners, c) {
		s.store = s.store[:len(s.store)+len(c)]
		s.corners = addToFront(s.corners, c)
	}
}

// gain returns the volume of the point's box that lies outside the shadow.
func (m *meter) gain(s *shadow, ref []float64) float64 {
	return max(box(s.point, ref)-m.volume(s.corners, ref), 0)
}
