package reading

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// Names are listed only to explain a missing one, so only these many, from this much of the output.
const (
	maxNames  = 40
	maxSample = 256 << 10
)

var anyName = regexp.MustCompile(`[\pL_][\pL\d_/@-]*(?:\.[\pL\d_]+)*`)

// Names lists the latest names of one word that the output has numbers for, wanted or not. Binary data has none.
func (g *Log) Names() (names []string) {
	var json jsonReader
	var bench benchmarkReader
	add := func(name string, candidates func() []candidate) { // which are sought only for a name that is not yet listed
		if !slices.Contains(names, name) && slices.ContainsFunc(candidates(), func(c candidate) bool { return c.Err == nil }) {
			names = append(names[max(0, len(names)+1-maxNames):], name)
		}
	}
	for _, line := range g.sample {
		members, text := json.read(line)
		if results := bench.read(line); results != nil || !utf8.ValidString(line) || strings.Contains(line, "\x00") {
			members, text = results, ""
		}
		text = text[:min(len(text), 5*window)]
		for _, name := range anyName.FindAllString(text, -1) {
			add(name, func() []candidate { return candidatesIn(text, name) })
		}
		for _, m := range members {
			add(m.path, func() []candidate { return []candidate{candidateOf(line, m.value)} })
		}
	}
	return names
}
