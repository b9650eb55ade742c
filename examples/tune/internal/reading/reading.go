// Package reading finds named numbers in a program's output. It gathers every candidate for a name, and
// gives a number only if they leave one. The grammar of a candidate is
//
//	NAME ["(" remark ")"] ("=" | ":") value
//	NAME value
//	quantity NAME
//
// with values as number.go has them. A NAME that is a unit also stands for any quantity that converts to
// it. JSON and a Go benchmark's result are read by their own formats, and anything else by the user's pattern.
package reading

import (
	"cmp"
	"fmt"
	"strings"
)

// A Reading is what the output says of a name.
type Reading struct {
	Quantity
	Line string
	Err  error // why there is no Quantity

	// Word is a word that follows a number without a unit and ends its phrase. It may be an unknown unit.
	Word string

	byUnit bool // the name is its unit
}

// UnitOf returns the unit of a name's reading, to show: its own, or the name if that is the unit.
func (r Reading) UnitOf(name string) string {
	if r.byUnit {
		return name[strings.LastIndexByte(name, ' ')+1:]
	}
	return cmp.Or(r.Unit, r.Word, "none")
}

// Explain returns the reading's error with its line, or nil.
func (r Reading) Explain(name string) error {
	if r.Err == nil {
		return nil
	}
	return fmt.Errorf("cannot read %s in %#.200q: %w", name, r.Line, r.Err)
}
