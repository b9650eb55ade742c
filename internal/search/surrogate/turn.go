package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/frame"
)

// turnable lists the axes that a frame may mix.
func turnable(axes []search.Axis) (list []int) {
	for i, a := range axes {
		if !a.Conditional && (a.Kind == search.Continuous || a.Kind == search.Ordered && a.Levels > 4) {
			list = append(list, i)
		}
	}
	return list
}

// turn tries the frame whose directions are the principal axes of the model's curvature at the centre.
func (l *Local) turn(ctx context.Context, evaluations, rivalEvaluations int) {
	o, axes, price := l.value(), turnable(l.h.Axes), l.h.Constants.TurnPrice
	if len(axes) < 2 || len(axes) > frame.MaxAxes || o.Len() < 3*len(axes) || math.IsInf(price, 1) {
		return
	}
	old, next := *l.layout, *l.layout
	next.frame = frame.Principal(axes, l.curvature(axes))
	margin := 0.0
	if len(old.frame.Axes) == 0 {
		margin = price * float64(len(axes)) // the frame is itself fitted to these values
	}
	adopt := func(o *output, start *kriging.Hyper) {
		o.data.X = o.data.X[:0]
		for _, i := range o.rows {
			o.data.X = next.append(o.data.X, l.h.X(i))
		}
		turnScales(start, &old, &next)
	}
	if !o.challenge(ctx, &l.rival, rivalEvaluations, margin, func(start *kriging.Hyper) { adopt(&l.rival, start) }) {
		return
	}
	if *l.layout = next; l.cost() > limitEffort { // the others keep their length scales, turned
		evaluations = 0
	}
	for _, other := range l.outputs[1:] {
		if !other.idle {
			var start kriging.Hyper
			start.Set(other.single().Hyper())
			adopt(other, &start)
			other.idle = other.maximize(ctx, &start, evaluations) != nil
		}
	}
	if l.safety.active {
		turnScales(l.safety.Hyper(), &old, &next) // as the start of the fit that follows
		_ = l.safety.fit(ctx, &l.expert, 0)       // leaves it inactive if it fails
	}
}

// curvature returns a multiple of the Hessian of the model's mean at the centre, by differences of
// its gradient, over some axes of the cube.
func (l *Local) curvature(axes []int) []float64 {
	o, dim, n, back := l.value(), len(l.h.Axes), len(axes), l.layout.frame.Inverse()
	hessian, x, smooth := make([]float64, n*n), l.layout.append(nil, l.h.X(l.Centre)), len(l.layout.smooth)
	before, after, unused := make([]float64, smooth), make([]float64, smooth), make([]float64, smooth)
	change, direction := make([]float64, dim), make([]float64, dim)
	for _, axis := range axes {
		along := slices.Index(l.layout.smooth, axis)
		centre, step := x[along], o.single().Hyper().LengthScales[along]*max(l.radius, 1e-4)/10
		x[along] = centre - step
		o.PredictGradient(before, unused, x)
		x[along] = centre + step
		o.PredictGradient(after, unused, x)
		x[along] = centre
		for d := range after {
			after[d] = (after[d] - before[d]) / step
		}
		l.layout.unfold(change, after, back)
		clear(direction)
		direction[axis] = 1
		back.Apply(direction, dim)
		for j, a := range axes {
			for k, b := range axes {
				hessian[j*n+k] += change[a]*direction[b] + change[b]*direction[a]
			}
		}
	}
	return hessian
}

// turnScales changes length scales along the directions of one layout's frame to those along another's.
func turnScales(h *kriging.Hyper, from, to *layout) {
	scales, direction, back := from.scales(h), make([]float64, len(from.axes)), to.frame.Inverse()
	for _, axis := range to.frame.Axes {
		clear(direction)
		direction[axis] = 1
		back.Apply(direction, len(scales))
		from.frame.Apply(direction, len(scales))
		sum := 0.0
		for d, v := range direction {
			sum += v * v / (scales[d] * scales[d])
		}
		h.LengthScales[slices.Index(to.smooth, axis)] = 1 / math.Sqrt(sum)
	}
}
