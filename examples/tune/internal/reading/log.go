package reading

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Names are gathered only to explain a missing one, so from this much of the
// output and from its last line. That keeps a talkative program from waiting.
const (
	maxNames   = 40
	maxScanned = 256 << 10
)

// A Log keeps the last reading of some names, in memory that does not grow with the output.
type Log struct {
	wanted  []string
	last    map[string]Reading
	bench   benchmarkReader
	repeats map[string]*repeats
	names   []string
	scanned int
	unread  string // the latest line, if its names have not been gathered
}

// NewLog returns a log of the names, none of which may be empty.
func NewLog(wanted []string) *Log {
	return &Log{wanted: wanted, last: map[string]Reading{}, repeats: map[string]*repeats{}}
}

// Add takes the next line, and returns the wanted readings that it has.
func (g *Log) Add(text string) map[string]Reading {
	if len(g.wanted) == 0 {
		return nil
	}
	if g.unread = text; g.scanned < maxScanned {
		g.gather()
	}
	pairs := g.bench.read(text)
	if pairs == nil && !slices.ContainsFunc(g.wanted, func(name string) bool { return mayHave(text, name) }) {
		return nil
	}
	line, found := parse(text), map[string]Reading{}
	for _, name := range g.wanted {
		var r Reading
		var ok bool
		if pairs != nil {
			r, ok = g.repeat(pairs, name)
			r.Line = text
		} else if r, ok = line.find(name); ok {
			r, ok = r.after(g.last[name], name)
		}
		if ok {
			found[name], g.last[name] = r, r
		}
	}
	return found
}

// mayHave is a quick test of whether a line is worth parsing. JSON can spell a name with escapes, or in parts.
func mayHave(text, name string) bool {
	if strings.Contains(text, name) || strings.HasPrefix(text, "{") {
		return true
	}
	_, isUnit := measureOf(name)
	return isUnit && strings.ContainsAny(text, "0123456789")
}

// repeat takes a benchmark's result, and returns the median so far.
func (g *Log) repeat(pairs []string, name string) (r Reading, ok bool) {
	v, ok := g.bench.value(pairs, name)
	if !ok {
		return r, false
	}
	if g.repeats[name] == nil {
		g.repeats[name] = new(repeats)
	}
	g.repeats[name].add(g.bench, v)
	r.byUnit = true
	r.Value, r.Err = g.repeats[name].median(name)
	return r, true
}

// after returns what a reading comes to, given the one before, and reports false if that one stands. A
// number in another unit than the one that was named counts only if it is said of the same thing.
func (r Reading) after(earlier Reading, unit string) (Reading, bool) {
	switch {
	case !r.converted || earlier.Line == "":
	case earlier.byUnit && earlier.label == r.label && !errors.Is(earlier.Err, ErrSeveral):
		r.converted = earlier.converted
	case !earlier.converted:
		return r, false
	default:
		r.Err = fmt.Errorf("%#.200q also has a number that converts to %s: print them as NAME=1.5%[2]s, and %w", earlier.Line, unit, ErrSeveral)
	}
	return r, true
}

func (g *Log) gather() {
	g.scanned += len(g.unread)
	var names []string
	for pair := range slices.Chunk(new(benchmarkReader).read(g.unread), 2) {
		names = append(names, pair[1])
	}
	if names == nil {
		names = parse(g.unread).names()
	}
	for _, name := range names {
		if !slices.Contains(g.names, name) {
			g.names = append(g.names[max(0, len(g.names)+1-maxNames):], name)
		}
	}
	g.unread = ""
}

// Last returns the last reading of a wanted name.
func (g *Log) Last(name string) (Reading, bool) {
	r, ok := g.last[name]
	return r, ok
}

// Names lists names that the output has, wanted or not.
func (g *Log) Names() []string {
	g.gather()
	return g.names
}
