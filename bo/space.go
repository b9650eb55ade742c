package bo

import (
	"fmt"
	"strconv"
	"sync/atomic"

	"github.com/bopro-go/bopro/internal/space"
)

// A Space lists the parameters of a study.
type Space []Param

// Box returns a space of floats named x0, x1, ... with the given bounds. It panics if the slices
// differ in length.
func Box(low, high []float64) Space {
	if len(low) != len(high) {
		panic(fmt.Sprintf("bo: Box has %d lower bounds and %d upper bounds", len(low), len(high)))
	}
	s := make(Space, len(low))
	for i := range s {
		s[i] = Float("x"+strconv.Itoa(i), low[i], high[i])
	}
	return s
}

// lastSchema lets the points of one space, made one after another for an import, share a schema.
var lastSchema atomic.Pointer[space.Schema]

// Point returns the point with the given values: a number of any Go type for a Float, an Int or a
// Levels, a string for a Choice and a bool for a Bool. Every active parameter needs a value or a
// [Param.Default]; the values of inactive parameters are dropped. Numbers may lie outside the bounds
// or between steps, so that earlier results can be added, but an option must be one of its parameter's.
func (s Space) Point(values map[string]any) (Point, error) {
	schema := lastSchema.Load()
	if schema == nil || !s.makes(schema) {
		var err error
		if schema, err = s.schema(); err != nil {
			return Point{}, named(err)
		}
		lastSchema.Store(schema)
	}
	v, err := schema.FromMap(values)
	if err != nil {
		return Point{}, named(err)
	}
	return Point{schema, v}, nil
}

// schema checks the space.
func (s Space) schema() (*space.Schema, error) {
	return space.NewSchema(convert(s, func(p Param) space.Spec { return p.spec }))
}

func (s Space) makes(schema *space.Schema) bool {
	same := len(s) == len(schema.Params)
	for i := 0; same && i < len(s); i++ {
		same = s[i].spec.Equal(&schema.Params[i].Spec)
	}
	return same
}

func spaceOf(specs []space.Spec) Space {
	return convert(specs, func(s space.Spec) Param { return Param{s} })
}
