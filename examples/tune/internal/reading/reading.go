// Package reading finds named numbers in lines of a program's output.
package reading

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Reading is a number as a program printed it, with whatever is joined to it,
// such as "0.25", "nan" or "12ms".
type Reading string

const numberPattern = `[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|(?i:nan|inf(?:inity)?)\b)`

var (
	number = regexp.MustCompile(`^` + numberPattern)
	// A number must not be taken from the start of 1,234 or 12:30 or 1m30s.
	assigned = regexp.MustCompile(`^["']?\s*[=:]\s*["']?(` + numberPattern + `(?:[\pL\d%]|[.,:_]\d)*)`)
	unitOnly = regexp.MustCompile(`^[\pL%]*$`)
	colour   = regexp.MustCompile("\x1b\\[[0-9;?]*[a-zA-Z]")
)

// Number returns the reading's value, and the unit that is joined to it, if any.
func (r Reading) Number() (value float64, unit string, err error) {
	digits := number.FindString(string(r))
	unit = string(r[len(digits):])
	value, err = strconv.ParseFloat(digits, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) || !unitOnly.MatchString(unit) {
		return 0, "", fmt.Errorf("%#.40q is not a finite number", string(r))
	}
	return value, unit, nil
}

// A Line is a line of output, ready to be searched.
type Line struct {
	text    string
	members map[string]Reading // not nil if the line is a JSON object
}

// Parse prepares a line.
func Parse(text string) Line {
	if strings.Contains(text, "\x1b") {
		text = strings.TrimSpace(colour.ReplaceAllString(text, ""))
	}
	l := Line{text: text}
	if strings.HasPrefix(text, "{") && json.Valid([]byte(text)) {
		l.members = map[string]Reading{}
		l.addMembers("", []byte(text))
	}
	return l
}

// addMembers takes the numbers of an object. Those of inner objects get names such as "val.loss".
func (l Line) addMembers(prefix string, object []byte) {
	const maxDepth = 8
	var members map[string]json.RawMessage
	_ = json.Unmarshal(object, &members) // it is known to be valid
	for _, name := range slices.Sorted(maps.Keys(members)) {
		switch value := members[name]; {
		case value[0] == '{' && strings.Count(prefix, ".") < maxDepth:
			l.addMembers(prefix+name+".", value)
		case number.Match(value), value[0] == '"' && number.Match(value[1:]):
			l.members[prefix+name] = Reading(strings.Trim(string(value), `"`))
		}
	}
}

// Find returns the line's last reading of a name: NAME=1.5, NAME: 1.5, 1.5 NAME,
// or a member if the line is a JSON object.
func (l Line) Find(name string) (Reading, bool) {
	if l.members != nil {
		r, ok := l.members[name]
		return r, ok
	}
	for end := len(l.text); ; {
		start := strings.LastIndex(l.text[:end], name)
		if start < 0 {
			return "", false
		}
		if r, ok := between(l.text[:start], l.text[start+len(name):]); ok {
			return r, true
		}
		end = start + len(name) - 1
	}
}

// between returns the reading of a name that stands between two parts of a line.
func between(before, after string) (Reading, bool) {
	if last, _ := utf8.DecodeLastRuneInString(before); inName(last) {
		return "", false
	}
	if m := assigned.FindStringSubmatch(after); m != nil {
		return Reading(m[1]), true
	}
	next, _ := utf8.DecodeRuneInString(strings.TrimLeft(after, "."))
	rest := strings.TrimLeft(after, " \t")
	if inName(next) || strings.HasPrefix(rest, "=") || strings.HasPrefix(rest, ":") || endsInNumber(after) {
		return "", false
	}
	trimmed := strings.TrimRight(before, " \t")
	word := trimmed[strings.LastIndexAny(trimmed, " \t=([")+1:]
	if trimmed == before || !number.MatchString(word) || !isNumber(word) && !unicode.IsDigit(rune(word[len(word)-1])) {
		return "", false
	}
	return Reading(word), true
}

// endsInNumber reports whether text goes on "number word number word", and stops
// at a number. Then names come before their numbers, as in "epoch 3 loss 0.5",
// where the loss is not 3.
func endsInNumber(text string) bool {
	if strings.TrimLeft(text, " \t") == text {
		return false
	}
	wantNumber := true
	for word := range strings.FieldsSeq(text) {
		bare := strings.TrimRight(word, ",;")
		if isNumber(bare) != wantNumber {
			return false
		}
		if wantNumber = !wantNumber; bare != word {
			break
		}
	}
	return !wantNumber
}

func isNumber(word string) bool { return word != "" && number.FindString(word) == word }

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_./-@", r)
}

// Names lists the names of one word that the line has readings of. A line of
// binary data has none.
func (l Line) Names() []string {
	const maxWords = 200
	if l.members != nil {
		return slices.Sorted(maps.Keys(l.members))
	}
	if !utf8.ValidString(l.text) || strings.Contains(l.text, "\x00") || !strings.ContainsAny(l.text, "0123456789=:") {
		return nil
	}
	var names []string
	for rest, n := l.text, 0; n < maxWords; n++ {
		start := strings.IndexFunc(rest, inName)
		if start < 0 {
			break
		}
		before := l.text[:len(l.text)-len(rest)+start]
		rest = strings.TrimLeftFunc(rest[start:], inName)
		word := strings.TrimRight(l.text[len(before):len(l.text)-len(rest)], ".")
		if first, _ := utf8.DecodeRuneInString(word); !unicode.IsLetter(first) && first != '_' {
			continue
		}
		if _, ok := between(before, l.text[len(before)+len(word):]); ok {
			names = append(names, word)
		}
	}
	return names
}
