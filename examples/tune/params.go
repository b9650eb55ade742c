package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

const namePattern = `[\pL_][\pL\pN_.-]*`

var validName = regexp.MustCompile(`^` + namePattern + `$`)

// declarations collects the flags that describe parameters, in their order.
type declarations struct {
	params     bo.Space
	conditions []condition
	defaults   []string // NAME=VALUE
}

type condition struct {
	name, parent string
	options      []string
}

func (d *declarations) add(p bo.Param) error {
	if name := p.Info().Name; !validName.MatchString(name) {
		return fmt.Errorf("%q is not a name: use a letter or _, then letters, digits and _ . -", name)
	}
	d.params = append(d.params, p)
	return nil
}

func (d *declarations) addBool(name string) error { return d.add(bo.Bool(name)) }

func (d *declarations) addFloat(spec string) error { return addRange(d, spec, parseNumber, bo.Float) }

func (d *declarations) addInt(spec string) error { return addRange(d, spec, parseInt, bo.Int) }

// addRange declares NAME=LOW:HIGH, with an optional third part.
func addRange[T int | float64](d *declarations, spec string, parse func(string) (T, error), build func(string, T, T) bo.Param) error {
	name, value, _ := strings.Cut(spec, "=")
	parts := strings.Split(value, ":")
	if len(parts) != 2 && len(parts) != 3 {
		return errors.New("want NAME=LOW:HIGH, NAME=LOW:HIGH:log or NAME=LOW:HIGH:STEP")
	}
	low, err := parse(parts[0])
	if err != nil {
		return err
	}
	high, err := parse(parts[1])
	if err != nil {
		return err
	}
	p := build(name, low, high)
	switch {
	case len(parts) == 2:
		return d.add(p)
	case parts[2] == "log":
		return d.add(p.Log())
	}
	step, err := parse(parts[2])
	if err != nil {
		return fmt.Errorf("want log or a step after the bounds: %w", err)
	}
	return d.add(p.Step(float64(step)))
}

func parseInt(s string) (int, error) {
	v, err := strconv.Atoi(s)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%q is too large", s)
	} else if err != nil {
		return 0, fmt.Errorf("%q is not an integer", s)
	}
	return v, nil
}

func (d *declarations) addLevels(spec string) error {
	name, items, err := cutList(spec)
	if err != nil {
		return err
	}
	levels := make([]float64, len(items))
	for i, item := range items {
		if levels[i], err = parseNumber(strings.TrimSpace(item)); err != nil {
			return err
		}
	}
	return d.add(bo.Levels(name, levels...))
}

func (d *declarations) addChoice(spec string) error {
	name, options, err := cutList(spec)
	if err != nil {
		return err
	}
	return d.add(bo.Choice(name, options...))
}

func (d *declarations) addCondition(spec string) error {
	name, rest, ok := strings.Cut(spec, ":")
	if !ok {
		return errors.New("want NAME:PARENT=A,B")
	}
	parent, options, err := cutList(rest)
	if err != nil {
		return err
	}
	d.conditions = append(d.conditions, condition{name, parent, options})
	return nil
}

// cutList splits NAME=A,B,C. The list is a row of CSV, so that an item in double
// quotes can hold a comma.
func cutList(spec string) (name string, items []string, err error) {
	name, list, _ := strings.Cut(spec, "=")
	r := csv.NewReader(strings.NewReader(list))
	r.TrimLeadingSpace = true
	rows, err := r.ReadAll()
	if err != nil {
		return "", nil, fmt.Errorf("the list is not a row of CSV: %w", err)
	}
	if len(rows) != 1 {
		return "", nil, errors.New("want = and then a list with commas, on one line")
	}
	return name, rows[0], nil
}

// withDefault reads a value as the parameter's kind demands.
func withDefault(p bo.Param, text string) (bo.Param, error) {
	switch p.Info().Kind {
	case bo.KindChoice:
		return p.Default(text), nil
	case bo.KindBool:
		v, err := strconv.ParseBool(text)
		if err != nil {
			return p, fmt.Errorf("%q is not true or false", text)
		}
		return p.Default(v), nil
	}
	v, err := parseNumber(text)
	return p.Default(v), err
}

// space applies the conditions and the defaults, and has package bo check the whole.
func (d *declarations) space() (bo.Space, error) {
	if len(d.params) == 0 {
		return nil, errors.New("nothing to tune: declare a parameter with -float, -int, -levels, -choice or -bool")
	}
	space := slices.Clone(d.params)
	find := func(name string) int {
		return slices.IndexFunc(space, func(p bo.Param) bool { return p.Info().Name == name })
	}
	for _, c := range d.conditions {
		i := find(c.name)
		if i < 0 {
			return nil, fmt.Errorf("-when names %q, which is not a parameter", c.name)
		}
		space[i] = space[i].When(c.parent, c.options...)
	}
	given := map[string]bool{}
	for _, spec := range d.defaults {
		name, text, ok := strings.Cut(spec, "=")
		i := find(name)
		var err error
		switch {
		case !ok:
			err = errors.New("want NAME=VALUE")
		case i < 0:
			err = fmt.Errorf("%q is not a parameter", name)
		case given[name]:
			err = fmt.Errorf("%s has a default already", name)
		default:
			given[name] = true
			space[i], err = withDefault(space[i], text)
		}
		if err != nil {
			return nil, fmt.Errorf("-default %s: %w", spec, err)
		}
	}
	o, err := bo.New(space, bo.Options{})
	if err != nil {
		return nil, err
	}
	return space, o.Close()
}
