package bo

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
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
// Levels, a string for a Choice and a bool for a Bool. Every active parameter needs a value; those
// of inactive parameters are dropped. Numbers may lie outside the bounds or between steps, so that
// earlier results can be added, but an option must be one of its parameter's.
func (s Space) Point(values map[string]any) (Point, error) {
	sc := lastSchema.Load()
	if sc == nil || !slices.EqualFunc(sc.space, s, Param.equal) {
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

func (s *schema) fromMap(values map[string]any) (Point, error) {
	for name := range values {
		if _, ok := s.index[name]; !ok {
			names := slices.Sorted(maps.Keys(values))
			first := slices.IndexFunc(names, func(n string) bool { _, ok := s.index[n]; return !ok })
			return Point{}, errors.New(s.unknown(names[first]))
		}
	}
	return s.build(func(_ int, f *field) (float64, error) {
		v, ok := values[f.Name]
		if !ok {
			return 0, errNoValue
		}
		return f.fromAny(v)
	})
}

func (f *field) fromAny(value any) (float64, error) {
	v := reflect.ValueOf(value)
	switch {
	case f.Kind == KindChoice && v.Kind() == reflect.String:
		return f.fromOption(v.String())
	case f.Kind == KindBool && v.Kind() == reflect.Bool:
		return fromBool(v.Bool()), nil
	case f.unordered():
	case v.CanFloat():
		return f.fromNumber(v.Float())
	case v.CanInt():
		return f.fromNumber(float64(v.Int()))
	case v.CanUint():
		return f.fromNumber(float64(v.Uint()))
	default:
		if n, ok := value.(interface{ Float64() (float64, error) }); ok { // such as a json.Number
			x, err := n.Float64()
			if err != nil {
				return 0, err
			}
			return f.fromNumber(x)
		}
	}
	return math.NaN(), fmt.Errorf("its kind is %v, so it cannot take %#v (type %T)", f.Kind, value, value)
}
