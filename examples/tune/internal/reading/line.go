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
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	assignment = regexp.MustCompile(`^["']?(?:\s*[(\[]([^()\[\]=:]{1,20})[)\]])?\s*(?:=>|:=|[=:])\s*`)
	heading    = regexp.MustCompile(`^([^:=(]*)\(\s*([^()]{1,20})\)\s*:`)
	recordHead = regexp.MustCompile(`^\pL+: `)
	fieldName  = regexp.MustCompile(`\pL+=`)
	lastWord   = regexp.MustCompile(`^ ([\pL°]+)\.?$`)
)

// window bounds the bytes either side of a name that bear on its reading.
const window = 400

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_./-@", r)
}

// candidatesIn returns what a line of text could mean by a name. Of those that follow the same word, as
// in a progress report without line ends, only the last counts.
func candidatesIn(line, name string) (all []candidate) {
	var words []string
	for end := len(line); len(words) < maxCandidates; {
		start := strings.LastIndex(line[:end], name)
		if start < 0 {
			break
		}
		left := tokens(line, max(start-window, 0), start)
		if found, word := around(line, start, name, left), left.lastWordBut(name); found != nil && !slices.Contains(words, word) {
			all, words = append(found, all...), append(words, word)
		}
		end = start + len(name) - 1
	}
	named := all != nil
	if !named {
		all = byUnit(line, name)
	}
	if head := recordHead.FindString(line); head != "" && strings.Count(line, "=") > 1 {
		r := record{head, strings.Join(fieldName.FindAllString(line, maxCandidates), "")}
		for i := range all {
			all[i].record = r
		}
	}
	// In "lat (usec): min=41, avg=104", the heading says what the numbers are of, and in what unit.
	if m := heading.FindStringSubmatch(line); named && m != nil && isUnit(m[2]) && strings.TrimSpace(m[1]) != name {
		for i := range all {
			all[i].subject, all[i].Unit = m[1], cmp.Or(all[i].Unit, m[2])
		}
	}
	return all
}

// around returns the candidates of a name that stands at start, after the phrase left.
func around(line string, start int, name string, left phrase) []candidate {
	end, before := start+len(name), line[:start]
	after := line[end:min(len(line), end+window)]
	if last, _ := utf8.DecodeLastRuneInString(before); inName(last) {
		return nil
	}
	if m := assignment.FindStringSubmatch(after); m != nil {
		if after[0] == ' ' && left.last().kind == number && !left.assigned() && isUnit(name) && !alsoAWord(name) {
			return nil // it is a unit, as in 5 KiB / 9 KiB = 0.55
		}
		c, ok := valueAt(line, end+len(m[0]))
		if !ok {
			c.Err = errText
		} else if isUnit(m[1]) && c.Unit == "" { // as in time (ms): 57
			c.Unit = m[1]
		}
		return []candidate{c}
	}
	spaced, right := strings.TrimLeft(after, " \t"), tokens(line, end, end+len(after))
	following, follows := valueAt(line, end+len(after)-len(spaced))
	follows = follows && spaced != after && spaced[0] != '['
	preceded := left.endsInNumber(before, right)
	switch next, _ := utf8.DecodeRuneInString(strings.TrimLeft(after, ".")); {
	case isUnit(name) && preceded && (!follows || !alsoAWord(name)):
		return nil // it is that number's unit
	case inName(next) || strings.HasSuffix(before, ")") || !follows && (!preceded || left.counted()):
		return nil
	case !preceded || left.counted() || follows && (left.assigned() || left.followsCounter()):
		return []candidate{following}
	}
	switch namesFirst, namesLast := left.startsWithName(), right.endsWithName(); {
	case !follows || namesLast && !namesFirst:
		return []candidate{left.last().candidate(line)}
	case namesFirst && !namesLast || errors.Is(following.Err, ErrNoValue):
		return []candidate{following}
	}
	return []candidate{left.last().candidate(line), following}
}

// alsoAWord reports whether a unit is as likely to be a name.
func alsoAWord(unit string) bool { return len(unit) == 1 || unit == "min" }

// valueAt returns the value that begins at a place in a line. One that begins a row of like numbers is none,
// and nor is the 50 in 50=91%.
func valueAt(line string, at int) (c candidate, ok bool) {
	text, rest := line[at:min(len(line), at+window)], ""
	c.Quantity, rest, ok, c.Err = scanValue(text)
	c.Line, c.start, c.end = line, at, at+len(text)-len(rest)
	if m := lastWord.FindStringSubmatch(rest); m != nil && c.Unit == "" {
		c.Word = strings.TrimSuffix(m[1], "s")
	}
	more := numeral.MatchString(strings.TrimSpace(rest))
	if ok && c.Err == nil && (more && tokens(line, at, at+len(text)).beginsWithList() || strings.HasPrefix(rest, "=")) {
		c.Err = errList
	}
	return c, ok
}

// byUnit returns a line's quantities that convert to a unit. Each is said of the last word before it.
func byUnit(line, unit string) (all []candidate) {
	want, known := measureOf(unit)
	if !known || want.dimension == "" {
		return nil
	}
	p := tokens(line, max(len(line)-10*window, 0), len(line))
	for i, t := range p {
		if m, _ := measureOf(t.Unit); t.kind == number && m.dimension == want.dimension {
			c := t.candidate(line)
			v, err := t.In(unit)
			c.Quantity, c.Err, c.byUnit = Quantity{Value: v}, cmp.Or(c.Err, err), true
			c.subject, c.loose = " "+p[:i].lastWordBut(""), t.Unit != unit
			all = append(all, c)
		}
	}
	return all
}

// namesIn lists the names of one word that a line has numbers for. A line of binary data has none.
func namesIn(line string) (names []string) {
	if !utf8.ValidString(line) || strings.Contains(line, "\x00") || !strings.ContainsAny(line, "0123456789") {
		return nil
	}
	line = line[:min(len(line), 5*window)]
	for _, t := range tokens(line, 0, len(line)) {
		name := t.text
		if t.kind == number {
			name = t.Unit
		}
		if first, _ := utf8.DecodeRuneInString(name); (unicode.IsLetter(first) || first == '_') && !slices.Contains(names, name) &&
			slices.ContainsFunc(candidatesIn(line, name), func(c candidate) bool { return c.Err == nil }) {
			names = append(names, name)
		}
	}
	return names
}
