package main

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/search/tuning"
)

// field returns the constant of a name such as "Margin".
func field(c *tuning.Constants, name string) (*float64, error) {
	v := reflect.ValueOf(c).Elem().FieldByName(name)
	if v.Kind() != reflect.Float64 {
		return nil, fmt.Errorf("no constant is named %q", name)
	}
	return v.Addr().Interface().(*float64), nil
}

// assign takes settings of the form Name=value.
func assign(c *tuning.Constants, settings []string) error {
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		constant, err := field(c, name)
		if err != nil {
			return err
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !(value >= 0) {
			return fmt.Errorf("%s is set to %q; want a number that is not negative", name, text)
		}
		*constant = value
	}
	return nil
}

// A factor is a constant that an experiment varies.
type factor struct {
	name string
	step float64
}

func parseFactors(specs []string) (factors []factor, err error) {
	for _, spec := range specs {
		name, text, given := strings.Cut(spec, ":")
		f := factor{name, 0.5}
		if _, err := field(new(tuning.Constants), name); err != nil {
			return nil, err
		}
		if given {
			if f.step, err = strconv.ParseFloat(text, 64); err != nil || !(f.step > 0 && f.step < 10) {
				return nil, fmt.Errorf("the step of %s is %q; want a number between 0 and 10", name, text)
			}
		}
		factors = append(factors, f)
	}
	return factors, nil
}

// in returns the factor's constant.
func (f factor) in(c *tuning.Constants) *float64 {
	constant, _ := field(c, f.name) // parseFactors has checked it
	return constant
}
