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
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// A Reading is what the output says of a name.
type Reading struct {
	Quantity
	Line string
	Err  error  // why there is no Quantity
	Word string // may be the unit of a bare number: the word that ends its phrase, or the unit that named it
}

// Explain returns the reading's error with its line, or nil.
func (r Reading) Explain(name string) error {
	if r.Err == nil {
		return nil
	}
	return fmt.Errorf("cannot read %s in %#.200q: %w", name, r.Line, r.Err)
}

// A Log keeps the candidates of some names, in memory that does not grow with the output.
type Log struct {
	searches map[string]*search
	found    map[string]Reading // in the latest line, or the latest JSON object
	json     jsonReader
	bench    benchmarkReader
	sample
}

// A search is that for one name.
type search struct {
	pattern    *regexp.Regexp
	repeats    repeats
	candidates []candidate
}

// NewLog returns a log of the names, none of which may be empty. The number of a name that has a pattern
// is the first group of the last line that matches it.
func NewLog(wanted []string, patterns map[string]*regexp.Regexp) *Log {
	g := &Log{searches: map[string]*search{}, found: map[string]Reading{}}
	for _, name := range wanted {
		g.searches[name] = &search{pattern: patterns[name]}
	}
	return g
}

// escape matches a terminal's control sequence.
var escape = regexp.MustCompile("\x1b(?:\\[[0-?]*[ -/]*[@-~]|\\][^\x07\x1b]*(?:\x07|\x1b\\\\)|[ -/]*[0-~])")

// Add takes the next line, and returns the wanted readings that it changes. They are valid until the next call.
// Those in an indented JSON object come together, with its last line.
func (g *Log) Add(line string) map[string]Reading {
	if strings.Contains(line, "\x1b") {
		line = strings.TrimSpace(escape.ReplaceAllString(line, ""))
	}
	if g.keep(line); len(g.json) == 0 {
		clear(g.found)
	}
	results := g.bench.read(line)
	members, text := g.json.read(line)
	for name, s := range g.searches {
		var later []candidate
		switch {
		case s.pattern != nil:
			if m := s.pattern.FindStringSubmatch(line); m != nil {
				later = []candidate{candidateOf(line, m[1])}
			}
		case results != nil && s.repeats.add(g.bench, results, name):
			s.candidates, later = nil, []candidate{{Reading: s.repeats.median(line)}}
		case results == nil && s.repeats.values == nil: // what a benchmark logs is not its result
			later = candidatesOf(line, text, members, name)
		}
		if later != nil {
			s.candidates = supersede(s.candidates, later)
			g.found[name] = settle(s.candidates)
		}
	}
	if len(g.json) > 0 {
		return nil
	}
	return g.found
}

// Last returns the reading of a wanted name, once the output has ended. An error says how to choose a number.
func (g *Log) Last(name string) (Reading, bool) {
	s := g.searches[name]
	if s == nil || s.candidates == nil {
		return Reading{}, false
	}
	r := settle(s.candidates)
	if r.Err == ErrSeveral {
		r.Err = fmt.Errorf("it could mean several numbers, so %w:%s", r.Err, offers(name, s.candidates))
	} else if r.Err != nil && !errors.Is(r.Err, ErrNoValue) {
		r.Err = fmt.Errorf("%w, or say where the number is with -read '%s=REGEXP'", r.Err, name)
	}
	return r, true
}
