// Package space holds the geometry of a study: its parameters' scales and conditions, the rules on
// inputs, and pools. It maps points to the unit cube and back, and samples, projects and enumerates
// those that keep the rules. It knows nothing of trials.
//
// A point has two forms. Its values, one for each parameter of a [Schema], are what the user sees.
// Its coordinates, called x, are what a strategy sees through a [Domain].
package space

import (
	"cmp"
	"errors"
	"fmt"
)

// Rules says which points of a schema may be suggested.
type Rules struct {
	Linear []Linear

	// Allowed, unless nil, sees only points of the schema that keep the Linear rules. It must not
	// keep or change the values.
	Allowed func(values []float64) (bool, error)

	// Pool, unless nil, holds the values of the only points that may be suggested. The other rules
	// still apply. The Space keeps the rows, so they must not change.
	Pool [][]float64
}

// A Space is a schema with its rules, laid out in the unit cube. It is safe for concurrent use if
// Rules.Allowed is.
type Space struct {
	*Schema
	Start Start

	linear  inequalities
	allowed func([]float64) (bool, error)
	pool    *pool // or nil
	plane   plane

	axis []int // by parameter: its coordinate in the cube, or -1 if it is constant or dependent
	dims int
}

// New checks the rules against the schema, and the defaults against the rules.
func New(schema *Schema, r Rules) (*Space, error) {
	linear, err := newInequalities(schema, r.Linear)
	if err != nil {
		return nil, err
	}
	s := &Space{Schema: schema, linear: linear, allowed: r.Allowed}
	if r.Pool == nil { // a pool's rows lie on the plane already
		s.plane = newPlane(schema, linear)
	}
	s.assignAxes()
	if r.Pool != nil {
		if s.pool, err = newPool(s, r.Pool); err != nil {
			return nil, err
		}
	}
	if s.Start, err = s.findStart(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Space) assignAxes() {
	s.axis = make([]int, len(s.Params))
	for i := range s.Params {
		s.axis[i] = -1
		if s.Params[i].count != 1 && !s.plane.determines(i) {
			s.axis[i] = s.dims
			s.dims++
		}
	}
}

// Dims returns how many coordinates a point has.
func (s *Space) Dims() int { return s.dims }

// Bars reports whether a point from elsewhere is outside the space or its pool, or against the rules.
func (s *Space) Bars(values []float64) (bool, error) {
	if s.pool != nil {
		return !s.pool.has(values), nil
	}
	if s.CheckActive(values) != nil || !s.Contains(values) || s.linear.brokenBy(values) {
		return true, nil
	}
	ok, err := s.allows(values)
	return !ok, err
}

// Check says why a point is not one of the space, or breaks a linear rule. It does not call Rules.Allowed.
func (s *Space) Check(values []float64) error {
	if err := cmp.Or(s.checkInside(values), s.CheckActive(values)); err != nil {
		return err
	}
	for i := range s.linear {
		if s.linear[i : i+1].brokenBy(values) {
			return fmt.Errorf("it breaks Options.Linear[%d]", i)
		}
	}
	return nil
}

// WhyBarred explains a point that Bars reports.
func (s *Space) WhyBarred(values []float64) error {
	if err := s.Check(values); err != nil {
		return err
	}
	if ok, _ := s.allows(values); !ok {
		return errors.New("it is refused by Options.Allowed")
	}
	return errors.New("it is not in Options.Pool")
}

func (s *Space) allows(values []float64) (bool, error) {
	if s.allowed == nil {
		return true, nil
	}
	return s.allowed(values)
}
