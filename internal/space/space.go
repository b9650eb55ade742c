// Package space holds the geometry of a study: its parameters' scales and conditions, and the rules
// on inputs. It maps points to the unit cube and back, and samples and enumerates those that keep
// the rules. It knows nothing of trials.
//
// A point has two forms. Its values, one for each parameter of a [Schema], are what the user sees.
// Its coordinates, called x, are what a strategy sees through a [Domain].
package space

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/strategy"
)

// Rules says which points of a schema may be suggested.
type Rules struct {
	Linear []Linear

	// Allowed, unless nil, sees only points of the schema that keep the Linear rules. It must not
	// keep or change the values.
	Allowed func(values []float64) (bool, error)
}

// A Space is a schema with its rules, laid out in the unit cube. It is safe for concurrent use if
// Rules.Allowed is.
type Space struct {
	*Schema
	linear  inequalities
	allowed func([]float64) (bool, error)

	axis []int // by parameter: its coordinate in the cube, or -1 for a constant
	dims int
}

// New checks the rules against the schema.
func New(schema *Schema, r Rules) (*Space, error) {
	linear, err := newInequalities(schema, r.Linear)
	if err != nil {
		return nil, err
	}
	s := &Space{Schema: schema, linear: linear, allowed: r.Allowed, axis: make([]int, len(schema.Params))}
	for i := range s.Params {
		s.axis[i] = -1
		if s.Params[i].count != 1 {
			s.axis[i] = s.dims
			s.dims++
		}
	}
	return s, nil
}

// Dims returns how many coordinates a point has.
func (s *Space) Dims() int { return s.dims }

// farthest bounds the coordinates of results outside the space. From that far a result tells a
// model nothing about the cube, and distances cannot overflow.
const farthest = 1e6

// Encode writes to x the coordinates of a point, or says why it has none. It does not allocate.
func (s *Space) Encode(x, values []float64) error {
	for i, v := range values {
		f, axis := &s.Params[i], s.axis[i]
		u := strategy.Inactive
		switch {
		case math.IsNaN(v):
		case (axis < 0 || f.Unordered()) && !f.contains(v), f.log && v <= 0:
			return ParamError(f.Name, fmt.Errorf("the model has no place for %s", f.Text(v)))
		case axis >= 0:
			u = min(max(f.encode(v), -farthest), farthest)
		}
		if axis >= 0 {
			x[axis] = u
		}
	}
	return nil
}

// Decode writes to values the point that x stands for. It does not allocate.
func (s *Space) Decode(values, x []float64) {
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
}

// Bars reports whether a point from elsewhere is outside the space or against the rules.
func (s *Space) Bars(values []float64) (bool, error) {
	if !s.contains(values) || s.linear.brokenBy(values) {
		return true, nil
	}
	ok, err := s.allows(values)
	return !ok, err
}

func (s *Space) allows(values []float64) (bool, error) {
	if s.allowed == nil {
		return true, nil
	}
	return s.allowed(values)
}
