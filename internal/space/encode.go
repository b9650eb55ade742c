package space

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/search"
)

const (
	// farthest bounds the coordinates of results outside the space. From that far a result tells a
	// model nothing about the cube, and distances cannot overflow.
	farthest = 1e6

	// belowLog is the coordinate of zero and negative values on a log scale. Zero, as for a penalty
	// that is switched off, tends to act like the smallest values, so it lies close to them.
	belowLog = -0.1
)

// coordinate returns where a value lies on f's axis.
func (f *Param) coordinate(v float64) float64 {
	switch {
	case math.IsNaN(v):
		return search.Inactive
	case f.log && v <= 0:
		return belowLog
	}
	return min(max(f.encode(v), -farthest), farthest)
}

// Encode writes to x the coordinates of a point, or says why it has none. The point may lie outside
// the space: another value of a constant is passed over, and a point that breaks an equation gets
// the coordinates of the nearest that keeps it. It does not allocate.
func (s *Space) Encode(x, values []float64) error {
	for i, v := range values {
		f, axis := &s.Params[i], s.axis[i]
		if f.Unordered() && v >= float64(f.count) && (axis >= 0 || s.switchesOff(i, values)) {
			return f.noPlace(v)
		}
		if axis >= 0 {
			x[axis] = f.coordinate(v)
		}
	}
	if s.plane.missedBy(values) {
		s.encodeNearest(x, values)
	}
	return nil
}

// switchesOff reports whether the point lacks a parameter that the constant choice i switches on.
// It is then of another branch of the space, and says nothing of this one.
func (s *Space) switchesOff(i int, values []float64) bool {
	for j := i + 1; j < len(values); j++ {
		if s.Params[j].parent == i && math.IsNaN(values[j]) {
			return true
		}
	}
	return false
}

// Distinguishes returns an error if a point has a value that Encode can only make up a place for.
// Such a point can inform a model, but a prediction would not be about it.
func (s *Space) Distinguishes(values []float64) error {
	for i, v := range values {
		if f := &s.Params[i]; f.count == 1 && !math.IsNaN(v) && !f.contains(v) || f.log && v <= 0 {
			return f.noPlace(v)
		}
	}
	return nil
}

func (f *Param) noPlace(v float64) error {
	return ParamError(f.Name, fmt.Errorf("the model has no place for %s", f.Text(v)))
}

// Decode writes to values the point that x stands for. It is always within the bounds, so where a
// dependent parameter would leave them it breaks an equation instead. It does not allocate.
func (s *Space) Decode(values, x []float64) {
	if s.pool != nil {
		if row := s.pool.rowAt(x); row != nil {
			copy(values, row)
			return
		}
	}
	for i := range s.Params {
		switch f := &s.Params[i]; {
		case !f.Active(values):
			values[i] = math.NaN()
		case s.axis[i] < 0:
			values[i] = f.low
		default:
			values[i] = f.decode(x[s.axis[i]])
		}
	}
	s.plane.solve(values)
}

// EncodeForeign is like Encode for a point of another schema, whose parameters are matched by name.
// One that the point lacks has its default. A coordinate is NaN if there is no default, or if the
// point has an unknown option or a value of another kind. It reports whether the schemas share a
// parameter, and does not allocate.
func (s *Space) EncodeForeign(x []float64, from *Schema, values []float64) (shared bool) {
	for i := range s.Params {
		f := &s.Params[i]
		if !shared {
			_, shared = from.index[f.Name]
		}
		if s.axis[i] < 0 {
			continue
		}
		x[s.axis[i]] = math.NaN()
		if v, known := s.translate(i, from, values); known {
			x[s.axis[i]] = f.coordinate(v)
		}
	}
	return shared
}

// translate returns the value of parameter i at a point of another schema, or NaN if it is inactive.
func (s *Schema) translate(i int, from *Schema, values []float64) (v float64, known bool) {
	f := &s.Params[i]
	if f.parent >= 0 {
		if option, known := s.translate(f.parent, from, values); known && !f.activeUnder(option) {
			return math.NaN(), true
		}
	}
	j, ok := from.index[f.Name]
	if !ok || math.IsNaN(values[j]) {
		return f.DefaultValue()
	}
	switch g := &from.Params[j]; {
	case f.Unordered() != g.Unordered():
		return 0, false
	case f.Unordered():
		option, ok := f.option[g.Text(values[j])]
		return float64(option), ok && int64(option) < f.count
	}
	return f.tidy(values[j]), true
}

// Coordinates is like Encode, into new memory.
func (s *Space) Coordinates(values []float64) ([]float64, error) {
	x := make([]float64, s.dims)
	return x, s.Encode(x, values)
}
