package maximize

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/search"
)

// A Region is a box round a point of the cube, along the directions of a frame. Its coordinates
// are offsets from that point, one per axis.
type Region struct {
	Centre []float64
	Elite  [][]float64 // other good points, near which a search of the whole cube also looks

	domain      search.Domain
	axes        []search.Axis
	low, high   []float64
	unit        []float64 // an offset that changes the score noticeably
	frame, back frame.Frame
	whole       bool // the box is the whole cube
	discrete    bool // no axis is continuous
}

// Surround sets the region to radius length scales either side of centre. Unless the radius is
// infinite, which gives the whole cube, it keeps the centre's options.
func (g *Region) Surround(d search.Domain, centre, scales []float64, f frame.Frame, radius float64) {
	g.domain, g.axes, g.Centre, g.whole = d, d.Axes(), centre, math.IsInf(radius, 1)
	g.discrete = !slices.ContainsFunc(g.axes, func(a search.Axis) bool { return a.Kind == search.Continuous })
	g.frame, g.back = f, f.Inverse()
	g.Elite, g.low, g.high, g.unit = g.Elite[:0], g.low[:0], g.high[:0], g.unit[:0]
	for i, scale := range scales {
		reach := min(radius*scale, 1)
		low, high := -reach, reach
		if !slices.Contains(f.Axes, i) {
			low, high = max(low, -centre[i]), min(high, 1-centre[i])
		}
		g.low, g.high, g.unit = append(g.low, low), append(g.high, high), append(g.unit, min(scale, reach))
	}
}

// straighten returns the least region round x, along the cube's own axes, that would hold this one.
func (g *Region) straighten(x []float64) *Region {
	plain := &Region{Centre: x, domain: g.domain, axes: g.axes, discrete: g.discrete}
	for i, u := range x {
		direction, reach, steepness := make([]float64, len(x)), 0.0, 0.0
		direction[i] = 1
		g.frame.Apply(direction, len(x))
		for j, v := range direction {
			reach, steepness = reach+math.Abs(v)*max(g.high[j], -g.low[j]), steepness+v*v/(g.unit[j]*g.unit[j])
		}
		plain.low, plain.high = append(plain.low, max(-reach, -u)), append(plain.high, min(reach, 1-u))
		plain.unit = append(plain.unit, 1/math.Sqrt(steepness))
	}
	return plain
}

// place writes to x the point at the offsets t, moved into the cube but not snapped.
func (g *Region) place(x, t []float64) {
	copy(x, t)
	g.back.Apply(x, len(x))
	x = x[:len(g.Centre)]
	for i, c := range g.Centre {
		// An offset that was meant to reach a face may miss it by rounding.
		switch x[i] += c; {
		case x[i] < 1e-15:
			x[i] = 0
		case x[i] > 1-1e-15:
			x[i] = 1
		}
	}
}

// offsets is the inverse of place.
func (g *Region) offsets(t, x []float64) {
	for i, c := range g.Centre {
		t[i] = x[i] - c
	}
	g.frame.Apply(t, len(t))
}

// Close reports whether two points are all but the same, for a score over this region.
func (g *Region) Close(a, b []float64) bool {
	const near = 0.01 // units
	sum := 0.0
	for i, unit := range g.unit {
		gap := (a[i] - b[i]) / unit
		if sum += gap * gap; sum >= near*near || gap != 0 && g.axes[i].Kind == search.Unordered {
			return false
		}
	}
	return true
}

// good returns the centre or one of the elite.
func (g *Region) good(rng *rand.Rand) []float64 {
	if i := rng.IntN(len(g.Elite) + 1); i < len(g.Elite) {
		return g.Elite[i]
	}
	return g.Centre
}

// scatter gives one offset a uniform value.
func (g *Region) scatter(t []float64, axis int, rng *rand.Rand) {
	if g.axes[axis].Kind != search.Unordered {
		t[axis] = g.low[axis] + (g.high[axis]-g.low[axis])*rng.Float64()
	} else if g.whole {
		t[axis] = rng.Float64() - g.Centre[axis]
	}
}

// step moves one offset by a normal step of some part of the box, and by at least one value of a discrete axis.
func (g *Region) step(t []float64, axis int, size float64, rng *rand.Rand) {
	a, c, from := g.axes[axis], g.Centre[axis], t[axis]
	if a.Kind == search.Unordered {
		g.scatter(t, axis, rng)
		return
	}
	low, high := g.low[axis], g.high[axis]
	if rng.IntN(2) == 0 {
		size *= min(1, 3*g.unit[axis]/(high-low))
	}
	step := size * (high - low) * rng.NormFloat64()
	to := from + step
	if a.Kind == search.Continuous { // mirrored, so that no face gathers points; a climb still reaches one
		to = max(to, 2*low-to)
		to = min(to, 2*high-to)
	}
	t[axis] = min(max(to, low), high)
	if a.Kind == search.Ordered && math.Abs(step)*float64(a.Levels) < 1 && !slices.Contains(g.frame.Axes, axis) {
		t[axis] = g.domain.Shift(axis, min(max(c+from, 0), 1), int(math.Copysign(1, step))) - c
	}
}
