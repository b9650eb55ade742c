package bo

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/inside"
	"github.com/bopro-go/bopro/internal/stopping"
)

func init() {
	inside.Register(func(o inside.Optimizer[Point]) inside.Study[Point] { return o.(*Optimizer).view() }, (*Options).setLabels)
}

func (o *Options) setLabels(l inside.Labels) {
	l.Limits = slices.Clone(l.Limits)
	o.labels = &l
}

func (o *Optimizer) view() inside.Study[Point] {
	s := inside.Study[Point]{
		Noisy: o.opts.Noisy, Defaults: o.schema.defaults().Values(),
		Default: o.defaultTrials, Eligible: o.eligible, Curve: o.curve, Predict: o.predict,
	}
	if l := o.opts.labels; l != nil {
		s.Labels = inside.Labels{Goal: l.Goal, Limits: slices.Clone(l.Limits)}
	}
	for _, g := range cloneGoals(o.opts.Goals) {
		s.Goals = append(s.Goals, inside.Goal(g))
	}
	return s
}

// defaults returns each parameter's default, active or not, as if they made a point.
func (s *schema) defaults() Point {
	values := slices.Repeat([]float64{math.NaN()}, len(s.Params))
	for i := range values {
		if v, ok := s.Params[i].DefaultValue(); ok {
			values[i] = v
		}
	}
	return Point{s, values}
}

func (o *Optimizer) defaultTrials() (p Point, ids []int, ok bool) {
	start := o.space.Start
	if !start.Whole {
		return Point{}, nil, false
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	point := o.history.points.find(start.Values)
	for id, r := range o.history.rows {
		if r.point == point {
			ids = append(ids, id)
		}
	}
	return Point{o.schema, start.Values}, ids, true
}

func (o *Optimizer) eligible(id int) bool {
	e, ok := o.entry(id)
	return ok && e.eligible()
}

func (o *Optimizer) curve(id int) []stopping.Reading {
	o.mu.Lock()
	defer o.mu.Unlock()
	readings := o.history.curves.Curve(id)
	for i := range readings {
		readings[i].Value *= o.goals.signs[0]
	}
	return readings
}
