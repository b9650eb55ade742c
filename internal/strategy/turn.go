package strategy

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
)

// turnable lists the features that a frame may mix.
func (e encoding) turnable() (features []int) {
	for i, a := range e.axes {
		if !a.Conditional && (a.Kind == Continuous || a.Kind == Ordered && a.Levels > 100) {
			features = append(features, e.first[i])
		}
	}
	return features
}

// turn tries the frame whose directions are the principal axes of the model's curvature at the centre.
func (z *zoom) turn(ctx context.Context, f fitting, evaluations int) {
	h, o := z.h, z.value()
	features := h.turnable()
	n := len(features)
	if n < 2 || n > maxTurned || o.Len() < 3*n {
		return
	}
	back := z.frame.inverse()
	next := frame{features, eigenvectors(z.curvature(features, back), n)}
	margin := 0.0
	if len(z.frame.features) == 0 {
		margin = 1.2 * float64(n) // the frame is itself fitted to these values
	}
	old := z.frame
	adopted := o.challenge(ctx, &z.spare, evaluations, margin, func(rival *output, start *gp.Hyper) {
		back.apply(rival.x, h.width)
		next.apply(rival.x, h.width)
		start.LengthScales = turnScales(start.LengthScales, old, next)
	})
	if !adopted {
		return
	}
	z.frame = next
	for _, other := range z.outputs[1:] {
		if !other.idle {
			back.apply(other.x, h.width)
			next.apply(other.x, h.width)
			start := other.Hyper()
			start.LengthScales = turnScales(start.LengthScales, old, next)
			other.idle = other.fit(ctx, start, f.evaluations) != nil
		}
	}
}

// curvature returns a multiple of the Hessian of the model's mean at the centre, by differences of
// its gradient, over the features as they are before any frame.
func (z *zoom) curvature(features []int, back frame) []float64 {
	o, width, n := z.value(), z.h.width, len(features)
	hessian, scales, x := make([]float64, n*n), o.Hyper().LengthScales, slices.Clone(z.h.row(z.centre))
	before, change, direction, unused := make([]float64, width), make([]float64, width), make([]float64, width), make([]float64, width)
	z.frame.apply(x, width)
	for _, along := range features {
		centre, step := x[along], scales[along]*max(z.radius, 1e-4)/10
		x[along] = centre - step
		o.PredictGradient(before, unused, x)
		x[along] = centre + step
		o.PredictGradient(change, unused, x)
		x[along] = centre
		for d := range change {
			change[d] = (change[d] - before[d]) / step
		}
		clear(direction)
		direction[along] = 1
		back.apply(direction, width)
		back.apply(change, width)
		for j, a := range features {
			for k, b := range features {
				hessian[j*n+k] += change[a]*direction[b] + change[b]*direction[a]
			}
		}
	}
	return hessian
}

// turnScales returns the length scales along the directions of one frame, given those of another.
func turnScales(scales []float64, from, to frame) []float64 {
	turned, direction, back := slices.Clone(scales), make([]float64, len(scales)), to.inverse()
	for _, feature := range to.features {
		clear(direction)
		direction[feature] = 1
		back.apply(direction, len(scales))
		from.apply(direction, len(scales))
		sum := 0.0
		for d, v := range direction {
			sum += v * v / (scales[d] * scales[d])
		}
		turned[feature] = 1 / math.Sqrt(sum)
	}
	return turned
}
