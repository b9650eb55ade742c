package table

import (
	"strings"
	"unicode"
)

// Loosen returns a title or an option without letter case, with its accents in one form, and with one
// underscore for each run of spaces, hyphens and underscores within it.
func Loosen(text string) string {
	text = strings.ToLower(Decompose(Trim(text)))
	gap := func(r rune) bool { return unicode.IsSpace(r) || r == '_' || r == '-' }
	inner := strings.TrimFunc(text, gap)
	if inner == "" {
		return text
	}
	return strings.Replace(text, inner, strings.Join(strings.FieldsFunc(inner, gap), "_"), 1)
}

// spellings are the forms in which texts are compared, strictest first.
var spellings = [...]func(string) string{func(text string) string { return text }, Decompose, Loosen}

// A Matcher finds a cell's text in a list: exactly if it can, and else loosely. Its zero value finds
// nothing.
type Matcher struct {
	index [len(spellings)]map[string]int // -1 where several texts are spelled alike
}

// NewMatcher returns a matcher for different texts.
func NewMatcher(texts []string) Matcher {
	var m Matcher
	for k, spell := range spellings {
		m.index[k] = make(map[string]int, len(texts))
		for i, text := range texts {
			key := spell(text)
			if _, clash := m.index[k][key]; clash {
				i = -1
			}
			m.index[k][key] = i
		}
	}
	return m
}

// Find returns the position of the one text that the cell stands for.
func (m Matcher) Find(cell string) (int, bool) {
	trimmed := Trim(cell)
	for _, text := range [...]string{Unguard(cell), cell, Unguard(trimmed), trimmed} {
		if i, ok := m.index[0][text]; ok {
			return i, true
		}
	}
	for k := 1; k < len(spellings); k++ {
		if i, ok := m.index[k][spellings[k](Unguard(trimmed))]; ok {
			return i, i >= 0
		}
	}
	return 0, false
}
