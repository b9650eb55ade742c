package space

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/space/polytope"
)

// regions samples the points that keep the linear rules. Each set of active parameters has a
// region of its own, made when first needed.
type regions struct {
	space  *Space
	params []int              // those that some rule weighs
	cache  map[string]*region // by which of params are active
	key    []byte
}

// A region is the polytope of the linear rules, with discrete values relaxed to their ranges.
// Its coordinates are linear in the values, even on a log scale.
type region struct {
	params []int
	walk   *polytope.Walk // nil if the region is empty
}

const maxRegions = 256

func newRegions(s *Space) regions {
	return regions{space: s, params: s.linear.weighed(), cache: map[string]*region{}}
}

// impossible reports whether the linear rules are known to leave no point at all.
func (rs *regions) impossible() bool {
	conditional := func(i int) bool { return rs.space.Params[i].parent >= 0 }
	if len(rs.space.linear) == 0 || slices.ContainsFunc(rs.params, conditional) {
		return false
	}
	return rs.find(func(int) bool { return true }).walk == nil
}

func (rs *regions) find(active func(param int) bool) *region {
	rs.key = rs.key[:0]
	for _, i := range rs.params {
		rs.key = append(rs.key, byte(FromBool(active(i))))
	}
	r, ok := rs.cache[string(rs.key)]
	if !ok {
		if len(rs.cache) == maxRegions {
			clear(rs.cache)
		}
		r = rs.build(active)
		rs.cache[string(rs.key)] = r
	}
	return r
}

func (rs *regions) build(active func(param int) bool) *region {
	r := &region{}
	for _, i := range rs.params {
		if active(i) && rs.space.Params[i].count != 1 {
			r.params = append(r.params, i)
		}
	}
	faces := make([]polytope.Face, len(rs.space.linear))
	for k, q := range rs.space.linear {
		// The least sum is rounded exactly as a point's is, so a rule that only a corner keeps has
		// that corner in its region. The conversions forbid fused multiply-adds.
		face := polytope.Face{Normal: make([]float64, len(r.params))}
		var least, size float64
		for _, t := range q.terms {
			if !active(t.param) {
				continue
			}
			f := &rs.space.Params[t.param]
			from, to := float64(t.weight*f.low), float64(t.weight*f.high)
			least += min(from, to)
			size += math.Abs(min(from, to))
			if j, ok := slices.BinarySearch(r.params, t.param); ok {
				face.Normal[j] = to - from
				face.Offset += min(to-from, 0)
			}
		}
		room := q.max - least
		if q.lenient {
			room += rounding * size / 8 // little enough for a dependent value to be tidied to its bound
		}
		face.Offset += room
		faces[k] = face
	}
	r.walk = polytope.NewWalk(len(r.params), faces)
	return r
}

// sample redraws the weighed values of a point from their region. Rounding can still take the point
// outside, so the caller must check it.
func (rs *regions) sample(values []float64, rng *rand.Rand) bool {
	r := rs.find(func(i int) bool { return !math.IsNaN(values[i]) })
	if r.walk == nil {
		return false
	}
	for j, t := range r.walk.Next(rng) {
		f := &rs.space.Params[r.params[j]]
		v := min(max((1-t)*f.low+t*f.high, f.low), f.high)
		if f.count > 0 {
			v = roundAtRandom(&f.scale, v, rng)
		}
		values[r.params[j]] = v
	}
	return true
}

// roundAtRandom returns one of the two values round v, with v as the expectation. Rounding to the
// nearer would never switch on one of many booleans that share a small allowance.
func roundAtRandom(s *scale, v float64, rng *rand.Rand) float64 {
	return s.at(int64(min(max(s.position(v)+rng.Float64(), 0), float64(s.count-1))))
}
