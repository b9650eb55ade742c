package bo

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bopro-go/bopro/internal/space"
)

// A Point gives a value to every active parameter of a space. It is immutable.
//
// Reading a parameter that is unknown, inactive or of another kind is a mistake in the program,
// and panics with a message that says which.
type Point struct {
	schema *schema
	values []float64
}

// Float returns the value of a Float, a Levels or an Int.
func (p Point) Float(name string) float64 {
	return p.values[p.read(name, "Float", space.Float, space.Levels, space.Int)]
}

// Int returns the value of an Int.
func (p Point) Int(name string) int { return int(p.values[p.read(name, "Int", space.Int)]) }

// Choice returns the option that a Choice takes.
func (p Point) Choice(name string) string { return p.text(p.read(name, "Choice", space.Choice)) }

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

// Values returns the active parameters by name, each as a float64, an int, a string or a bool.
// It is the inverse of [Space.Point].
func (p Point) Values() map[string]any {
	m := make(map[string]any, len(p.values))
	for i := range p.values {
		if p.has(i) {
			m[p.schema.Params[i].Name] = p.value(i)
		}
	}
	return m
}

// String lists the active parameters, as in "rate=0.01 depth=3 codec=zstd". It is exact: two
// points of a space are equal if their strings are.
func (p Point) String() string {
	var pairs []string
	for i := range p.values {
		if p.has(i) {
			pairs = append(pairs, quoteIfOdd(p.schema.Params[i].Name)+"="+quoteIfOdd(p.text(i)))
		}
	}
	return strings.Join(pairs, " ")
}

func quoteIfOdd(s string) string {
	odd := func(r rune) bool { return r == ' ' || r == '=' || r == '"' || !unicode.IsPrint(r) }
	if s == "" || strings.ContainsFunc(s, odd) {
		return strconv.Quote(s)
	}
	return s
}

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

func (p Point) value(i int) any {
	switch v := p.values[i]; p.schema.Params[i].Kind {
	case space.Int:
		return int(v)
	case space.Choice:
		return p.text(i)
	case space.Bool:
		return v != 0
	default:
		return v
	}
}

func (p Point) text(i int) string { return p.schema.Params[i].Text(p.values[i]) }
