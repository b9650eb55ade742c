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

// turn tries the frame whose directions are the principal axes of the model's own gradients near
// the centre: those along which the function changes most, and least.
func (z *zoom) turn(ctx context.Context, f fitting, evaluations int) {
	h, o := z.h, z.value()
	features := h.turnable()
	n := len(features)
	if n < 2 || n > maxTurned || o.Len() < int(knob("turnmin", 4))*n {
		return
	}
	back := z.frame.inverse()
	moment := make([]float64, n*n)
	gradient, unused := make([]float64, h.width), make([]float64, h.width)
	if knob("hess", 0) == 0 {
		for i := max(0, o.Len()-int(knob("egop", 4))*n); i < o.Len(); i++ {
			o.PredictGradient(gradient, unused, o.x[i*h.width:][:h.width])
			back.apply(gradient, h.width)
			for j, a := range features {
				for k, b := range features {
					moment[j*n+k] += gradient[a] * gradient[b]
				}
			}
		}
	} else {
		g0, x := make([]float64, h.width), slices.Clone(h.row(z.centre))
		z.frame.apply(x, h.width)
		dir := make([]float64, h.width)
		for _, a := range features {
			step := o.Hyper().LengthScales[a] * max(z.radius, 1e-4) * 0.1
			x[a] -= step
			o.PredictGradient(g0, unused, x)
			x[a] += 2 * step
			o.PredictGradient(gradient, unused, x)
			x[a] -= step
			for d := range gradient {
				gradient[d] = (gradient[d] - g0[d]) / step
			}
			clear(dir)
			dir[a] = 1
			back.apply(dir, h.width)
			back.apply(gradient, h.width)
			for j, a := range features {
				for k, b := range features {
					moment[j*n+k] += gradient[a]*dir[b] + gradient[b]*dir[a]
				}
			}
		}
	}
	next := frame{features, eigenvectors(moment, n)}
	margin := 0.0
	if len(z.frame.features) == 0 {
		margin = knob("turnmargin", 1) * float64(n) // the frame is itself fitted to these values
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
