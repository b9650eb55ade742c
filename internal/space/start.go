package space

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Start is the point that the parameters' defaults make.
type Start struct {
	// Values keeps the rules. A parameter without a default is as near the middle of its range as
	// they allow. It is nil if there is no default, or if no such point was found.
	Values []float64

	// Whole says that the defaults alone make the point.
	Whole bool
}

// Is reports whether a point is the Start, and that is Whole.
func (s *Start) Is(values []float64) bool { return s.Whole && floats.Equal(values, s.Values) }

// DefaultValue returns the value of f's default, if it has one.
func (f *Param) DefaultValue() (v float64, ok bool) { return f.fallback, f.Defaulted }

func (s *Space) findStart() (Start, error) {
	if !slices.ContainsFunc(s.Params, func(f Param) bool { return f.Defaulted }) {
		return Start{}, nil
	}
	pinned, whole, solved := s.pinDefaults(), true, false
	values, _ := s.Build(func(i int, f *Param) (float64, error) {
		switch {
		case pinned.Params[i].count == 1:
			return pinned.Params[i].low, nil
		case pinned.plane.determines(i):
			solved = true
		default:
			whole = false
		}
		if f.Unordered() {
			return s.optionWithDefaults(i), nil
		}
		if f.roundable() {
			return f.short(f.decode(0.5), 1e-4), nil
		}
		return f.decode(0.5), nil
	})
	if whole {
		pinned.plane.solve(values)
	}
	barred, err := s.Bars(values)
	switch {
	case err != nil || !barred:
	case whole && !(solved && s.pool != nil): // a row may differ from the solution in its last digit
		err = fmt.Errorf("the point that Default gives, %.500q, cannot be tried: %w", s.Format(values), s.WhyBarred(values))
	default:
		values, err = s.complete(values, pinned)
	}
	return Start{values, whole && values != nil}, err
}

// optionWithDefaults returns the first option of choice i that switches on the most defaults.
func (s *Schema) optionWithDefaults(i int) float64 {
	defaults := make([]int, s.Params[i].count)
	for j := i + 1; j < len(s.Params); j++ {
		f := &s.Params[j]
		if !f.Defaulted {
			continue
		}
		for f.parent > i {
			f = &s.Params[f.parent]
		}
		for option, active := range f.under {
			if active && f.parent == i {
				defaults[option]++
			}
		}
	}
	return float64(slices.Index(defaults, slices.Max(defaults)))
}

// hasDefaults reports whether every active parameter that has a default is at it.
func (s *Schema) hasDefaults(values []float64) bool {
	for i, v := range values {
		if f := &s.Params[i]; f.Defaulted && !math.IsNaN(v) && v != f.fallback {
			return false
		}
	}
	return true
}

// complete returns an admitted point near the barred one that has its defaults, or nil.
func (s *Space) complete(barred []float64, pinned *Space) (nearest []float64, err error) {
	least := math.Inf(1)
	consider := func(values []float64) {
		distance := 0.0
		for i, v := range values {
			f := &s.Params[i]
			switch {
			case f.count == 1 || floats.Same(v, barred[i]):
			case f.Unordered() || math.IsNaN(v+barred[i]):
				distance++
			default:
				distance += math.Pow(f.encode(v)-f.encode(barred[i]), 2)
			}
		}
		if distance < least && s.hasDefaults(values) {
			nearest, least = slices.Clone(values), distance
		}
	}
	if s.pool != nil {
		for _, row := range s.pool.rows {
			consider(row)
		}
		return nearest, nil
	}
	const draws = 256
	d, rng := NewDomain(pinned), rand.New(rand.NewPCG(0, 0))
	x, values := make([]float64, pinned.dims), slices.Clone(barred)
	// A repair may turn a switch, and knows nothing of the parameters that depend on it.
	if d.repair.run(values, -1) && s.CheckActive(values) == nil && d.AdmitsValues(values) {
		return values, nil
	}
	for range draws {
		if d.Sample(x, rng) {
			pinned.Decode(values, x)
			consider(values)
		}
	}
	return nearest, d.Err
}

// pinDefaults returns the space in which every parameter that has a default is a constant.
func (s *Space) pinDefaults() *Space {
	schema := &Schema{Params: slices.Clone(s.Params), index: s.index}
	for i := range schema.Params {
		if f := &schema.Params[i]; f.Defaulted {
			f.scale = tableScale([]float64{f.fallback})
		}
	}
	pinned := &Space{Schema: schema, linear: s.linear, allowed: s.allowed, plane: newPlane(schema, s.linear)}
	pinned.assignAxes()
	return pinned
}

// Defaults returns the coordinates of the Start, with NaN for a parameter that has no default there,
// or nil if there is no Start.
func (s *Space) Defaults() []float64 {
	x := make([]float64, s.dims)
	if s.Start.Values == nil || s.Encode(x, s.Start.Values) != nil {
		return nil
	}
	for i, axis := range s.axis {
		if axis >= 0 && (!s.Params[i].Defaulted || math.IsNaN(s.Start.Values[i])) {
			x[axis] = math.NaN()
		}
	}
	return x
}

// CheckedDefault returns the default as [Param.Any] would, or nil if there is none or p has a mistake.
func (p *Spec) CheckedDefault() any {
	if !p.Defaulted || p.check() != nil {
		return nil
	}
	f, err := p.alone()
	if err != nil {
		return nil
	}
	return f.Any(f.fallback)
}

// alone returns a checked Spec as a Param that has no parent, or says what is wrong with its default.
func (p *Spec) alone() (f Param, err error) {
	if f = newParam(*p); !p.Defaulted {
		return f, nil
	}
	if f.fallback, err = f.FromAny(f.Default); err == nil {
		err = f.checkInside(f.fallback)
	}
	return f, err
}
