// Package reading finds named numbers in a program's output. Its grammar is
//
//	reading = NAME ["(" remark ")"] ("=" | ":") value
//	        | NAME value
//	        | quantity NAME
//
// with values as number.go has them. A NAME that is a unit also stands for any quantity that converts to
// it. A line that is a JSON object, or a Go benchmark's result, is read by its own format.
package reading

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Reading is what a line says of a name.
type Reading struct {
	Quantity
	Line string
	Err  error // why there is no Quantity

	// Word is a word that follows a number without a unit and ends its phrase. It may be an unknown unit.
	Word string

	// Of a reading that is found by its unit:
	byUnit    bool
	label     string // the last word before it
	converted bool   // it was printed in another unit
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

var (
	assignment = regexp.MustCompile(`^["']?(?:\s*[(\[]([^()\[\]=:]{1,20})[)\]])?\s*(?:=>|:=|[=:])\s*`)
	lastWord   = regexp.MustCompile(`^ ([\pL°]+)\.?$`)
	colour     = regexp.MustCompile("\x1b\\[[0-9;?]*[a-zA-Z]")

	errOrder = errors.New("the name stands between two numbers: print it as NAME=1.5")
)

// window bounds the bytes either side of a name that bear on its reading.
const window = 400

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_./-@", r)
}

// A line is a line of output, ready to be searched.
type line struct {
	text    string
	members map[string]string // not nil if the line is a JSON object
}

func parse(text string) line {
	if strings.Contains(text, "\x1b") {
		text = strings.TrimSpace(colour.ReplaceAllString(text, ""))
	}
	return line{text, membersOf(text)}
}

// find returns the line's last reading of a name.
func (l line) find(name string) (r Reading, ok bool) {
	defer func() { r.Line = l.text }()
	if l.members != nil {
		return l.member(name)
	}
	for end := len(l.text); ; {
		start := strings.LastIndex(l.text[:end], name)
		if start < 0 {
			return l.findUnit(name)
		}
		if r, ok = between(l.text[:start], name, l.text[start+len(name):]); ok {
			return r, true
		}
		end = start + len(name) - 1
	}
}

// between returns the reading of a name that stands between two parts of a line.
func between(before, name, after string) (Reading, bool) {
	before, after = before[max(len(before)-window, 0):], after[:min(len(after), window)]
	if last, _ := utf8.DecodeLastRuneInString(before); inName(last) {
		return Reading{}, false
	}
	if m := assignment.FindStringSubmatch(after); m != nil {
		r, ok := valueAt(after[len(m[0]):])
		if _, known := measureOf(m[1]); known && r.Unit == "" { // as in time (ms): 57
			r.Unit = m[1]
		}
		if !ok {
			r.Err = errText
		}
		return r, true
	}
	if next, _ := utf8.DecodeRuneInString(strings.TrimLeft(after, ".")); inName(next) {
		return Reading{}, false
	}
	spaced := strings.TrimLeft(after, " \t")
	following, follows := valueAt(spaced)
	follows = follows && spaced != after && spaced[0] != '['
	_, isUnit := measureOf(name)
	left := tokens(before)
	if preceded := left.endsInNumber(before); isUnit && preceded && (!follows || !alsoAWord(name)) {
		return Reading{}, false // findUnit has it
	} else if !preceded || left.counted() || follows && (left.assigned() || left.followsCounter()) {
		return following, follows
	}
	preceding := Reading{Quantity: left.last().Quantity, Err: left.last().err}
	switch namesFirst, namesLast := left.startsWithName(), tokens(after).endsWithName(); {
	case !follows || namesLast && !namesFirst:
		return preceding, true
	case namesFirst && !namesLast || errors.Is(following.Err, ErrNoValue):
		return following, true
	}
	return Reading{Err: errOrder}, true
}

// alsoAWord reports whether a unit is as likely to be a name.
func alsoAWord(unit string) bool { return len(unit) == 1 || unit == "min" }

func valueAt(text string) (r Reading, ok bool) {
	var rest string
	r.Quantity, rest, ok, r.Err = scanValue(text)
	if m := lastWord.FindStringSubmatch(rest); m != nil && r.Unit == "" {
		r.Word = strings.TrimSuffix(m[1], "s")
	}
	return r, ok
}

// findUnit returns the line's quantity in a unit: the last that is printed in it, or else the one that converts to it.
func (l line) findUnit(unit string) (found Reading, ok bool) {
	want, known := measureOf(unit)
	if !known || want.dimension == "" {
		return found, false
	}
	label := ""
	for _, t := range tokens(l.text[max(len(l.text)-10*window, 0):]) {
		if t.kind == word {
			label = t.text
		}
		if m, _ := measureOf(t.Unit); t.kind != number || m.dimension != want.dimension || ok && !found.converted && t.Unit != unit {
			continue
		}
		r := Reading{Err: t.err, byUnit: true, label: label, converted: t.Unit != unit}
		v, err := t.In(unit)
		if r.Value, r.Err = v, cmp.Or(r.Err, err); ok && r.converted {
			r.Err = fmt.Errorf("several numbers convert to %s: print the one that counts as NAME=1.5%[1]s", unit)
		}
		found, ok = r, true
	}
	return found, ok
}

// names lists the names of one word that the line has numbers for. A line of binary data has none.
func (l line) names() (names []string) {
	if l.members != nil {
		return l.memberNames()
	}
	if !utf8.ValidString(l.text) || strings.Contains(l.text, "\x00") || !strings.ContainsAny(l.text, "0123456789") {
		return nil
	}
	for _, t := range tokens(l.text[:min(len(l.text), 5*window)]) {
		name := t.text
		if t.kind == number {
			name = t.Unit
		}
		if first, _ := utf8.DecodeRuneInString(name); !unicode.IsLetter(first) && first != '_' || slices.Contains(names, name) {
			continue
		}
		if r, ok := l.find(name); ok && r.Err == nil {
			names = append(names, name)
		}
	}
	return names
}
