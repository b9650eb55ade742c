package bo

import (
	"errors"
	"maps"
	"slices"

	"github.com/bopro-go/bopro/internal/space"
)

// A schema is a checked Space. It makes points.
type schema struct {
	*space.Schema
	space Space
}

func newSchema(params Space) (*schema, error) {
	specs := make([]space.Spec, len(params))
	for i, p := range params {
		specs[i] = p.spec
	}
	s, err := space.NewSchema(specs)
	if err != nil {
		return nil, err
	}
	return &schema{s, slices.Clone(params)}, nil
}

// build makes a point, calling get for each parameter that the earlier values leave active.
func (s *schema) build(get func(i int, f *space.Param) (float64, error)) (Point, error) {
	values, err := s.Build(get)
	if err != nil {
		return Point{}, err
	}
	return Point{s, values}, nil
}

func (s *schema) has(name string) bool {
	_, ok := s.Index(name)
	return ok
}

func (s *schema) fromMap(values map[string]any) (Point, error) {
	for name := range values {
		if !s.has(name) {
			names := slices.Sorted(maps.Keys(values))
			return Point{}, s.Unknown(slices.DeleteFunc(names, s.has)[0])
		}
	}
	return s.build(func(_ int, f *space.Param) (float64, error) {
		v, ok := values[f.Name]
		if !ok {
			return 0, space.ErrNoValue
		}
		return f.FromAny(v)
	})
}

// adopt returns p as a point of s. It may come from any space with the same names.
func (s *schema) adopt(p Point) (Point, error) {
	if p.schema == s {
		return p, nil
	}
	if p.schema == nil {
		return Point{}, errors.New("the point is empty: make one with Space.Point")
	}
	for i := range p.schema.Params {
		if name := p.schema.Params[i].Name; p.has(i) && !s.has(name) {
			return Point{}, s.Unknown(name)
		}
	}
	return s.build(func(_ int, f *space.Param) (float64, error) {
		i, ok := p.schema.Index(f.Name)
		if !ok || !p.has(i) {
			return 0, space.ErrNoValue
		}
		if !f.Unordered() && !p.schema.Params[i].Unordered() {
			return f.FromNumber(p.values[i])
		}
		return f.FromAny(p.value(i))
	})
}
