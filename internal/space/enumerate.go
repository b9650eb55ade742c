package space

import "math"

// An Enumerator visits every point of a finite space once, like an odometer whose last wheel is
// the last parameter. It skips the values that the linear rules exclude whatever follows them, so
// a small region of a vast grid is finished quickly. A pool is visited row by row. Where the only
// continuous axes are conditional, it visits the points at which none is active.
type Enumerator struct {
	space *Space

	values     []float64
	rank, last []int64 // of each param before depth: where it is, and where it stops
	depth      int     // how many params have a value
	retreating bool    // the next move turns a wheel instead of setting a further one
	finished   bool
	partial    bool // the space has points with a continuous value, which are left out
	row        int  // of a pool: the next to visit
}

// NewEnumerator returns nil if the space has no pool, and a continuous axis that is always active.
func NewEnumerator(s *Space) *Enumerator {
	n := len(s.Params)
	e := &Enumerator{space: s, values: make([]float64, n), rank: make([]int64, n), last: make([]int64, n)}
	for i := range s.Params {
		if s.continuous(i) && !s.Params[i].Conditional() {
			return nil
		}
		e.partial = e.partial || s.continuous(i)
	}
	return e
}

// continuous reports whether param i has an axis with more values than can be listed.
func (s *Space) continuous(i int) bool {
	return s.Params[i].count == 0 && s.axis[i] >= 0 && s.pool == nil
}

// Patience returns how many moves are worth making in search of one point.
func (e *Enumerator) Patience() int {
	const moves = 1 << 22
	if e.space.pool != nil {
		return len(e.space.pool.rows) + 1
	}
	terms := 0
	for _, q := range e.space.linear {
		terms += len(q.terms)
	}
	return moves / (1 + (terms+len(e.values))/32) // a move costs more in a larger problem
}

// Values returns the point that Move has reached. It may still break a rule, and is valid until
// the next move.
func (e *Enumerator) Values() []float64 { return e.values }

// Finished reports whether every point has been visited.
func (e *Enumerator) Finished() bool { return e.finished }

// Rewind starts again.
func (e *Enumerator) Rewind() { e.depth, e.row, e.retreating, e.finished = 0, 0, false, false }

// Move sets or turns one wheel, and reports whether Values is then a new, whole point.
func (e *Enumerator) Move() bool {
	if p := e.space.pool; p != nil {
		if e.finished = e.row == len(p.rows); !e.finished {
			copy(e.values, p.rows[e.row])
			e.row++
		}
		return !e.finished
	}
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
		e.values[i-1] = e.space.Params[i-1].at(e.rank[i-1])
		e.retreating = false
	}
	if e.retreating || e.depth < len(e.values) {
		return false
	}
	e.retreating = true
	e.space.plane.solve(e.values)
	return true
}

// open sets param i to its first possible value, and reports false if it has none.
func (e *Enumerator) open(i int) bool {
	f := &e.space.Params[i]
	if !f.Active(e.values) {
		e.values[i], e.rank[i], e.last[i] = math.NaN(), 0, 0
		return true
	}
	low, high := f.low, f.high
	for k := range e.space.linear {
		switch weight, room := e.room(&e.space.linear[k], i); {
		case weight > 0:
			high = min(high, room/weight)
		case weight < 0:
			low = max(low, room/weight)
		}
	}
	if low > high || e.space.continuous(i) {
		return false
	}
	if f.count == 0 { // it is dependent, and is solved for once the rest are set
		e.values[i], e.rank[i], e.last[i] = f.low, 0, 0
		return true
	}
	// The nearest values may be just outside the range; whoever takes the point checks the rules.
	e.rank[i], e.last[i] = f.nearest(low), f.nearest(high)
	e.values[i] = f.at(e.rank[i])
	return true
}

// room returns the weight of param i in q, and the most that its term can be, given the params
// before it and the least that those after it can add.
func (e *Enumerator) room(q *inequality, i int) (weight, room float64) {
	room, size := q.max, math.Abs(q.max)
	for _, t := range q.terms {
		f := &e.space.Params[t.param]
		least := min(t.weight*f.low, t.weight*f.high)
		switch {
		case t.param == i:
			weight = t.weight
			continue
		case t.param < i && math.IsNaN(e.values[t.param]):
			continue
		case t.param < i && f.count > 0:
			least = t.weight * e.values[t.param]
		case f.parent >= 0:
			least = min(least, 0)
		}
		room -= least
		size += math.Abs(least)
	}
	return weight, room + 4*rounding*size
}
