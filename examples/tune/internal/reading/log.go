package reading

import (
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
	names   []string
	scanned int
	unread  string // the latest line, if its names have not been gathered
}

// NewLog returns a log of the names, none of which may be empty.
func NewLog(wanted []string) *Log { return &Log{wanted: wanted, last: map[string]Reading{}} }

// Add takes the next line, and returns the wanted readings that it has.
func (g *Log) Add(text string) map[string]Reading {
	if len(g.wanted) == 0 {
		return nil
	}
	if g.unread = text; g.scanned < maxScanned {
		g.gather()
	}
	// JSON can spell a name with escapes, or in parts.
	if !strings.HasPrefix(text, "{") && !slices.ContainsFunc(g.wanted, func(name string) bool { return strings.Contains(text, name) }) {
		return nil
	}
	line, found := Parse(text), map[string]Reading{}
	for _, name := range g.wanted {
		if r, ok := line.Find(name); ok {
			found[name], g.last[name] = r, r
		}
	}
	return found
}

func (g *Log) gather() {
	g.scanned += len(g.unread)
	for _, name := range Parse(g.unread).Names() {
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
