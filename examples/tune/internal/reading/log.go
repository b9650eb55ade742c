package reading

import (
	"regexp"
	"slices"
	"strings"
)

// Names are gathered only to explain a missing one, so from this much of the
// output and from its last line. That keeps a talkative program from waiting.
const (
	maxNames   = 40
	maxScanned = 256 << 10
)

// A Log keeps the candidates of some names, in memory that does not grow with the output.
type Log struct {
	wanted     []string
	patterns   map[string]*regexp.Regexp
	candidates map[string][]candidate
	found      map[string]Reading // in the latest line
	indented   indented
	bench      benchmarkReader
	repeats    map[string]*repeats
	names      []string
	scanned    int
	unread     string // the latest line, if its names have not been gathered
}

// NewLog returns a log of the names, none of which may be empty. The number of a name that has a pattern
// is the first group of the last line that matches it.
func NewLog(wanted []string, patterns map[string]*regexp.Regexp) *Log {
	return &Log{wanted: wanted, patterns: patterns, candidates: map[string][]candidate{}, found: map[string]Reading{}, repeats: map[string]*repeats{}}
}

// escape matches a terminal's control sequence.
var escape = regexp.MustCompile("\x1b(?:\\[[0-?]*[ -/]*[@-~]|\\][^\x07\x1b]*(?:\x07|\x1b\\\\)|[ -/]*[0-~])")

// Add takes the next line, and returns the wanted readings that it changes. They are valid until the next call.
func (g *Log) Add(line string) map[string]Reading {
	if clear(g.found); strings.Contains(line, "\x1b") {
		line = strings.TrimSpace(escape.ReplaceAllString(line, ""))
	}
	for name, pattern := range g.patterns {
		if m := pattern.FindStringSubmatch(line); m != nil {
			r := Reading{Line: line}
			r.Quantity, r.Err = ParseQuantity(m[1])
			g.candidates[name], g.found[name] = []candidate{{Reading: r}}, r
		}
	}
	for _, text := range g.indented.add(line) {
		g.read(text)
	}
	return g.found
}

// read takes a line, or the joined lines of a JSON object.
func (g *Log) read(line string) {
	if g.unread = line; g.scanned < maxScanned {
		g.gather()
	}
	pairs := g.bench.read(line)
	for _, name := range g.wanted {
		var all []candidate
		switch {
		case g.patterns[name] != nil:
		case pairs != nil:
			all = g.repeat(line, pairs, name)
		case g.repeats[name] == nil && mayHave(line, name): // what a benchmark logs is not its result
			all = candidatesOf(line, name)
		}
		if all != nil {
			g.candidates[name] = supersede(g.candidates[name], all)
			g.found[name] = settle(name, g.candidates[name])
		}
	}
}

// mayHave is a quick test of whether a line is worth parsing. JSON can spell a name with escapes, or in parts.
func mayHave(line, name string) bool {
	return strings.Contains(line, name) || strings.Contains(line, "{") || isUnit(name) && strings.ContainsAny(line, "0123456789")
}

// repeat takes a benchmark's result, and returns the median so far.
func (g *Log) repeat(line string, pairs []string, name string) []candidate {
	v, ok := g.bench.value(pairs, name)
	if !ok {
		return nil
	}
	if delete(g.candidates, name); g.repeats[name] == nil {
		g.repeats[name] = new(repeats)
	}
	g.repeats[name].add(g.bench, v)
	r := Reading{Line: line, byUnit: true}
	r.Value, r.Err = g.repeats[name].median(name)
	return []candidate{{Reading: r}}
}

func (g *Log) gather() {
	g.scanned += len(g.unread)
	var names []string
	for pair := range slices.Chunk(new(benchmarkReader).read(g.unread), 2) {
		names = append(names, pair[1])
	}
	members, rest := membersOf(g.unread)
	if names == nil {
		names = namesIn(rest)
	}
	for _, m := range members {
		if m.Err == nil {
			names = append(names, m.subject)
		}
	}
	for _, name := range names {
		if !slices.Contains(g.names, name) {
			g.names = append(g.names[max(0, len(g.names)+1-maxNames):], name)
		}
	}
	g.unread = ""
}

// Last returns the reading of a wanted name, once the output has ended.
func (g *Log) Last(name string) (Reading, bool) {
	for _, text := range g.indented.release() {
		g.read(text)
	}
	if all := g.candidates[name]; all != nil {
		return settle(name, all), true
	}
	return Reading{}, false
}

// Names lists names that the output has, wanted or not.
func (g *Log) Names() []string {
	g.gather()
	return g.names
}
