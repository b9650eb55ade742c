package bo

import "math"

// An enumerator visits every point of a finite space once, like an odometer whose last wheel is
// the last parameter. It skips the values that the linear rules exclude whatever follows them, so
// a small region of a vast grid is finished quickly.
type enumerator struct {
	schema *schema
	linear []inequality

	values     []float64
	rank, last []int64 // of each field before depth: where it is, and where it stops
	depth      int     // how many fields have a value
	retreating bool    // the next move turns a wheel instead of setting a further one
	finished   bool
}

// newEnumerator returns nil if the space has a continuous parameter.
func newEnumerator(s *schema, r *rules) *enumerator {
	for i := range s.fields {
		if s.fields[i].count == 0 {
			return nil
		}
	}
	n := len(s.fields)
	return &enumerator{schema: s, linear: r.linear, values: make([]float64, n), rank: make([]int64, n), last: make([]int64, n)}
}

func (e *enumerator) rewind() { e.depth, e.retreating, e.finished = 0, false, false }

// move sets or turns one wheel, and reports whether e.values is then a new, whole point.
func (e *enumerator) move() bool {
	switch i := e.depth; {
	case !e.retreating:
		e.retreating = !e.open(i)
		if !e.retreating {
			e.depth++
		}
	case i == 0:
		e.finished = true
	case e.rank[i-1] == e.last[i-1]:
		e.depth--
	default:
		e.rank[i-1]++
		e.values[i-1] = e.schema.fields[i-1].at(e.rank[i-1])
		e.retreating = false
	}
	if e.retreating || e.depth < len(e.values) {
		return false
	}
	e.retreating = true
	return true
}

// open sets field i to its first possible value, and reports false if it has none.
func (e *enumerator) open(i int) bool {
	f := &e.schema.fields[i]
	if !f.active(e.values) {
		e.values[i], e.rank[i], e.last[i] = math.NaN(), 0, 0
		return true
	}
	low, high := f.low, f.high
	for k := range e.linear {
		switch weight, room := e.room(&e.linear[k], i); {
		case weight > 0:
			high = min(high, room/weight)
		case weight < 0:
			low = max(low, room/weight)
		}
	}
	if low > high {
		return false
	}
	// The nearest values may be just outside the range; whoever takes the point checks the rules.
	e.rank[i], e.last[i] = f.nearest(low), f.nearest(high)
	e.values[i] = f.at(e.rank[i])
	return true
}

// room returns the weight of field i in q, and the most that its term can be, given the fields
// before it and the least that those after it can add.
func (e *enumerator) room(q *inequality, i int) (weight, room float64) {
	room, size := q.max, math.Abs(q.max)
	for _, t := range q.terms {
		f := &e.schema.fields[t.field]
		least := min(t.weight*f.low, t.weight*f.high)
		switch {
		case t.field == i:
			weight = t.weight
			continue
		case t.field < i && math.IsNaN(e.values[t.field]):
			continue
		case t.field < i:
			least = t.weight * e.values[t.field]
		case f.parent >= 0:
			least = min(least, 0)
		}
		room -= least
		size += math.Abs(least)
	}
	return weight, room + 4*rounding*size
}
