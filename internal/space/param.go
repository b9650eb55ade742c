package space

import (
	"fmt"
	"math"
	"strconv"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Param is a checked Spec.
type Param struct {
	Spec
	scale
	fallback float64 // the value of Default

	parent int    // the param that switches it on, or -1
	under  []bool // by the parent's option: whether this param is active

	// labels holds the options of a Choice or a Bool, followed by any that only the journal
	// still knows. option is its inverse.
	labels []string
	option map[string]int
}

func newParam(p Spec) Param {
	f := Param{Spec: p, scale: newScale(p), parent: -1}
	if f.Unordered() {
		labels := f.Options
		if f.Kind == Bool {
			labels = []string{"false", "true"}
		}
		f.option = make(map[string]int, len(labels))
		for _, label := range labels {
			f.addLabel(label)
		}
	}
	return f
}

// Unordered reports whether f is a Choice or a Bool.
func (f *Param) Unordered() bool { return f.Kind == Choice || f.Kind == Bool }

// Conditional reports whether f is inactive at some points.
func (f *Param) Conditional() bool { return f.parent >= 0 }

// Active reports whether f is active, given the values of the params before it.
func (f *Param) Active(values []float64) bool {
	return f.parent < 0 || f.activeUnder(values[f.parent])
}

func (f *Param) activeUnder(option float64) bool {
	return option < float64(len(f.under)) && f.under[int(option)] // NaN, an inactive parent, fails the comparison
}

// checkInside says why a value is not one that f takes.
func (f *Param) checkInside(v float64) error {
	switch {
	case f.contains(v):
		return nil
	case f.Unordered():
		return fmt.Errorf("%.100q is no longer an option", f.Text(v))
	case f.Kind == Levels:
		return fmt.Errorf("%s is not one of the levels", f.Text(v))
	case v < f.Low || v > f.High:
		return fmt.Errorf("%s is outside the bounds %s and %s", f.Text(v), f.Text(f.Low), f.Text(f.High))
	}
	return fmt.Errorf("%s is not on the steps of %s from %s", f.Text(v), f.Text(f.step), f.Text(f.Low))
}

func (f *Param) addLabel(label string) {
	f.option[label] = len(f.labels)
	f.labels = append(f.labels, label)
}

// Labels returns the options of a Choice or a Bool, by value. The caller must not change them.
func (f *Param) Labels() []string { return f.labels }

// Recall is like FromOption for a recorded option. One that f has lost gets a value past the
// others, which keeps its points in the history and out of the search. Recall changes f, so it
// must not be called once the schema is shared.
func (f *Param) Recall(label string) (float64, error) {
	if _, ok := f.option[label]; !ok {
		if err := checkText("an option", label); err != nil {
			return 0, err
		}
		f.addLabel(label)
	}
	return f.FromOption(label)
}

// FromOption returns the value of an option.
func (f *Param) FromOption(label string) (float64, error) {
	i, ok := f.option[label]
	if !ok {
		return 0, fmt.Errorf("%.100q is not one of the options %s", label, QuoteList(f.labels[:f.count], 20))
	}
	return float64(i), nil
}

// FromNumber checks a number from outside, and removes its rounding error if f is discrete.
func (f *Param) FromNumber(v float64) (float64, error) {
	switch {
	case !floats.Finite(v):
		return 0, fmt.Errorf("%v is not finite", v)
	case f.Kind == Float || f.Kind == Levels:
		return unsigned(f.tidy(v)), nil
	case v != math.Trunc(v):
		return 0, fmt.Errorf("%v is not an integer", v)
	case math.Abs(v) > MaxWhole || math.Abs(v) > math.MaxInt && !f.Duration:
		return 0, fmt.Errorf("%v passes the limit for integers, ±%g", v, min(MaxWhole, math.MaxInt))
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

// FromBool returns the value of a Bool.
func FromBool(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// Text returns a value as the user would write it.
func (f *Param) Text(v float64) string {
	if f.Unordered() {
		return f.labels[int(v)]
	}
	return f.number(v)
}

// FormatNumber gives the shortest text that reads back as v. Integers have no exponent.
func FormatNumber(v float64) string {
	if size := math.Abs(v); size >= 1 && size <= MaxWhole {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
