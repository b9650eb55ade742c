package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// errUnknownUnit is wrapped by the error of a reading that may not be in the unit of the study's results.
var errUnknownUnit = errors.New("say which with -unit")

// units converts each name's readings to one unit: that of a flag, of the journal, or of its first reading.
type units struct {
	mu      sync.Mutex
	byName  map[string]string
	words   map[string]string    // the unknown word that first followed each name's number
	earlier map[string][]float64 // the sizes of results from before this run
	bare    map[string][]string  // the flags that compare each name with a number that has no unit
}

// fix gives a name the unit of a flag's quantity, unless it has one, and returns the quantity in its unit.
func (u *units) fix(name string, q reading.Quantity, flag string) (float64, error) {
	if q.Unit == "" {
		if u.bare == nil {
			u.bare = map[string][]string{}
		}
		u.bare[name] = append(u.bare[name], flag)
		return q.Value, nil
	}
	if b, ok := builtIn[name]; ok {
		return q.In(b.unit)
	}
	if u.byName == nil {
		u.byName = map[string]string{}
	}
	u.byName[name] = cmp.Or(u.byName[name], q.Unit)
	return q.In(u.byName[name])
}

// resume takes the units that a study has, and its results for the names that have none.
func (u *units) resume(o *bo.Optimizer) {
	labels, goals := labelsOf(o.Options()), goalsOf(o)
	u.byName, u.words, u.earlier = map[string]string{}, map[string]string{}, map[string][]float64{}
	maps.Copy(u.byName, labels.Units)
	note := func(name string, v float64) {
		if _, known := u.byName[name]; !known && math.Abs(v) > 0 {
			u.earlier[name] = append(u.earlier[name], math.Abs(v))
		}
	}
	for _, t := range o.Trials() {
		for i := 0; i < len(goals) && t.State == bo.Done; i++ {
			note(goals[i].Name, valuesOf(t)[i])
		}
		for i := 0; i < len(labels.Limits) && t.State == bo.Done; i++ {
			note(labels.Limits[i].Name, labels.Limits[i].Measured(t.Constraints[i]))
		}
	}
}

// convert returns a reading in its name's unit.
func (u *units) convert(ctx context.Context, name string, r reading.Reading) (float64, error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if _, known := u.byName[name]; !known && r.Quantity != (reading.Quantity{}) {
		if err := u.adopt(ctx, name, r); err != nil {
			return 0, err
		}
	}
	v, err := r.In(u.byName[name])
	if first := cmp.Or(u.words[name], r.Word); r.Word != "" && first != r.Word {
		err = fmt.Errorf("%q may be its unit, and %q followed it before", r.Word, first)
	} else if u.words != nil {
		u.words[name] = first
	}
	if err != nil {
		return 0, fmt.Errorf("cannot read %s in %#.200q: %w; print it in one kind of unit, and no other word after it", title(name), r.Line, err)
	}
	return v, nil
}

// adopt makes the unit of a name's first reading the study's.
func (u *units) adopt(ctx context.Context, name string, r reading.Reading) error {
	if u.byName == nil {
		u.byName = map[string]string{}
	}
	if r.Unit == "" {
		u.byName[name] = ""
		return nil
	}
	if sizes := u.earlier[name]; sizes != nil {
		const leeway = 10 // units of time are at least 24 times apart
		low, high := slices.Min(sizes), slices.Max(sizes)
		if size := math.Abs(r.Value); size < low/leeway || size > high*leeway {
			return fmt.Errorf("%s is %v, but the earlier results, from %s to %s, have no unit and may be in another: %w %s=UNIT",
				title(name), r.Quantity, brief(low), brief(high), errUnknownUnit, title(name))
		}
		slog.Warn("the earlier results have no unit, and are taken to have this one's", "name", title(name), "unit", r.Unit)
	}
	for _, flag := range u.bare[name] {
		slog.Warn("a number without a unit is taken to have the first reading's; to be sure, write its own", "flag", flag, "unit", r.Unit)
	}
	u.byName[name] = r.Unit
	return bo.SetUnit(ctx, name, r.Unit)
}

// title is what messages and -unit call a name. That of the last line of output is empty.
func title(name string) string { return cmp.Or(name, "value") }

// fixUnits settles the units that the flags or the journal's labels give, and puts the limits and the target in them.
func (m *measures) fixUnits(opts *bo.Options, recorded map[string]string, resumed bool) (err error) {
	u := &m.units
	u.byName = maps.Clone(recorded)
	for _, spec := range m.unitFlags {
		name, unit, _ := cutLast(spec, "=")
		if len(m.goals) == 0 && name == title("") {
			name = ""
		} else if isBuiltIn(name) || !slices.Contains(m.names(), name) {
			return fmt.Errorf("-unit %s: %q is not a goal or a limit that the command prints", spec, name)
		}
		if q, err := reading.ParseQuantity("1" + unit); err != nil || unit == "" || q.Unit != unit {
			return fmt.Errorf("-unit %s: want NAME=UNIT, such as time=ms", spec)
		} else if v, err := u.fix(name, q, ""); err != nil || v != 1 {
			return fmt.Errorf("-unit %s: the study has it in %s", spec, u.byName[name])
		}
	}
	for i := range m.limits {
		l := &m.limits[i]
		if l.Bound, err = u.fix(l.Name, reading.Quantity{Value: l.Bound, Unit: m.limitUnits[i]}, "-limit "+l.String()); err != nil {
			return fmt.Errorf("-limit on %s: %w", l.Name, err)
		}
	}
	if m.target != nil {
		name := append(goalNames(m.goals), "")[0]
		if resumed && m.target.Unit != "" && u.byName[name] == "" && !isBuiltIn(name) {
			return fmt.Errorf("-target has a unit, but the journal's results have none: %w %s=UNIT", errUnknownUnit, title(name))
		}
		opts.Target = new(float64)
		if *opts.Target, err = u.fix(name, *m.target, "-target"); err != nil {
			return fmt.Errorf("-target: %w", err)
		}
	}
	opts.Labels.Units = u.byName
	return nil
}

// parseQuantity reads a flag's number, which may have a unit.
func parseQuantity(text string) (reading.Quantity, error) {
	v, err := parseNumber(text)
	if q, unitErr := reading.ParseQuantity(text); err != nil && unitErr == nil {
		return q, nil
	}
	return reading.Quantity{Value: v}, err
}
