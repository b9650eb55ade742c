package space

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/polytope"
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
	var params []int
	for _, q := range s.linear {
		for _, t := range q.terms {
			params = append(params, t.param)
		}
	}
	slices.Sort(params)
	return regions{space: s, params: slices.Compact(params), cache: map[string]*region{}}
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
		face := polytope.Face{Normal: make([]float64, len(r.params)), Offset: q.max}
		size := 0.0
		for _, t := range q.terms {
			if !active(t.param) {
				continue
			}
			f := &rs.space.Params[t.param]
			face.Offset -= t.weight * f.low
			size += math.Abs(t.weight * f.low)
			if j, ok := slices.BinarySearch(r.params, t.param); ok {
				face.Normal[j] = t.weight*f.high - t.weight*f.low
			}
		}
		if q.lenient {
			face.Offset += rounding * size / 2
		}
		faces[k] = face
	}
	r.walk = polytope.NewWalk(len(r.params), faces)
	return r
}

// sample redraws the weighed coordinates of x, which decodes to values, from their region, and
// overwrites values. Rounding can still take the point outside, so the caller must check it.
func (rs *regions) sample(x, values []float64, rng *rand.Rand) bool {
	r := rs.find(func(i int) bool { return !math.IsNaN(values[i]) })
	if r.walk == nil {
		return false
	}
	for j, t := range r.walk.Next(rng) {
		f := &rs.space.Params[r.params[j]]
		v := (1-t)*f.low + t*f.high
		if f.count > 0 {
			v = roundAtRandom(&f.scale, v, rng)
		}
		values[r.params[j]] = v
	}
	rs.repair(values)
	for _, i := range r.params {
		f := &rs.space.Params[i]
		x[rs.space.axis[i]] = min(max(f.encode(values[i]), 0), 1)
	}
	return true
}

// roundAtRandom returns one of the two values round v, with v as the expectation. Rounding to the
// nearer would never switch on one of many booleans that share a small allowance.
func roundAtRandom(s *scale, v float64, rng *rand.Rand) float64 {
	return s.at(int64(min(max(s.position(v)+rng.Float64(), 0), float64(s.count-1))))
}

// repair moves continuous values to take up what rounding has added to each sum.
func (rs *regions) repair(values []float64) {
	for k := range rs.space.linear {
		q := &rs.space.linear[k]
		excess, _ := q.excess(values)
		for _, t := range q.terms {
			f, v := &rs.space.Params[t.param], values[t.param]
			if excess > 0 && f.count == 0 && !math.IsNaN(v) {
				values[t.param] = min(max(v-excess/t.weight, f.low), f.high)
				excess += t.weight * (values[t.param] - v)
			}
		}
	}
}
