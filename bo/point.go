package bo

import (
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/space"
)

// A Point gives a value to every active parameter of a space. It is immutable.
//
// Reading a parameter that is unknown, inactive or of another kind is a mistake in the program,
// and panics with a message that says which.
type Point struct {
	schema *space.Schema
	values []float64
}

// Float returns the value of a Float, a Levels or an Int.
func (p Point) Float(name string) float64 {
	return p.values[p.read(name, "Float", space.Float, space.Levels, space.Int)]
}

// Int returns the value of an Int.
func (p Point) Int(name string) int { return int(p.values[p.read(name, "Int", space.Int)]) }

// Choice returns the option that a Choice takes.
func (p Point) Choice(name string) string {
	i := p.read(name, "Choice", space.Choice)
	return p.schema.Params[i].Text(p.values[i])
}

// Bool returns the value of a Bool.
func (p Point) Bool(name string) bool { return p.values[p.read(name, "Bool", space.Bool)] != 0 }

// Has reports whether the point has a value for the name. It is false for an inactive parameter,
// and for a name that is not in the space.
func (p Point) Has(name string) bool {
	if p.schema == nil {
		return false
	}
	i, ok := p.schema.Index(name)
	return ok && p.has(i)
}

// Vector returns a copy of the values in the space's order. A Choice gives the index of its
// option, a Bool 0 or 1, and an inactive parameter NaN.
func (p Point) Vector() []float64 { return slices.Clone(p.values) }

// Values returns the active parameters by name, each as a float64, an int, a string, a bool or a
// time.Duration. It is the inverse of [Space.Point].
func (p Point) Values() map[string]any { return p.schema.Map(p.values) }

// String lists the active parameters, as in "rate=0.01 depth=3 codec=zstd". It is exact: two
// points of a space are equal if their strings are.
func (p Point) String() string { return p.schema.Format(p.values) }

// read returns the index of an active parameter of one of the kinds, or panics.
func (p Point) read(name, method string, kinds ...space.Kind) int {
	if p.schema == nil {
		panic(fmt.Sprintf("bo: parameter %q read from the zero Point", name))
	}
	i, ok := p.schema.Index(name)
	if !ok {
		panic("bo: " + p.schema.Unknown(name).Error())
	}
	if kind := p.schema.Params[i].Kind; !slices.Contains(kinds, kind) {
		panic(fmt.Sprintf("bo: Point.%s cannot read parameter %q, whose kind is %v", method, name, kind))
	}
	if !p.has(i) {
		panic(fmt.Sprintf("bo: parameter %q is inactive at %v; test it with Point.Has", name, p))
	}
	return i
}

func (p Point) has(i int) bool { return !math.IsNaN(p.values[i]) }

// in returns the point's values in a space with the same names.
func (p Point) in(s *space.Schema) ([]float64, error) { return s.Adopt(p.schema, p.values) }
