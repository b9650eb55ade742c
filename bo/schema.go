package bo

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A schema is a checked Space. It lays a point out as one float64 per parameter: the number
// itself, the index of an option, 0 or 1 for a Bool, and NaN where the parameter is inactive.
type schema struct {
	space  Space
	fields []field
	index  map[string]int // of fields, by name
	dims   int            // axes of the unit cube
}

// A field is a checked Param.
type field struct {
	ParamInfo
	scale
	axis   int    // its coordinate in the cube, or -1 for a constant
	parent int    // the field that switches it on, or -1
	under  []bool // by the parent's option: whether this field is active

	// labels holds the options of a Choice or a Bool, followed by any that only the journal
	// still knows. option is its inverse.
	labels []string
	option map[string]int
}

var errNoValue = errors.New("it has no value")

func newSchema(space Space) (*schema, error) {
	if len(space) == 0 {
		return nil, errors.New("the space is empty: it needs at least one parameter")
	}
	if len(space) > maxParams {
		return nil, fmt.Errorf("%d parameters pass the limit of %d", len(space), maxParams)
	}
	s := &schema{space: slices.Clone(space), index: make(map[string]int, len(space))}
	for i, p := range space {
		if p.info.Name == "" {
			return nil, fmt.Errorf("the parameter at index %d has no name", i)
		}
		if err := s.addField(p); err != nil {
			return nil, paramError(p.info.Name, err)
		}
	}
	return s, nil
}

func paramError(name string, err error) error { return fmt.Errorf("parameter %.100q: %w", name, err) }

func (s *schema) addField(p Param) error {
	if err := p.check(); err != nil {
		return err
	}
	if _, ok := s.index[p.info.Name]; ok {
		return errors.New("the name is repeated")
	}
	f := field{ParamInfo: p.info, scale: newScale(p.info), axis: -1, parent: -1}
	if f.unordered() {
		labels := f.Options
		if f.Kind == KindBool {
			labels = []string{"false", "true"}
		}
		f.option = make(map[string]int, len(labels))
		for _, label := range labels {
			f.addLabel(label)
		}
	}
	if p.whens > 0 {
		if err := s.link(&f); err != nil {
			return err
		}
	}
	if f.count != 1 {
		f.axis = s.dims
		s.dims++
	}
	s.index[f.Name] = len(s.fields)
	s.fields = append(s.fields, f)
	return nil
}

// link resolves a When against the fields before f.
func (s *schema) link(f *field) error {
	i, ok := s.index[f.Parent]
	if !ok {
		return fmt.Errorf("its When names %q, which is not an earlier parameter", f.Parent)
	}
	parent := &s.fields[i]
	if !parent.unordered() {
		return fmt.Errorf("its When names %q, whose kind is %v, not choice or bool", f.Parent, parent.Kind)
	}
	if len(f.ParentOptions) == 0 {
		return fmt.Errorf("its When lists no option of %q", f.Parent)
	}
	f.parent, f.under = i, make([]bool, len(parent.labels))
	for _, label := range f.ParentOptions {
		j, err := parent.fromOption(label)
		if err != nil {
			return fmt.Errorf("its When on %q: %w", f.Parent, err)
		}
		f.under[int(j)] = true
	}
	return nil
}

func (s *schema) unknown(name string) string {
	names := make([]string, len(s.fields))
	for i := range s.fields {
		names[i] = s.fields[i].Name
	}
	return fmt.Sprintf("unknown parameter %q; the space has %s", name, quoteList(names, maxParams))
}

// quoteList lists the first few of the texts.
func quoteList(texts []string, few int) string {
	var quoted []string
	for _, t := range texts[:min(few, len(texts))] {
		quoted = append(quoted, strconv.Quote(t))
	}
	if len(texts) > few {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(texts)-few))
	}
	return strings.Join(quoted, ", ")
}

// build makes a point, calling get for each field that the earlier values leave active.
func (s *schema) build(get func(i int, f *field) (float64, error)) (Point, error) {
	values := make([]float64, len(s.fields))
	for i := range s.fields {
		f := &s.fields[i]
		values[i] = math.NaN()
		if f.active(values) {
			var err error
			if values[i], err = get(i, f); err != nil {
				return Point{}, paramError(f.Name, err)
			}
		}
	}
	return Point{s, values}, nil
}

// adopt returns p as a point of s. It may come from any space with the same names.
func (s *schema) adopt(p Point) (Point, error) {
	if p.schema == s {
		return p, nil
	}
	if p.schema == nil {
		return Point{}, errors.New("the point is empty: make one with Space.Point")
	}
	for i := range p.schema.fields {
		name := p.schema.fields[i].Name
		if _, ok := s.index[name]; !ok && p.has(i) {
			return Point{}, errors.New(s.unknown(name))
		}
	}
	return s.build(func(_ int, f *field) (float64, error) {
		i, ok := p.schema.index[f.Name]
		if !ok || !p.has(i) {
			return 0, errNoValue
		}
		if !f.unordered() && !p.schema.fields[i].unordered() {
			return f.fromNumber(p.values[i])
		}
		return f.fromAny(p.value(i))
	})
}

// contains reports whether every active value is one that its parameter takes.
func (s *schema) contains(values []float64) bool {
	for i, v := range values {
		if !math.IsNaN(v) && !s.fields[i].contains(v) {
			return false
		}
	}
	return true
}

func (f *field) unordered() bool { return f.Kind == KindChoice || f.Kind == KindBool }

// active reports whether f is active, given the values of the fields before it.
func (f *field) active(values []float64) bool {
	if f.parent < 0 {
		return true
	}
	v := values[f.parent]
	return v < float64(len(f.under)) && f.under[int(v)] // NaN, an inactive parent, fails the comparison
}

func (f *field) addLabel(label string) {
	f.option[label] = len(f.labels)
	f.labels = append(f.labels, label)
}

func (f *field) fromOption(label string) (float64, error) {
	i, ok := f.option[label]
	if !ok {
		return 0, fmt.Errorf("%.100q is not one of the options %s", label, quoteList(f.labels[:f.count], 20))
	}
	return float64(i), nil
}

// fromNumber checks a number from outside, and removes its rounding error if f is discrete.
func (f *field) fromNumber(v float64) (float64, error) {
	switch {
	case !finite(v):
		return 0, fmt.Errorf("%v is not finite", v)
	case f.Kind == KindFloat || f.Kind == KindLevels:
		return unsigned(f.tidy(v)), nil
	case v != math.Trunc(v):
		return 0, fmt.Errorf("%v is not an integer", v)
	case math.Abs(v) > min(maxWhole, math.MaxInt):
		return 0, fmt.Errorf("%v passes the limit for integers, ±%g", v, min(maxWhole, math.MaxInt))
	}
	return unsigned(v), nil
}

// unsigned turns -0 into 0, so that equal values have equal bits.
func unsigned(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

func fromBool(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
