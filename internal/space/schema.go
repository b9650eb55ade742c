package space

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Schema is a checked list of parameters. It lays a point out as one float64 per parameter: the
// number itself, the index of an option, 0 or 1 for a Bool, and NaN where the parameter is inactive.
type Schema struct {
	Params []Param
	index  map[string]int // of Params, by name
}

// ErrNoValue says that a point lacks an active parameter.
var ErrNoValue = errors.New("it has no value")

// NewSchema checks the parameters. Its errors name the one at fault.
func NewSchema(specs []Spec) (*Schema, error) {
	if len(specs) == 0 {
		return nil, errors.New("the space is empty: it needs at least one parameter")
	}
	if len(specs) > maxParams {
		return nil, fmt.Errorf("%d parameters pass the limit of %d", len(specs), maxParams)
	}
	s := &Schema{index: make(map[string]int, len(specs))}
	for i, p := range specs {
		if p.Name == "" {
			return nil, fmt.Errorf("the parameter at index %d has no name", i)
		}
		if err := s.add(p); err != nil {
			return nil, ParamError(p.Name, err)
		}
	}
	return s, nil
}

// ParamError puts a parameter's name before an error.
func ParamError(name string, err error) error { return fmt.Errorf("parameter %.100q: %w", name, err) }

func (s *Schema) add(p Spec) error {
	if err := p.check(); err != nil {
		return err
	}
	if _, ok := s.index[p.Name]; ok {
		return errors.New("the name is repeated")
	}
	f, err := p.alone()
	if err != nil {
		return fmt.Errorf("its Default: %w", err)
	}
	if p.Whens > 0 {
		if err := s.link(&f); err != nil {
			return err
		}
	}
	s.index[f.Name] = len(s.Params)
	s.Params = append(s.Params, f)
	return nil
}

// link resolves a When against the params before f.
func (s *Schema) link(f *Param) error {
	i, ok := s.index[f.Parent]
	if !ok {
		return fmt.Errorf("its When names %q, which is not an earlier parameter", f.Parent)
	}
	parent := &s.Params[i]
	if !parent.Unordered() {
		return fmt.Errorf("its When names %q, whose kind is %v, not choice or bool", f.Parent, parent.Kind)
	}
	if len(f.ParentOptions) == 0 {
		return fmt.Errorf("its When lists no option of %q", f.Parent)
	}
	f.parent, f.under = i, make([]bool, len(parent.labels))
	for _, label := range f.ParentOptions {
		j, err := parent.FromOption(label)
		if err != nil {
			return fmt.Errorf("its When on %q: %w", f.Parent, err)
		}
		f.under[int(j)] = true
	}
	return nil
}

// Specs is the inverse of NewSchema.
func (s *Schema) Specs() []Spec {
	specs := make([]Spec, len(s.Params))
	for i := range specs {
		specs[i] = s.Params[i].Spec
	}
	return specs
}

// Index returns the position of the named parameter.
func (s *Schema) Index(name string) (int, bool) {
	i, ok := s.index[name]
	return i, ok
}

// Unknown returns the error for a name that is not in the schema.
func (s *Schema) Unknown(name string) error {
	names := make([]string, len(s.Params))
	for i := range s.Params {
		names[i] = s.Params[i].Name
	}
	return fmt.Errorf("unknown parameter %q; the space has %s", name, QuoteList(names, maxParams))
}

// QuoteList lists the first few of the texts.
func QuoteList(texts []string, few int) string {
	var quoted []string
	for _, t := range texts[:min(few, len(texts))] {
		quoted = append(quoted, strconv.Quote(t))
	}
	if len(texts) > few {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(texts)-few))
	}
	return strings.Join(quoted, ", ")
}

// Build makes a point, calling get for each parameter that the earlier values leave active.
// Where get returns ErrNoValue, a parameter that has a default takes it.
func (s *Schema) Build(get func(i int, f *Param) (float64, error)) ([]float64, error) {
	values := make([]float64, len(s.Params))
	for i := range s.Params {
		f := &s.Params[i]
		values[i] = math.NaN()
		if f.Active(values) {
			var err error
			if values[i], err = get(i, f); err == ErrNoValue && f.Defaulted {
				values[i] = f.fallback
			} else if err != nil {
				return nil, ParamError(f.Name, err)
			}
		}
	}
	return values, nil
}

// UnderLostOption reports whether f depends on a choice whose value is no longer an option. There
// is then no telling whether f was active.
func (s *Schema) UnderLostOption(f *Param, values []float64) bool {
	for ; f.parent >= 0; f = &s.Params[f.parent] {
		if values[f.parent] >= float64(len(f.under)) {
			return true
		}
	}
	return false
}

// checkInside names the first active value that its parameter does not take.
func (s *Schema) checkInside(values []float64) error {
	for i, v := range values {
		if f := &s.Params[i]; !math.IsNaN(v) && !f.contains(v) {
			return ParamError(f.Name, f.checkInside(v))
		}
	}
	return nil
}

// CheckActive names the first parameter that is active but has no value, or is inactive but has one.
func (s *Schema) CheckActive(values []float64) error {
	for i, v := range values {
		switch f := &s.Params[i]; {
		case f.Active(values) != math.IsNaN(v):
		case math.IsNaN(v):
			return ParamError(f.Name, ErrNoValue)
		case !s.UnderLostOption(f, values):
			return ParamError(f.Name, errors.New("it is inactive, but has a value"))
		}
	}
	return nil
}

// Contains reports whether every active value is one that its parameter takes.
func (s *Schema) Contains(values []float64) bool {
	for i, v := range values {
		if !math.IsNaN(v) && !s.Params[i].contains(v) {
			return false
		}
	}
	return true
}
