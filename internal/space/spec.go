package space

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// Input past one of these limits is refused at once.
const (
	maxParams  = 1024
	maxOptions = 10_000 // options of a Choice, or values of a Levels
	maxLinear  = 256

	// MaxText bounds the bytes in a name or an option.
	MaxText = 1024

	// MaxWhole bounds integers, and the number of steps in a range, so that a float64 holds
	// every value and every coordinate between two values.
	MaxWhole = 1e15
)

// Kind says what sort of values a parameter takes.
type Kind uint8

// The kinds of parameter.
const (
	Float Kind = iota + 1
	Int
	Levels
	Choice
	Bool
)

// String returns "float", "int", "levels", "choice" or "bool".
func (k Kind) String() string {
	if k < Float || k > Bool {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return [...]string{"float", "int", "levels", "choice", "bool"}[k-Float]
}

// A Spec is a parameter as the user wrote it, mistakes included.
type Spec struct {
	Name      string
	Kind      Kind
	Low, High float64 // the bounds of a Float or an Int; the least and greatest of a Levels
	Step      float64
	Stepped   bool // a Step was given, perhaps 0
	Log       bool
	Duration  bool      // its values are nanoseconds, and are written with units
	Levels    []float64 // ascending
	Options   []string

	// The parameter is active only where Parent takes one of ParentOptions.
	Parent        string
	ParentOptions []string
	Whens         int // how often a Parent was given

	Default   any // as given, if Defaulted
	Defaulted bool
}

// LevelsSpec returns the Spec of a Levels, which has a sorted copy of the values.
func LevelsSpec(name string, values []float64) Spec {
	s := Spec{Name: name, Kind: Levels, Levels: slices.Sorted(slices.Values(values))}
	if n := len(values); n > 0 {
		s.Low, s.High = s.Levels[0], s.Levels[n-1]
	}
	return s
}

// Equal reports whether p and q are alike in every way.
func (p *Spec) Equal(q *Spec) bool {
	return p.Stepped == q.Stepped && p.Whens == q.Whens &&
		p.Name == q.Name && p.Kind == q.Kind && p.Parent == q.Parent &&
		p.Low == q.Low && p.High == q.High && p.Step == q.Step && p.Log == q.Log && p.Duration == q.Duration &&
		slices.Equal(p.Levels, q.Levels) && slices.Equal(p.Options, q.Options) &&
		slices.Equal(p.ParentOptions, q.ParentOptions) &&
		p.Defaulted == q.Defaulted && sameDefault(p.Default, q.Default)
}

// number returns one of the parameter's numbers as the user would write it.
func (p *Spec) number(v float64) string {
	if p.Duration && v == math.Trunc(v) && math.Abs(v) < math.MaxInt64 {
		return time.Duration(v).String()
	}
	return FormatNumber(v)
}

// check finds the mistakes that can be seen without the rest of the space.
func (p *Spec) check() error {
	if err := checkText("the name", p.Name); err != nil {
		return err
	}
	if p.Whens > 1 {
		return errors.New("a parameter can have only one When")
	}
	kind := p.Kind
	switch {
	case kind == Float || kind == Int:
		return p.checkRange()
	case p.Log || p.Stepped:
		return fmt.Errorf("only a float or an int can have Log or Step, and its kind is %v", kind)
	case kind == Levels:
		return checkList("level", p.Levels, func(v float64) error {
			if !floats.Finite(v) {
				return fmt.Errorf("level %v is not finite", v)
			}
			return nil
		})
	case kind == Choice:
		return checkList("option", p.Options, func(s string) error { return checkText("an option", s) })
	}
	return nil
}

func (p *Spec) checkRange() error {
	low, high, step := p.Low, p.High, p.Step
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case !floats.Finite(low) || !floats.Finite(high):
		return fmt.Errorf("the bounds %v and %v must be finite", low, high)
	case low > high:
		return fmt.Errorf("low %s is above high %s", p.number(low), p.number(high))
	case p.Log && low <= 0:
		return fmt.Errorf("a log scale needs a positive low, not %v", low)
	case p.Duration && size > MaxWhole:
		return fmt.Errorf("the bounds pass the limit for durations, ±%s", p.number(MaxWhole))
	case p.Kind == Int && size > MaxWhole:
		return fmt.Errorf("the bounds pass the limit for integers, ±%g", MaxWhole)
	case !p.Stepped:
		return nil
	case !floats.Finite(step) || step <= 0:
		return fmt.Errorf("the step %v must be positive and finite", step)
	case p.Kind == Int && step != math.Trunc(step):
		return fmt.Errorf("the step %v of an int must be whole", step)
	case size/step > MaxWhole:
		return fmt.Errorf("the step %v is too fine for values as large as %v", step, size)
	case !floats.Finite(high - low):
		return errors.New("the range is too wide to have a step")
	}
	return nil
}

func checkList[T comparable](noun string, list []T, check func(T) error) error {
	if len(list) == 0 {
		return fmt.Errorf("it needs at least one %s", noun)
	}
	if len(list) > maxOptions {
		return fmt.Errorf("%d %ss pass the limit of %d", len(list), noun, maxOptions)
	}
	seen := make(map[T]bool, len(list))
	for _, v := range list {
		if err := check(v); err != nil {
			return err
		}
		if seen[v] {
			return fmt.Errorf("%s %#v is repeated", noun, v)
		}
		seen[v] = true
	}
	return nil
}

func checkText(what, s string) error {
	if len(s) > MaxText {
		return fmt.Errorf("%s of %d bytes passes the limit of %d", what, len(s), MaxText)
	}
	if !utf8.ValidString(s) || strings.ContainsRune(s, 0) {
		return fmt.Errorf("%s, %q, is not UTF-8 text", what, s)
	}
	return nil
}
