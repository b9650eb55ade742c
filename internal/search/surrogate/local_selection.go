package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/frame"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/kernel"
)

// selectModel fits an alternative to the model of the first goal, and adopts it if its evidence is higher. The
// alternatives take turns: a frame that is rotated to lie along a valley, and the other of two kernels.
func (l *Local) selectModel(ctx context.Context, evaluations int) {
	const alternativeEvaluations = 8
	h, first, other := l.h, l.outputs[0], &l.spare
	*other = localOutput{output: first.output, process: other.process, kernel: first.kernel, knee: first.knee}
	start, penalty := first.hypers[0], 0.0
	start.LengthScales = slices.Clone(start.LengthScales)
	rotating := false
	if l.selections++; l.selections%3 == 0 && h.Constants.SmoothScale > 0 {
		factor := h.Constants.SmoothScale
		if other.kernel = kernel.RBF; first.kernel == kernel.RBF {
			other.kernel, factor = kernel.Matern52, 1/factor
		}
		for _, d := range h.ordered {
			start.LengthScales[d] *= factor
		}
	} else if axes := rotatable(h.Axes); len(axes) >= 2 && len(axes) <= frame.MaxAxes && len(first.data.y) >= 3*len(axes) {
		other.frame, rotating = frame.Principal(axes, l.curvature(axes)), true
		if start = rotated(start, first.frame, other.frame); len(first.frame.Axes) == 0 {
			penalty = h.Constants.RotationPenalty * float64(len(axes)) // the frame is itself fitted to these values
		}
	} else {
		return
	}
	threads := h.lendThreads()
	if other.fit(ctx, l, start, alternativeEvaluations, threads) != nil || !(other.evidence(l) > first.evidence(l)+penalty) {
		return
	}
	if *first, *other = *other, *first; l.fitCost() > limitEffort { // the constraints keep their length scales
		evaluations = 0
	}
	for _, o := range l.outputs[1:] {
		old := o.frame
		if o.frame = first.frame; rotating && o.model != nil {
			_ = o.fit(ctx, l, rotated(o.hypers[0], old, o.frame), evaluations, threads) // after an error it has no model until the next fit
		}
	}
}

// rotatable lists the axes that a frame may mix.
func rotatable(axes []search.Axis) (list []int) {
	for i, a := range axes {
		if !a.Conditional && (a.Kind == search.Continuous || a.Kind == search.Ordered && a.Levels > 4) {
			list = append(list, i)
		}
	}
	return list
}

// curvature returns a multiple of the Hessian of the first goal's mean at the centre, by differences of
// its gradient, over some axes of the cube.
func (l *Local) curvature(axes []int) []float64 {
	o, dim, n := l.outputs[0], len(l.h.Axes), len(axes)
	hessian, x, back := make([]float64, n*n), o.inputs(l.h, []int{l.Centre}), o.frame.Inverse()
	before, change, unused, direction := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x)), make([]float64, dim)
	for _, axis := range axes {
		centre, step := x[axis], o.hypers[0].LengthScales[axis]*max(l.radius, 1e-4)/10
		x[axis] = centre - step
		o.process.PredictGradient(before, unused, x)
		x[axis] = centre + step
		o.process.PredictGradient(change, unused, x)
		x[axis] = centre
		for d := range change {
			change[d] = (change[d] - before[d]) / step
		}
		clear(direction)
		direction[axis] = 1
		back.Apply(change, dim)
		back.Apply(direction, dim)
		for j, a := range axes {
			for k, b := range axes {
				hessian[j*n+k] += change[a]*direction[b] + change[b]*direction[a]
			}
		}
	}
	return hessian
}

// rotated returns hyperparameters whose length scales are along the directions of another frame.
func rotated(h gp.Hyper, from, to frame.Frame) gp.Hyper {
	scales, direction, back := h.LengthScales, make([]float64, len(h.LengthScales)), to.Inverse()
	h.LengthScales = slices.Clone(scales)
	for _, axis := range to.Axes {
		clear(direction)
		direction[axis] = 1
		back.Apply(direction, len(scales))
		from.Apply(direction, len(scales))
		sum := 0.0
		for d, v := range direction {
			sum += v * v / (scales[d] * scales[d])
		}
		h.LengthScales[axis] = 1 / math.Sqrt(sum)
	}
	return h
}
