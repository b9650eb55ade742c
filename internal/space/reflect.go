package space

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// This file has all of the library's reflection: Go values as a parameter's, and structs as spaces.

// FromAny checks a value of any Go type that suits the kind.
func (f *Param) FromAny(value any) (float64, error) {
	v := reflect.ValueOf(value)
	switch {
	case f.Kind == Choice && v.Kind() == reflect.String:
		return f.FromOption(v.String())
	case f.Kind == Bool && v.Kind() == reflect.Bool:
		return FromBool(v.Bool()), nil
	case f.Unordered():
	case v.CanFloat():
		return f.FromNumber(v.Float())
	case v.CanInt():
		return f.FromNumber(float64(v.Int()))
	case v.CanUint():
		return f.FromNumber(float64(v.Uint()))
	default:
		if n, ok := value.(interface{ Float64() (float64, error) }); ok { // such as a json.Number
			x, err := n.Float64()
			if err != nil {
				return 0, err
			}
			return f.FromNumber(x)
		}
	}
	return math.NaN(), fmt.Errorf("its kind is %v, so it cannot take %#v (type %T)", f.Kind, value, value)
}

func sameDefault(a, b any) bool { return reflect.DeepEqual(a, b) }

// A field is a tagged field of a struct, or of one nested in it.
type field struct {
	spec Spec  // without a default
	path []int // as reflect.Value.FieldByIndex takes it
}

func fieldError(name string, err error) error { return fmt.Errorf("field %s: %w", name, err) }

// knownFields holds a []field for each reflect.Type whose tags have been read.
var knownFields sync.Map

// fieldsOf returns the tagged fields of a struct, or of a pointer to one.
func fieldsOf(v reflect.Value) ([]field, error) {
	if !v.IsValid() {
		return nil, errors.New("want a struct with tagged fields, not nil")
	}
	if known, ok := knownFields.Load(v.Type()); ok {
		return known.([]field), nil
	}
	t := pointee(v.Type())
	if t.Kind() != reflect.Struct {
		return nil, fmt.Errorf("want a struct with tagged fields, not %v", v.Type())
	}
	fields, err := walk(t, "", nil)
	if err != nil {
		return nil, err
	}
	if fields == nil {
		return nil, fmt.Errorf("%v has no field with a tag such as `bo:\"1:9\"`", t)
	}
	for i, f := range fields {
		if slices.ContainsFunc(fields[:i], func(g field) bool { return g.spec.Name == f.spec.Name }) {
			return nil, fieldError(f.spec.Name, errors.New("an embedded struct gives another field the same name"))
		}
	}
	knownFields.Store(v.Type(), fields)
	return fields, nil
}

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// malformedTag matches a tag that was meant for this package, but that reflect cannot read.
var malformedTag = regexp.MustCompile(`(^|[\s",;])bo\s*[:=]|(^|\s)bo\s*("|$)`)

// walk returns the tagged fields in a struct. It does not enter the structs that it lies within again.
func walk(t reflect.Type, prefix string, within []reflect.Type) (fields []field, err error) {
	within = append(within, t)
	for i := range t.NumField() {
		f := t.Field(i)
		name := prefix + f.Name
		var found []field
		switch tag, tagged := f.Tag.Lookup("bo"); {
		case tag == "-":
		case tagged && !f.IsExported():
			return nil, fieldError(name, errors.New("it has a tag, but is not exported"))
		case tagged:
			spec, err := specOf(name, f.Type, tag)
			if err != nil {
				return nil, fieldError(name, fmt.Errorf("its tag %q: %w", tag, err))
			}
			found = []field{{spec: spec}}
		case malformedTag.MatchString(string(f.Tag)) && !wellFormed.MatchString(string(f.Tag)):
			return nil, fieldError(name, fmt.Errorf("its tag %#q is malformed: write it as `bo:\"...\"`", f.Tag))
		default:
			if found, err = nested(f, prefix, within); err != nil {
				return nil, err
			}
		}
		for _, g := range found {
			first, _, _ := strings.Cut(strings.TrimPrefix(g.spec.Name, prefix), ".")
			if outer, ok := t.FieldByName(first); ok && outer.Index[0] != i && outer.Tag.Get("bo") != "-" {
				return nil, fieldError(g.spec.Name, fmt.Errorf("an embedded struct, %s, has it, but another field of the same name hides it", f.Name))
			}
			fields = append(fields, field{g.spec, append([]int{i}, g.path...)})
		}
	}
	return fields, nil
}

