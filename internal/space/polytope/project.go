package polytope

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Projector moves points into polytopes. It holds only scratch memory, and its zero value works.
type Projector struct {
	basis   []float64 // orthonormal rows: the normals of the faces that x is held to, on the free axes
	stopped []bool    // by axis: x has reached an end
}

// Project moves x, which lies between low and high, to a close point that also meets the faces but
// for rounding. With one face or one equation that is the nearest point. The effort is bounded, so
// the caller must check the result.
//
// It is an active-set method: x goes to the first face that it breaks, sliding along those that it
// has reached, and an axis that reaches an end stays there. When nothing can move, all are let go.
func (p *Projector) Project(x, low, high []float64, faces []Face) {
	const maxReleases = 4
	p.stopped = slices.Grow(p.stopped[:0], len(x))[:len(x)]
	release := func() {
		p.basis = p.basis[:0]
		for j := range x {
			p.stopped[j] = low[j] == high[j]
		}
	}
	release()
	for steps, releases := 0, 0; steps < 64+4*len(faces) && releases < maxReleases; steps++ {
		i := slices.IndexFunc(faces, func(f Face) bool { return f.brokenBy(x) })
		switch {
		case i < 0:
			return
		case !p.reach(x, faces[i]):
			release()
			releases++
		}
		for j, v := range x {
			if v < low[j] || v > high[j] {
				x[j], p.stopped[j], p.basis = min(max(v, low[j]), high[j]), true, p.basis[:0]
			}
		}
	}
}

func (f Face) brokenBy(x []float64) bool {
	excess, size := -f.Offset, math.Abs(f.Offset)
	for j, a := range f.Normal {
		excess += a * x[j]
		size += math.Abs(a * x[j])
	}
	return excess > 1e-15*size
}

// reach takes x to the face by the shortest way that is still open, and reports whether there is one.
func (p *Projector) reach(x []float64, f Face) bool {
	held := len(p.basis)
	p.basis = append(p.basis, f.Normal...)
	way := p.basis[held:]
	for j, stopped := range p.stopped {
		if stopped {
			way[j] = 0
		}
	}
	whole := floats.Dot(way, way)
	for row := 0; row < held; row += len(x) {
		floats.AddScaled(way, -floats.Dot(way, p.basis[row:]), p.basis[row:][:len(x)])
	}
	left := floats.Dot(way, way)
	if !(left > tiny*whole) || math.IsInf(left, 0) {
		return false
	}
	length := math.Sqrt(left)
	for j := range way {
		way[j] /= length
	}
	floats.AddScaled(x, (f.Offset-floats.Dot(f.Normal, x))/length, way)
	return true
}
