package bo

import (
	"fmt"
	"slices"
	"strconv"
	"sync/atomic"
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
var lastSchema atomic.Pointer[schema]

// Point returns the point with the given values: a number of any Go type for a Float, an Int or a
// Levels, a string for a Choice and a bool for a Bool. Every active parameter needs a value or a
// [Param.Default]; the values of inactive parameters are dropped. Numbers may lie outside the bounds
// or between steps, so that earlier results can be added, but an option must be one of its parameter's.
func (s Space) Point(values map[string]any) (Point, error) {
	sc := lastSchema.Load()
	if sc == nil || !slices.EqualFunc(sc.space, s, func(a, b Param) bool { return a.spec.Equal(&b.spec) }) {
		var err error
		if sc, err = newSchema(s); err != nil {
			return Point{}, fmt.Errorf("bo: %w", err)
		}
		lastSchema.Store(sc)
	}
	p, err := sc.fromMap(values)
	if err != nil {
		return Point{}, fmt.Errorf("bo: %w", err)
	}
	return p, nil
}
