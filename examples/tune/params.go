package main

import (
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

func (d *declarations) empty() bool { return len(d.params)+len(d.conditions)+len(d.defaults) == 0 }

func (d *declarations) addBool(name string) error { return d.add(bo.Bool(name)) }

// declare returns the function that takes a flag's NAME=VALUES.
func (d *declarations) declare(kind bo.Kind) func(string) error {
	return func(spec string) error {
		p, err := parseParam(kind, spec)
		if err != nil {
			return err
		}
		return d.add(p)
	}
}

func parseParam(kind bo.Kind, spec string) (bo.Param, error) {
	name, values, ok := strings.Cut(spec, "=")
	switch {
	case ok:
		return bo.ParseParam(name, kind, values)
	case kind == bo.KindFloat || kind == bo.KindInt:
		return bo.Param{}, errors.New("want NAME=LOW:HIGH, NAME=LOW:HIGH:log or NAME=LOW:HIGH:STEP")
	}
	return bo.Param{}, errors.New("want = and then a list with commas")
}

func (d *declarations) addCondition(spec string) error {
	name, rest, ok := strings.Cut(spec, ":")
	if !ok {
		return errors.New("want NAME:PARENT=A,B")
	}
	parent, err := parseParam(bo.KindChoice, rest)
	if err != nil {
		return err
	}
	d.conditions = append(d.conditions, condition{name, parent.Info().Name, parent.Info().Options})
	return nil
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
	if n, intErr := strconv.ParseInt(text, 0, 64); err != nil && intErr == nil { // such as 0x10
		v, err = float64(n), nil
	}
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
