package bo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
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
func (k Kind) String() string {
	if k < KindFloat || k > KindBool {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return [...]string{"float", "int", "levels", "choice", "bool"}[k-KindFloat]
}

// A Param is one thing to tune. It is immutable: its methods return changed copies. A mistake in
// a Param is reported by [New] and [Space.Point], under the parameter's name.
type Param struct {
	info    ParamInfo
	stepped bool // Step was called, perhaps with 0
	whens   int  // how often When was called
}

// ParamInfo describes a parameter.
type ParamInfo struct {
	Name      string
	Kind      Kind
	Low, High float64 // the bounds of a Float or an Int; the least and greatest of a Levels
	Step      float64 // as given to [Param.Step], or 0
	Log       bool
	Levels    []float64 // the values of a Levels, ascending
	Options   []string  // the options of a Choice

	// The parameter is active only where Parent takes one of ParentOptions, unless Parent is empty.
	Parent        string
	ParentOptions []string
}

// Float returns a parameter that takes any real value from low to high, both included.
func Float(name string, low, high float64) Param {
	return Param{info: ParamInfo{Name: name, Kind: KindFloat, Low: low, High: high}}
}

// Int returns a parameter that takes the integers from low to high, both included.
func Int(name string, low, high int) Param {
	return Param{info: ParamInfo{Name: name, Kind: KindInt, Low: float64(low), High: float64(high)}}
}

// Levels returns a parameter that takes one of the listed numbers, to be read with [Point.Float].
// The search sees their ascending order and not their spacing.
func Levels(name string, values ...float64) Param {
	info := ParamInfo{Name: name, Kind: KindLevels, Levels: slices.Sorted(slices.Values(values))}
	if n := len(values); n > 0 {
		info.Low, info.High = info.Levels[0], info.Levels[n-1]
	}
	return Param{info: info}
}

// Choice returns a parameter that takes one of the options, which have no order.
func Choice(name string, options ...string) Param {
	return Param{info: ParamInfo{Name: name, Kind: KindChoice, Options: slices.Clone(options)}}
}

// Bool returns a parameter that is false or true.
func Bool(name string) Param {
	return Param{info: ParamInfo{Name: name, Kind: KindBool}}
}

// Log puts a Float or an Int on a logarithmic scale, so that every decade gets equal attention.
// The lower bound must be positive.
func (p Param) Log() Param {
	p.info.Log = true
	return p
}

// Step restricts a Float or an Int to low, low+size, low+2·size and so on, up to high. The sums
// are decimal: 0.1 to 0.7 in steps of 0.2 gives exactly 0.1, 0.3, 0.5 and 0.7.
func (p Param) Step(size float64) Param {
	p.info.Step, p.stepped = size, true
	return p
}

// When makes the parameter active only where the named Choice, which must come earlier in the
// space, is active and takes one of the options. The parent may also be a Bool, whose options are
// "false" and "true". A parameter has at most one When.
func (p Param) When(choice string, options ...string) Param {
	p.info.Parent, p.info.ParentOptions = choice, slices.Clone(options)
	p.whens++
	return p
}

// Info describes the parameter. The slices are copies.
func (p Param) Info() ParamInfo {
	info := p.info
	info.Levels = slices.Clone(info.Levels)
	info.Options = slices.Clone(info.Options)
	info.ParentOptions = slices.Clone(info.ParentOptions)
	return info
}

func (p Param) equal(q Param) bool {
	a, b := &p.info, &q.info
	return p.stepped == q.stepped && p.whens == q.whens &&
		a.Name == b.Name && a.Kind == b.Kind && a.Parent == b.Parent &&
		a.Low == b.Low && a.High == b.High && a.Step == b.Step && a.Log == b.Log &&
		slices.Equal(a.Levels, b.Levels) && slices.Equal(a.Options, b.Options) &&
		slices.Equal(a.ParentOptions, b.ParentOptions)
}

// check finds the mistakes that can be seen without the rest of the space.
func (p Param) check() error {
	if err := checkText("the name", p.info.Name); err != nil {
		return err
	}
	if p.whens > 1 {
		return errors.New("a parameter can have only one When")
	}
	kind := p.info.Kind
	switch {
	case kind == KindFloat || kind == KindInt:
		return p.checkRange()
	case p.info.Log || p.stepped:
		return fmt.Errorf("only a float or an int can have Log or Step, and its kind is %v", kind)
	case kind == KindLevels:
		return checkList("level", p.info.Levels, func(v float64) error {
			if !finite(v) {
				return fmt.Errorf("level %v is not finite", v)
			}
			return nil
		})
	case kind == KindChoice:
		return checkList("option", p.info.Options, func(s string) error { return checkText("an option", s) })
	}
	return nil
}

func (p Param) checkRange() error {
	low, high, step := p.info.Low, p.info.High, p.info.Step
	size := max(math.Abs(low), math.Abs(high))
	switch {
	case !finite(low) || !finite(high):
		return fmt.Errorf("the bounds %v and %v must be finite", low, high)
	case low > high:
		return fmt.Errorf("low %v is above high %v", low, high)
	case p.info.Log && low <= 0:
		return fmt.Errorf("a log scale needs a positive low, not %v", low)
	case p.info.Kind == KindInt && size > maxWhole:
		return fmt.Errorf("the bounds pass the limit for integers, ±%g", maxWhole)
	case !p.stepped:
		return nil
	case !finite(step) || step <= 0:
		return fmt.Errorf("the step %v must be positive and finite", step)
	case p.info.Kind == KindInt && step != math.Trunc(step):
		return fmt.Errorf("the step %v of an int must be whole", step)
	case size/step > maxWhole:
		return fmt.Errorf("the step %v is too fine for values as large as %v", step, size)
	case !finite(high - low):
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
	if len(s) > maxText {
		return fmt.Errorf("%s of %d bytes passes the limit of %d", what, len(s), maxText)
	}
	if !utf8.ValidString(s) || strings.ContainsRune(s, 0) {
		return fmt.Errorf("%s, %q, is not UTF-8 text", what, s)
	}
	return nil
}

func finite(v float64) bool { return v-v == 0 }
