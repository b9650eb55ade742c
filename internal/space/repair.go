package space

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space/polytope"
)

// A repairer moves points into the region of the linear rules. It is for one goroutine at a time.
type repairer struct {
	space  *Space
	params []int // those that some rule weighs

	// By place in params: how far each may go, and the size of a unit move.
	low, high, unit []float64

	// The projection's problem, in unit moves from the point.
	move, least, most []float64
	faces             []polytope.Face
	projector         polytope.Projector

	weights  [][]float64 // by rule and place in params
	excesses []float64   // by rule
	original []float64
}

func newRepairer(s *Space) *repairer {
	r := &repairer{space: s, params: s.linear.weighed(), excesses: make([]float64, len(s.linear))}
	for _, v := range []*[]float64{&r.low, &r.high, &r.unit, &r.move, &r.least, &r.most} {
		*v = make([]float64, len(r.params))
	}
	for k := range s.linear {
		weights := make([]float64, len(r.params))
		for _, t := range s.linear[k].terms {
			j, _ := slices.BinarySearch(r.params, t.param)
			weights[j] = t.weight
		}
		r.weights = append(r.weights, weights)
		r.faces = append(r.faces, polytope.Face{Normal: make([]float64, len(r.params))})
	}
	return r
}

// run moves a point to a close one that keeps the linear rules, and reports whether it found one.
// The parameter held, unless -1, stays as it is. So do zeros, if that can be done.
func (r *repairer) run(values []float64, held int) bool {
	if r.space.linear.keptBy(values) {
		return true
	}
	r.original = append(r.original[:0], values...)
	for _, holdZeros := range [...]bool{true, false} {
		copy(values, r.original)
		zeros := false
		for j, i := range r.params {
			f, v := &r.space.Params[i], values[i]
			r.low[j], r.high[j], r.unit[j] = f.low, f.high, f.high-f.low
			if f.log {
				r.unit[j] = v * f.logWidth // what a unit of the cube is worth there
			}
			if zero := holdZeros && v == 0 && f.count == 0; zero || i == held {
				r.low[j], r.high[j], zeros = v, v, zeros || zero
			}
		}
		if r.within(values) {
			return true
		}
		if !zeros {
			break
		}
	}
	return false
}

// within repairs a point without leaving r.low and r.high. Discrete values move as if continuous
// and are rounded, but for switches, which rounding would turn all off or all on.
func (r *repairer) within(values []float64) bool {
	continuous := func(f *Param) bool { return f.count == 0 }
	return r.project(values, func(f *Param) bool { return f.count == 0 || f.count > 2 }) ||
		r.project(values, continuous) || r.descend(values) || r.project(values, continuous)
}

// project moves the parameters that are free, and reports whether the point then keeps the rules.
func (r *repairer) project(values []float64, free func(*Param) bool) bool {
	moving := false
	for j, i := range r.params {
		r.move[j], r.least[j], r.most[j] = 0, 0, 0
		if v := values[i]; free(&r.space.Params[i]) && !math.IsNaN(v) && r.low[j] < r.high[j] {
			r.least[j], r.most[j], moving = (r.low[j]-v)/r.unit[j], (r.high[j]-v)/r.unit[j], true
		}
	}
	if !moving {
		return false
	}
	for k := range r.faces {
		q, face := &r.space.linear[k], &r.faces[k]
		for j, weight := range r.weights[k] {
			if face.Normal[j] = 0; r.least[j] < r.most[j] {
				face.Normal[j] = weight * r.unit[j]
			}
		}
		// A rule that holds exactly needs a margin, to survive the way through the cube.
		excess, doubt := q.excess(values)
		if face.Offset = -excess - doubt; q.lenient {
			face.Offset = -excess + doubt/100
		}
	}
	r.projector.Project(r.move, r.least, r.most, r.faces)
	for j, i := range r.params {
		f := &r.space.Params[i]
		switch move := r.move[j]; {
		case move == 0 || !floats.Finite(move):
		case move == r.least[j]:
			values[i] = r.low[j]
		case move == r.most[j]:
			values[i] = r.high[j]
		case f.count > 0:
			values[i] = f.at(f.nearest(values[i] + move*r.unit[j]))
		default:
			values[i] = unsigned(min(max(values[i]+move*r.unit[j], r.low[j]), r.high[j]))
		}
	}
	return r.space.linear.keptBy(values)
}

// descend moves discrete values one place at a time, while that lessens the rules' total excess
// beyond what the continuous values can take up.
func (r *repairer) descend(values []float64) bool {
	total := func(j int, change float64) (sum float64) {
		for k, excess := range r.excesses {
			sum += max(excess+r.weights[k][j]*change, 0)
		}
		return sum
	}
	for range 2 * len(r.params) {
		for k := range r.excesses {
			r.excesses[k], _ = r.space.linear[k].excess(values)
			for j, i := range r.params {
				if v, weight := values[i], r.weights[k][j]; r.space.Params[i].count == 0 && !math.IsNaN(v) {
					r.excesses[k] += min(weight*(r.low[j]-v), weight*(r.high[j]-v))
				}
			}
		}
		best, to, least := -1, 0.0, total(0, 0)
		for j, i := range r.params {
			f := &r.space.Params[i]
			if f.count == 0 || math.IsNaN(values[i]) || r.low[j] == r.high[j] {
				continue
			}
			rank := f.nearest(values[i])
			for _, v := range [...]float64{f.at(max(rank-1, 0)), f.at(min(rank+1, f.count-1))} {
				if sum := total(j, v-values[i]); sum < least {
					best, to, least = i, v, sum
				}
			}
		}
		if best < 0 {
			break
		}
		if values[best] = to; r.space.linear.keptBy(values) {
			return true
		}
	}
	return false
}
