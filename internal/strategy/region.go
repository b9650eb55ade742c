package strategy

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A region is a box round a point of the cube, along the directions of a frame. Its coordinates
// are offsets from that point, one per axis.
type region struct {
	h         *history
	centre    []float64
	low, high []float64
	unit      []float64 // an offset that changes the model noticeably
	turn      frame     // by axis: from steps in the cube to offsets
	back      frame
	whole     bool // the box is the whole cube
	pinned    bool // it has no width along coarse axes
}

// surround sets the region to the given number of length scales either side of centre.
func (g *region) surround(h *history, centre []float64, e *expert, radius float64) {
	g.h, g.centre, g.whole, g.pinned = h, centre, math.IsInf(radius, 1), false
	g.turn = frame{rotation: e.frame.rotation}
	for _, feature := range e.frame.features {
		g.turn.features = append(g.turn.features, slices.Index(h.first, feature))
	}
	g.back = g.turn.inverse()
	g.low, g.high, g.unit = g.low[:0], g.high[:0], g.unit[:0]
	scales := e.value().Hyper().LengthScales
	for i := range h.axes {
		scale := scales[h.first[i]]
		reach := min(radius*scale, 1)
		low, high := -reach, reach
		if !slices.Contains(g.turn.features, i) {
			low, high = max(low, -centre[i]), min(high, 1-centre[i])
		}
		g.low, g.high, g.unit = append(g.low, low), append(g.high, high), append(g.unit, min(scale, reach))
	}
}

// place writes to x the point at the offsets t, moved into the cube but not snapped.
func (g *region) place(x, t []float64) {
	copy(x, t)
	g.back.apply(x, len(x))
	for i, c := range g.centre {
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
func (g *region) offsets(t, x []float64) {
	for i, c := range g.centre {
		t[i] = x[i] - c
	}
	g.turn.apply(t, len(t))
}

// reflect keeps an offset in the box by mirroring it, so that no face gathers points.
func (g *region) reflect(axis int, t float64) float64 {
	low, high := g.low[axis], g.high[axis]
	if t < low {
		t = 2*low - t
	} else if t > high {
		t = 2*high - t
	}
	return min(max(t, low), high)
}

// scatter gives one offset a uniform value, or for a discrete axis at times a neighbouring one.
func (g *region) scatter(t []float64, axis int, rng *rand.Rand) {
	switch a, c := g.h.axes[axis], g.centre[axis]; {
	case a.Kind == Unordered && !g.whole && g.h.ordered > 0: // a zoom keeps its choices
	case g.pinned && a.coarse():
	case a.Kind == Unordered:
		t[axis] = rng.Float64() - c
	case a.Kind == Ordered && rng.IntN(2) == 0:
		t[axis] = g.h.Domain.Shift(axis, min(max(c+t[axis], 0), 1), 2*rng.IntN(2)-1) - c
	default:
		t[axis] = g.low[axis] + (g.high[axis]-g.low[axis])*rng.Float64()
	}
}

// jiggle moves the ordered offsets by normal steps, at a random scale. With many axes it moves a
// random few.
func (g *region) jiggle(t []float64, rng *rand.Rand) {
	size, share := math.Exp(-4*rng.Float64()), 10/float64(len(t))
	for i, a := range g.h.axes {
		if a.Kind != Unordered && (share >= 1 || rng.Float64() < share) {
			t[i] = g.reflect(i, t[i]+size*g.unit[i]*rng.NormFloat64())
		}
	}
}
