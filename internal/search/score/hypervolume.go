package score

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/pareto"
	"github.com/bopro-go/bopro/internal/search/surrogate"
)

// Hypervolume is the expected gain in the volume that a front dominates, up to a reference point.
//
// What the front leaves undominated is cut into boxes. The goals are independent, so a box's expected
// gain is a product of one integral for each, and those are sums over the gaps between the front's
// values. Volume is measured in the goals' own units, by taking each transform as linear within a gap.
type Hypervolume struct {
	transforms       []surrogate.Transform
	reference, front []float64
	units            []float64 // of each goal

	axes  []knots
	boxes pareto.Boxes // whose ends are places in sums
	sums  []float64
	stale bool
}

// knots are one goal's values on the front, in order, and then the reference's.
type knots struct {
	transformed []float64
	slopes      []float64 // volume for a transformed unit, in the gap that ends at each
	at          int       // where the goal's integrals start in sums, after one for minus infinity
}

// maxBoxes bounds the cost. Beyond it the smallest boxes are dropped, so that the gain is too low.
const maxBoxes = 1024

// NewHypervolume takes a front of up to a few hundred points, in the units that the transforms take.
// The units are typical sizes of each goal.
func NewHypervolume(transforms []surrogate.Transform, front, reference, units []float64) *Hypervolume {
	return &Hypervolume{transforms: transforms, reference: reference, front: slices.Clip(front), units: units, stale: true}
}

// AddPending implements [Gain].
func (h *Hypervolume) AddPending(mean, _ []float64) {
	for g, z := range mean {
		h.front = append(h.front, h.transforms[g].Invert(z))
	}
	h.stale = true
}

// build sets the knots and the boxes.
func (h *Hypervolume) build() {
	goals := len(h.transforms)
	var points [][]float64
	for p := range slices.Chunk(h.front, goals) {
		inside := true
		for g, v := range p {
			inside = inside && v < h.reference[g]
		}
		if inside {
			points = append(points, p)
		}
	}
	slices.SortFunc(points, slices.Compare)
	h.axes, h.boxes, h.stale = h.axes[:0], h.boxes[:0], false
	var heights []float64 // of each place, for the boxes' sizes
	corners := make([]uint16, len(points)*goals)
	for g, w := range h.transforms {
		values := []float64{h.reference[g]}
		for _, p := range points {
			values = append(values, p[g])
		}
		slices.Sort(values)
		values = slices.Compact(values)
		k := knots{at: len(heights) + 1}
		heights = append(heights, -0.2)
		for i, v := range values {
			slope := w.Stretch(v)
			if k.transformed = append(k.transformed, w.Apply(v)); i > 0 && k.transformed[i]-k.transformed[i-1] > 1e-9 {
				slope = surrogate.Difference(v, values[i-1]) / (k.transformed[i] - k.transformed[i-1])
			}
			k.slopes, heights = append(k.slopes, slope/h.units[g]), append(heights, surrogate.Difference(v, values[0])/h.units[g])
		}
		for i, p := range points {
			place, _ := slices.BinarySearch(values, p[g])
			corners[i*goals+g] = uint16(k.at + place)
		}
		h.axes, h.boxes = append(h.axes, k), append(h.boxes, uint16(k.at-1), uint16(len(heights)-1))
	}
	h.sums = panel.Zeros(h.sums, len(heights))
	var spare pareto.Boxes
	for corner := range slices.Chunk(corners, goals) {
		if h.boxes, spare = h.boxes.Carve(spare[:0], corner), h.boxes; len(h.boxes) > 2*goals*maxBoxes {
			h.boxes = h.boxes.Largest(maxBoxes*3/4, goals, heights)
		}
	}
}

// integrate sets a goal's sums: up to each knot, the integral of the chance of being below.
func (h *Hypervolume) integrate(g int, mean, variance float64) {
	k, stddev := &h.axes[g], max(math.Sqrt(variance), 1e-150)
	sums, total, last, inverse := h.sums[k.at:][:len(k.transformed)], 0.0, 0.0, 1/stddev
	for i, w := range k.transformed {
		next := stddev * shortfall((w-mean)*inverse)
		total, last = total+k.slopes[i]*(next-last), next
		sums[i] = total
	}
}

// volume returns the logarithm of the gain that the sums give.
func (h *Hypervolume) volume() float64 {
	return math.Log(max(h.boxes.Volume(len(h.axes), h.sums), 1e-300))
}

// Log implements [Gain].
func (h *Hypervolume) Log(mean, variance []float64) float64 {
	if h.stale {
		h.build()
	}
	for g := range h.axes {
		h.integrate(g, mean[g], variance[g])
	}
	return h.volume()
}

// Slope implements [Gain], by differences.
func (h *Hypervolume) Slope(byMean, byVariance, mean, variance []float64) float64 {
	const step = 1e-4
	value := h.Log(mean, variance)
	for g, v := range variance {
		h.integrate(g, mean[g]+step*math.Sqrt(v), v)
		byMean[g] = (h.volume() - value) / (step * math.Sqrt(v))
		h.integrate(g, mean[g], v*(1+step))
		byVariance[g] = (h.volume() - value) / (step * v)
		h.integrate(g, mean[g], v)
	}
	return value
}