var wellFormed = regexp.MustCompile(`^( *[\w.-]+:"(\\.|[^"\\])*")* *$`)

// nested returns the tagged fields inside an untagged one.
func nested(f reflect.StructField, prefix string, within []reflect.Type) ([]field, error) {
	name, t := prefix+f.Name, f.Type
	for depth := 0; depth < 8 && slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map}, t.Kind()); depth++ {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || slices.Contains(within, t) || !mayHaveTags(t, map[reflect.Type]bool{}) {
		return nil, nil
	}
	if !f.Anonymous {
		prefix = name + "."
	}
	fields, err := walk(t, prefix, within)
	switch {
	case err != nil || fields == nil:
		return nil, err
	case pointee(f.Type) != t:
		err = fmt.Errorf("the tagged fields in a %v cannot be tuned", f.Type)
	case !f.IsExported() && (!f.Anonymous || f.Type != t):
		err = errors.New("it has tagged fields, but is not exported")
	default:
		return fields, nil
	}
	return nil, fieldError(name, fmt.Errorf("%w; to leave it as it is, tag it `bo:\"-\"`", err))
}

// mayHaveTags spares walk the many paths through a type such as *http.Server. It visits each type once.
func mayHaveTags(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return false
	}
	switch seen[t] = true; t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return mayHaveTags(t.Elem(), seen)
	case reflect.Struct:
		for i := range t.NumField() {
			if f := t.Field(i); malformedTag.MatchString(string(f.Tag)) || mayHaveTags(f.Type, seen) {
				return true
			}
		}
	}
	return false
}

// specOf reads the tag of a field of type t.
func specOf(name string, t reflect.Type, tag string) (Spec, error) {
	v, kind, number, duration := reflect.New(t).Elem(), Int, Notation(Whole), false
	switch {
	case t.Kind() == reflect.Bool:
		kind = Bool
	case t.Kind() == reflect.String:
		kind = Choice
	case v.CanFloat():
		kind, number = Float, Decimal
	case !v.CanInt() && !v.CanUint():
		return Spec{}, fmt.Errorf("a %v cannot be tuned: only a number, a duration, a string or a bool can", t)
	case t == reflect.TypeFor[time.Duration](), t.Kind() == reflect.Int64 && t.PkgPath() != "" && timeUnit.MatchString(tag):
		number, duration = Nanoseconds, true // a type that is defined as a Duration shows only as a named int64
		if t != reflect.TypeFor[time.Duration]() && !clearTimeUnit.MatchString(tag) {
			return Spec{}, fmt.Errorf("in a %v, m could be minutes or a size: write a duration as 1m0s, and a size in digits", t)
		}
	}
	if kind == Int || kind == Float {
		if tag == "" {
			return Spec{}, errors.New("a number needs a range, such as 1:9, or levels, such as 1,2,4")
		} else if !strings.Contains(tag, ":") {
			kind = Levels
		}
	}
	s, err := Parse(name, kind, tag, number)
	if s.Duration = duration; err == nil {
		err = s.check()
	}
	for _, bound := range []float64{s.Low, s.High} {
		if err == nil && kind != Bool && kind != Choice {
			err = setNumber(v, bound)
		}
	}
	return s, err
}

var (
	timeUnit      = regexp.MustCompile(`\d(ns|us|µs|ms|s|m|h)\b`)
	clearTimeUnit = regexp.MustCompile(`\d(ns|us|µs|ms|s|h)`)
)

// setNumber sets a number of any type, or says why that cannot hold x.
func setNumber(v reflect.Value, x float64) error {
	whole := x == math.Trunc(x) && math.Abs(x) < math.MaxInt64
	switch {
	case v.CanFloat() && !v.OverflowFloat(x) && (x == 0 || v.Kind() == reflect.Float64 || float32(x) != 0):
		v.SetFloat(x)
	case v.CanInt() && whole && !v.OverflowInt(int64(x)):
		v.SetInt(int64(x))
	case v.CanUint() && whole && x >= 0 && !v.OverflowUint(uint64(x)):
		v.SetUint(uint64(x))
	default:
		return fmt.Errorf("its type, %v, cannot hold %s", v.Type(), FormatNumber(x))
	}
	return nil
}

