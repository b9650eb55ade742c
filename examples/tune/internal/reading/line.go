package reading

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

var (
	assignment = regexp.MustCompile(`^["']?(?:\s*[(\[]([^()\[\]=:]{1,20})[)\]])?\s*(?:=>|:=|[=:])\s*`)
	lastWord   = regexp.MustCompile(`^ ([\pL°]+)\.?$`)
)

// window bounds the bytes either side of a name that bear on its reading.
const window = 400

// candidatesIn returns what a line of text could mean by a name. Of those that follow the same word, as
// in a progress report without line ends, only the last counts.
func candidatesIn(line, name string) (all []candidate) {
	var words []string
	for start := strings.LastIndex(line, name); start >= 0 && len(words) < maxCandidates; start = strings.LastIndex(line[:start], name) {
		last, _ := utf8.DecodeLastRuneInString(line[:start])
		next, _ := utf8.DecodeRuneInString(strings.TrimLeft(line[start+len(name):], "."))
		if inName(last) || inName(next) {
			continue
		}
		left := phraseOf(line, max(start-window, 0), start, name)
		if found := around(line, start, name, left); found != nil {
			if !slices.Contains(words, left.word) {
				all = append(found, all...)
			}
			words = append(words, left.word)
		}
	}
	if all == nil {
		all = byUnit(line, name)
	}
	if all != nil {
		place(all, line, name)
	}
	return all
}

// around returns the candidates of a name that stands at start, after the phrase left.
func around(line string, start int, name string, left phrase) (all []candidate) {
	end := start + len(name)
	last, _ := utf8.DecodeLastRuneInString(line[:start])
	if last == '(' && isUnit(name) && strings.HasPrefix(line[end:], "):") { // as in Latency (ms):
		end++
	}
	after := line[end:min(len(line), end+window)]
	if m := assignment.FindStringSubmatch(after); m != nil {
		if after[0] == ' ' && isUnit(name) && !alsoAWord(name) && unassigned.MatchString(left.shape) {
			return nil // it is a unit, as in 5 KiB / 9 KiB = 0.55
		}
		c, _ := valueAt(line, end+len(m[0]))
		if isUnit(m[1]) { // as in time (ms): 57
			c.Unit = cmp.Or(c.Unit, m[1])
		}
		return []candidate{c}
	}
	spaced, right := strings.TrimLeft(after, " \t"), phraseOf(line, end, end+len(after), name)
	following, follows := valueAt(line, end+len(after)-len(spaced))
	follows = follows && spaced != after && spaced[0] != '['
	precedes := (last == ' ' || last == '\t') && left.leadsInto(right)
	switch first, final := namesFirst.MatchString(left.shape), namesLast.MatchString(right.shape); {
	case last == ')' || precedes && isUnit(name) && (!follows || !alsoAWord(name)):
		return nil // it names what is in the brackets, or is a number's unit
	case counted.MatchString(left.shape) || follows && taken.MatchString(left.shape):
		precedes = false
	case precedes && follows && first != final:
		precedes, follows = final, first
	case precedes && follows && (following.Err == ErrNoValue || left.numbers[len(left.numbers)-1].Err == ErrFraction):
		precedes = false // as in "4 loss nan" and "3/10 loss 0.5"
	}
	if precedes {
		all = append(all, left.numbers[len(left.numbers)-1])
		all[0].subject = ""
	}
	if follows {
		all = append(all, following)
	}
	return all
}

// alsoAWord reports whether a unit is as likely to be a name.
func alsoAWord(unit string) bool { return len(unit) == 1 || unit == "min" }

// valueAt returns the value that begins at a place in a line. One that begins a row of like numbers is none,
// and nor is the 50 in 50=91%.
func valueAt(line string, at int) (c candidate, ok bool) {
	text, rest := line[at:min(len(line), at+window)], ""
	c.Quantity, rest, ok, c.Err = scanValue(text)
	c.Line, c.rank, c.start, c.end = line, exact, at, at+len(text)-len(rest)
	if m := lastWord.FindStringSubmatch(rest); m != nil && c.Unit == "" {
		c.Word = strings.TrimSuffix(m[1], "s")
	}
	if more := numeral.MatchString(strings.TrimSpace(rest)); !ok {
		c.Err = errText
	} else if more && phraseOf(line, at, at+len(text), "").beginsWithList() || strings.HasPrefix(rest, "=") {
		c.Err = cmp.Or(c.Err, errList)
	}
	return c, ok
}

// byUnit returns a line's quantities that convert to a unit. Each is said of the last word before it, or of
// the next if it begins the line. One that only restates another, as in 44.0MiB/s (46.1MB/s), is left out.
func byUnit(line, unit string) (all []candidate) {
	if !strings.ContainsAny(line, "0123456789") || !isUnit(unit) || dimensionOf(unit) == "" {
		return nil
	}
	numbers := phraseOf(line, max(len(line)-10*window, 0), len(line), "").numbers
	for _, c := range numbers {
		if dimensionOf(c.Unit) != dimensionOf(unit) {
			continue
		}
		v, err := c.In(unit)
		if c.Unit != unit {
			c.rank = loose
			if slices.ContainsFunc(numbers, func(other candidate) bool { return other.Unit == unit && math.Abs(v/other.Value-1) < 0.05 }) {
				continue
			}
		}
		if c.start == 0 {
			c.subject = nextWord.FindString(line[c.end:])
		}
		c.subject = " " + c.subject // which is never that of a named number
		c.Reading = Reading{Quantity: Quantity{Value: v}, Line: line, Err: cmp.Or(c.Err, err), Word: unit}
		all = append(all, c)
	}
	return all
}
