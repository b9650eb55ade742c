// Package polytope draws points from the part of the unit cube that meets linear inequalities,
// however small that part is. A linear program finds one point of it, and a hit-and-run walk,
// whose distribution tends to the uniform one, finds the rest.
package polytope

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Face is the inequality Normal·x <= Offset.
type Face struct {
	Normal []float64
	Offset float64
}

// tiny is what counts as zero among numbers of order one.
const tiny = 1e-11

// A Walk is a Markov chain inside a polytope. It is not safe for concurrent use.
type Walk struct {
	faces  []Face      // with normals of unit length
	slides []direction // the directions that are parallel to every slab
	x      []float64
	slack  []float64 // Offset - Normal·x, by face
	rate   []float64 // scratch: how fast each slack shrinks along a direction
	dir    direction // scratch
	warm   bool      // the walk has left its starting corner
}

// A direction is a sparse vector, in which an axis appears at most once.
type direction []component

type component struct {
	axis int
	size float64
}

// NewWalk returns a walk in the points of [0, 1]^dims that meet every face, or nil if there is no
// such point. Two opposite faces may touch, to make an equation. The numbers must be finite.
func NewWalk(dims int, faces []Face) *Walk {
	w := &Walk{}
	for _, f := range faces {
		length := 0.0
		for _, a := range f.Normal {
			length = math.Hypot(length, a)
		}
		switch reach := length * math.Sqrt(float64(dims)); { // no point of the cube has |Normal·x| above it
		case f.Offset >= reach:
			continue
		case f.Offset < -reach*(1+tiny):
			return nil
		}
		unit := Face{make([]float64, dims), f.Offset / length}
		for j, a := range f.Normal {
			unit.Normal[j] = a / length
		}
		w.faces = append(w.faces, unit)
	}
	x, depth := deepest(dims, w.faces)
	if depth < -tiny {
		return nil
	}
	w.x, w.slides = x, slides(dims, w.faces)
	if w.slides != nil {
		if x := awayFromCorners(dims, w.faces); x != nil {
			w.x = x
		}
	}
	w.slack, w.rate = make([]float64, len(w.faces)), make([]float64, len(w.faces))
	return w
}

// Next returns the next point, which is valid until the following call and must not be changed.
// It meets the faces but for rounding. A call costs O(dims·faces), and the first one more.
func (w *Walk) Next(rng *rand.Rand) []float64 {
	sweeps := 2
	if !w.warm {
		w.warm, sweeps = true, 200
	}
	for range sweeps {
		w.sweep(rng)
	}
	return w.x
}

// sweep moves along each axis, and along the faces. Axes alone would creep in a thin, slanted
// region and be stuck in a flat one.
func (w *Walk) sweep(rng *rand.Rand) {
	for i, f := range w.faces {
		w.slack[i] = f.Offset - floats.Dot(f.Normal, w.x)
	}
	for j := range w.x {
		w.step(append(w.dir[:0], component{j, 1}), rng)
		if len(w.faces) == 0 {
			continue
		}
		normal, k := w.faces[rng.IntN(len(w.faces))].Normal, rng.IntN(len(w.x))
		if k != j && normal[j] != 0 && normal[k] != 0 {
			w.step(append(w.dir[:0], component{j, normal[k]}, component{k, -normal[j]}), rng)
		}
	}
	for _, slide := range w.slides {
		w.step(append(w.dir[:0], slide...), rng)
		// All the slides move the same few axes; a mixture of two can leave those nearly alone.
		if other := w.slides[rng.IntN(len(w.slides))]; other[0].axis != slide[0].axis {
			w.step(w.dir.plus(rng.NormFloat64(), other), rng)
		}
	}
}

func (d direction) plus(scale float64, e direction) direction {
	for _, c := range e {
		if i := slices.IndexFunc(d, func(b component) bool { return b.axis == c.axis }); i >= 0 {
			d[i].size += scale * c.size
		} else {
			d = append(d, component{c.axis, scale * c.size})
		}
	}
	return d
}

// step moves to a uniform point of the chord through x along d.
func (w *Walk) step(d direction, rng *rand.Rand) {
	w.dir = d
	from, to := math.Inf(-1), math.Inf(1)
	limit := func(slack, rate float64) {
		if rate > 0 {
			to = min(to, max(slack, 0)/rate)
		} else if rate < 0 {
			from = max(from, max(slack, 0)/rate)
		}
	}
	for _, c := range d {
		limit(1-w.x[c.axis], c.size)
		limit(w.x[c.axis], -c.size)
	}
	for i, f := range w.faces {
		var rate, size float64
		for _, c := range d {
			rate += f.Normal[c.axis] * c.size
			size += math.Abs(f.Normal[c.axis] * c.size)
		}
		w.rate[i] = rate
		if math.Abs(rate) > 1e-13*size { // or else d is parallel to the face, but for rounding
			limit(w.slack[i], rate)
		}
	}
	if !(to > from) || math.IsInf(to-from, 0) {
		return
	}
	t := from + rng.Float64()*(to-from)
	for _, c := range d {
		w.x[c.axis] = min(max(w.x[c.axis]+t*c.size, 0), 1)
	}
	for i, rate := range w.rate {
		w.slack[i] -= t * rate
	}
}
