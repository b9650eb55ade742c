package space

import (
	"encoding/binary"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Any returns a value as a float64, an int, a string, a bool or a time.Duration.
func (f *Param) Any(v float64) any {
	if f.Duration {
		return time.Duration(v)
	}
	switch f.Kind {
	case Int:
		return int(v)
	case Choice:
		return f.Text(v)
	case Bool:
		return v != 0
	}
	return v
}

// Map returns a point's active values by name.
func (s *Schema) Map(values []float64) map[string]any {
	m := make(map[string]any, len(values))
	for i, v := range values {
		if f := &s.Params[i]; !math.IsNaN(v) {
			m[f.Name] = f.Any(v)
		}
	}
	return m
}

// FromMap makes a point of values by name.
func (s *Schema) FromMap(values map[string]any) ([]float64, error) {
	has := func(name string) bool { _, ok := s.index[name]; return ok }
	for name := range values {
		if !has(name) {
			return nil, s.Unknown(slices.DeleteFunc(slices.Sorted(maps.Keys(values)), has)[0])
		}
	}
	return s.Build(func(_ int, f *Param) (float64, error) {
		v, ok := values[f.Name]
		if !ok {
			return 0, ErrNoValue
		}
		return f.FromAny(v)
	})
}

// ErrEmptyPoint says that a point has no schema.
var ErrEmptyPoint = errors.New("the point is empty: make one with Space.Point")

// Adopt returns a point of any schema with the same names as one of s.
func (s *Schema) Adopt(from *Schema, values []float64) ([]float64, error) {
	if from == s {
		return values, nil
	}
	if from == nil {
		return nil, ErrEmptyPoint
	}
	for i, v := range values {
		if _, ok := s.index[from.Params[i].Name]; !ok && !math.IsNaN(v) {
			return nil, s.Unknown(from.Params[i].Name)
		}
	}
	return s.Build(func(_ int, f *Param) (float64, error) {
		i, ok := from.index[f.Name]
		if !ok || math.IsNaN(values[i]) {
			return 0, ErrNoValue
		}
		if !f.Unordered() && !from.Params[i].Unordered() {
			return f.FromNumber(values[i])
		}
		return f.FromAny(from.Params[i].Any(values[i]))
	})
}

// Format lists a point's active values, as in "rate=0.01 depth=3 codec=zstd".
func (s *Schema) Format(values []float64) string {
	var pairs []string
	for i, v := range values {
		if !math.IsNaN(v) {
			pairs = append(pairs, quoteIfOdd(s.Params[i].Name)+"="+quoteIfOdd(s.Params[i].Text(v)))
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

// AppendKey appends bytes that are equal for equal points, and only for them.
func AppendKey(key []byte, values []float64) []byte {
	for _, v := range values {
		if math.IsNaN(v) {
			v = math.Inf(1) // NaN has many bit patterns, and no value is infinite
		}
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
	}
	return key
}

// Cells returns a rough place for each of a point's values: the option of each unordered parameter, and the eighth
// of each other's range. It is -1 for a value that is inactive, or one of too many options to tell apart.
func (s *Schema) Cells(values []float64) (options, eighths []int8) {
	const mostOptions = 16
	for i, v := range values {
		f, cell := &s.Params[i], int8(0)
		switch {
		case math.IsNaN(v) || f.count == 1 || f.Unordered() && (f.count > mostOptions || v >= mostOptions):
			cell = -1
		case f.Unordered():
			cell = int8(v)
		default:
			cell = int8(min(max(8*f.coordinate(v), 0), 7))
		}
		if f.Unordered() {
			options = append(options, cell)
		} else {
			eighths = append(eighths, cell)
		}
	}
	return options, eighths
}
