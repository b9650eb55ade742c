package bo

import (
	"slices"

	"github.com/bopro-go/bopro/internal/space"
)

// Kind says what sort of values a parameter takes.
type Kind uint8

// The kinds of parameter, each named after the function that makes it.
const (
	KindFloat Kind = iota + 1
	KindInt
	KindLevels
	KindChoice
	KindBool
)

// String returns "float", "int", "levels", "choice" or "bool".
func (k Kind) String() string { return space.Kind(k).String() }

// A Param is one thing to tune. It is immutable: its methods return changed copies. A mistake in
// a Param is reported by [New] and [Space.Point], under the parameter's name.
type Param struct {
	spec space.Spec
}

// ParamInfo describes a parameter.
type ParamInfo struct {
	Name      string
	Kind      Kind
	Low, High float64 // the bounds of a Float or an Int; the least and greatest of a Levels
	Step      float64 // as given to [Param.Step], or 0
	Log       bool
	Duration  bool      // its numbers are nanoseconds, as [SpaceOf] makes them of a time.Duration
	Levels    []float64 // the values of a Levels, ascending
	Options   []string  // the options of a Choice

	// The parameter is active only where Parent takes one of ParentOptions, unless Parent is empty.
	Parent        string
	ParentOptions []string

	Default any // of the type that [Point.Values] gives; nil if there is none, or it is a mistake
}

// Float returns a parameter that takes any real value from low to high, both included.
func Float(name string, low, high float64) Param {
	return Param{spec: space.Spec{Name: name, Kind: space.Float, Low: low, High: high}}
}

// Int returns a parameter that takes the integers from low to high, both included.
func Int(name string, low, high int) Param {
	return Param{spec: space.Spec{Name: name, Kind: space.Int, Low: float64(low), High: float64(high)}}
}

// Levels returns a parameter that takes one of the listed numbers, to be read with [Point.Float].
// The search sees their ascending order and not their spacing.
func Levels(name string, values ...float64) Param { return Param{space.LevelsSpec(name, values)} }

// Choice returns a parameter that takes one of the options, which have no order.
func Choice(name string, options ...string) Param {
	return Param{spec: space.Spec{Name: name, Kind: space.Choice, Options: slices.Clone(options)}}
}

// Bool returns a parameter that is false or true.
func Bool(name string) Param {
	return Param{spec: space.Spec{Name: name, Kind: space.Bool}}
}

// ParseParam returns a parameter whose values are written as in a tag for [SpaceOf]: LOW:HIGH, with :log or
// :STEP, for a Float or an Int; A,B,C for a Levels or a Choice; and nothing for a Bool. A list is a row of CSV.
func ParseParam(name string, kind Kind, values string) (Param, error) {
	number := space.Decimal
	if kind == KindInt {
		number = space.Whole
	}
	spec, err := space.Parse(name, space.Kind(kind), values, number)
	if err != nil {
		return Param{}, named(space.ParamError(name, err))
	}
	return Param{spec}, nil
}

// Log puts a Float or an Int on a logarithmic scale, so that every decade gets equal attention.
// The lower bound must be positive.
func (p Param) Log() Param {
	p.spec.Log = true
	return p
}

// Step restricts a Float or an Int to low, low+size, low+2·size and so on, up to high. The sums
// are decimal: 0.1 to 0.7 in steps of 0.2 gives exactly 0.1, 0.3, 0.5 and 0.7.
func (p Param) Step(size float64) Param {
	p.spec.Step, p.spec.Stepped = size, true
	return p
}

// When makes the parameter active only where the named Choice, which must come earlier in the
// space, is active and takes one of the options. The parent may also be a Bool, whose options are
// "false" and "true". A parameter has at most one When.
func (p Param) When(choice string, options ...string) Param {
	p.spec.Parent, p.spec.ParentOptions = choice, slices.Clone(options)
	p.spec.Whens++
	return p
}

// Default gives the parameter's setting of today, as [Space.Point] would take it. It must be one of
// the parameter's values. A study tries the point that the defaults make first, and a point, a
// recorded trial or a row of a file that lacks the parameter has this value. So a parameter with a
// default can be added to a study that is under way.
func (p Param) Default(value any) Param {
	p.spec.Default, p.spec.Defaulted = value, true
	return p
}

// Info describes the parameter. The slices are copies.
func (p Param) Info() ParamInfo {
	s := &p.spec
	return ParamInfo{
		Name: s.Name, Kind: Kind(s.Kind), Low: s.Low, High: s.High, Step: s.Step, Log: s.Log, Duration: s.Duration,
		Levels: slices.Clone(s.Levels), Options: slices.Clone(s.Options),
		Parent: s.Parent, ParentOptions: slices.Clone(s.ParentOptions), Default: s.CheckedDefault(),
	}
}