// SpecsOf returns the parameters that a struct's tagged fields make. Their values are the defaults,
// unless all are zero.
func SpecsOf(today any) ([]Spec, error) {
	root := reflect.ValueOf(today)
	fields, err := fieldsOf(root)
	if err != nil {
		return nil, err
	}
	specs, values, given := make([]Spec, len(fields)), make([]reflect.Value, len(fields)), false
	for i, f := range fields {
		specs[i], values[i] = f.spec, f.read(root)
		given = given || !values[i].IsZero()
	}
	for i := 0; i < len(specs) && given; i++ {
		s := &specs[i]
		if s.Default, s.Defaulted = values[i].Interface(), true; values[i].Kind() == reflect.Float32 { // as it was written
			s.Default, _ = strconv.ParseFloat(strconv.FormatFloat(values[i].Float(), 'g', -1, 32), 64)
		}
		if _, err := s.alone(); err != nil {
			return nil, fieldError(s.Name, fmt.Errorf("its value: %w", err))
		}
	}
	return specs, nil
}

// read returns the field's value, which is zero if a nil pointer leads to it.
func (f *field) read(v reflect.Value) reflect.Value {
	for _, i := range f.path {
		if v.Kind() == reflect.Pointer && v.IsNil() {
			v = reflect.New(v.Type().Elem())
		}
		v = reflect.Indirect(v).Field(i)
	}
	return v
}

// reach returns the field for setting. It gives a pointer that leads to it a struct if it has none, and
// with detach its own copy of the one that it has.
func (f *field) reach(v reflect.Value, detach bool) reflect.Value {
	for _, i := range f.path {
		if v.Kind() == reflect.Pointer && (v.IsNil() || detach) {
			own := reflect.New(v.Type().Elem())
			if !v.IsNil() {
				own.Elem().Set(v.Elem())
			}
			v.Set(own)
		}
		v = reflect.Indirect(v).Field(i)
	}
	return v
}

// Decode sets the tagged fields of the struct that dst points to from a point, or after an error none.
// The pointer may also be to a pointer or an interface that holds it. With detach, nothing that dst shares with another value is changed.
func (s *Schema) Decode(dst any, point []float64, detach bool) error {
	pointer := reflect.ValueOf(dst)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return fmt.Errorf("want a pointer to a struct, not %T or nil", dst)
	}
	root := pointer.Elem()
	if held := root; held.Kind() == reflect.Interface && !held.IsNil() { // its value cannot be set in place
		root = reflect.New(held.Elem().Type()).Elem()
		root.Set(held.Elem())
		defer held.Set(root)
	}
	fields, err := fieldsOf(root)
	if err != nil {
		return err
	}
	values := make([]reflect.Value, len(fields))
	for i, f := range fields {
		if values[i], err = s.convert(f.spec.Name, point, f.read(root).Type()); err != nil {
			return fieldError(f.spec.Name, err)
		}
	}
	for i, f := range fields {
		if values[i].IsValid() {
			f.reach(root, detach).Set(values[i])
		}
	}
	return nil
}

// convert returns a parameter's value as a t, or the zero Value if it is inactive.
func (s *Schema) convert(name string, point []float64, t reflect.Type) (v reflect.Value, err error) {
	i, ok := s.index[name]
	if !ok {
		return v, s.Unknown(name)
	} else if math.IsNaN(point[i]) {
		return v, nil
	}
	f := &s.Params[i]
	switch v = reflect.New(t).Elem(); {
	case f.Kind == Choice && t.Kind() == reflect.String:
		v.SetString(f.Text(point[i]))
	case f.Kind == Bool && t.Kind() == reflect.Bool:
		v.SetBool(point[i] != 0)
	case f.Unordered():
		err = fmt.Errorf("its type, %v, cannot hold a %v", t, f.Kind)
	default:
		err = setNumber(v, point[i])
	}
	return v, err
}
