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

// A Log keeps the candidates of some names, in memory that does not grow with the output.
type Log struct {
	wanted     []string
	patterns   map[string]*regexp.Regexp
	candidates map[string][]candidate
	found      map[string]Reading // in the latest line, or the latest JSON object
	json       jsonReader
	bench      benchmarkReader
	sample     []string // the first maxSample bytes and the last line, for Names
	size       int
}

// NewLog returns a log of the names, none of which may be empty. The number of a name that has a pattern
// is the first group of the last line that matches it.
func NewLog(wanted []string, patterns map[string]*regexp.Regexp) *Log {
	return &Log{wanted: wanted, patterns: patterns, candidates: map[string][]candidate{}, found: map[string]Reading{}}
}

// escape matches a terminal's control sequence.
var escape = regexp.MustCompile("\x1b(?:\\[[0-?]*[ -/]*[@-~]|\\][^\x07\x1b]*(?:\x07|\x1b\\\\)|[ -/]*[0-~])")

// Add takes the next line, and returns the wanted readings that it changes. They are valid until the next call.
// Those in an indented JSON object come together, with its last line.
func (g *Log) Add(line string) map[string]Reading {
	if strings.Contains(line, "\x1b") {
		line = strings.TrimSpace(escape.ReplaceAllString(line, ""))
	}
	if g.size > maxSample {
		g.sample = g.sample[:len(g.sample)-1]
	}
	g.sample, g.size = append(g.sample, line), g.size+len(line)+1
	if len(g.json) == 0 {
		clear(g.found)
	}
	results := g.bench.read(line)
	members, text := g.json.read(line)
	for _, name := range g.wanted {
		var later []candidate
		if pattern := g.patterns[name]; pattern != nil {
			if m := pattern.FindStringSubmatch(line); m != nil {
				later = []candidate{candidateOf(line, m[1])}
			}
		} else if results != nil {
			later = g.bench.candidates(line, results, name, g.candidates[name])
		} else {
			later = candidatesOf(line, text, members, name)
		}
		if later == nil {
			continue
		}
		g.candidates[name] = supersede(g.candidates[name], later)
		if r := settle(g.candidates[name]); r.Line == later[len(later)-1].Line { // or an earlier line outranks this one
			g.found[name] = r
		}
	}
	if len(g.json) > 0 {
		return nil
	}
	return g.found
}

// Last returns the reading of a wanted name, once the output has ended. An error says how to choose a number.
func (g *Log) Last(name string) (Reading, bool) {
	all := g.candidates[name]
	if all == nil {
		return Reading{}, false
	}
	r := settle(all)
	if r.Err != nil && !errors.Is(r.Err, ErrNoValue) {
		r.Err = fmt.Errorf("%w, or say where the number is with -read '%s=REGEXP'", r.Err, name)
	}
	for i := 0; i < len(all) && errors.Is(r.Err, ErrSeveral); i++ {
		r.Err = fmt.Errorf("%w\n  %s", r.Err, all[i].offer(name))
	}
	return r, true
}
