package reading

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

var (
	// pieces matches a percentile that names its line, a word, a number with any word after it, spaces, or any other character.
	pieces   = regexp.MustCompile(`^[\d.]+%\s\s|\pL[\pL\d_]*|(\d(?:[\d.,]*\d)?(?:e[-+]?\d+)?)(?:\s*(\pL[\pL/]*))?|(\s+)|.`)
	labelled = regexp.MustCompile(`^([A-Za-z]+)\W.*\W([A-Za-z]+[:=]\s*)$`) // the first word, and the candidate's own
	nextWord = regexp.MustCompile(`^\s+\pL+`)
)

// offer says how to choose the candidate among others of a name.
func (c candidate) offer(name string) string {
	if c.end > 0 {
		flag := strings.ReplaceAll(name+"="+c.pattern(), "'", `'\''`)
		return fmt.Sprintf("for %#.40q in %#.100q: -read '%s'", c.Line[c.start:c.end], c.Line, flag)
	} else if c.subject != "" {
		return fmt.Sprintf("for %v%s, write '%.200s' in place of %s", c.Quantity, c.row.head, c.subject, name)
	}
	return fmt.Sprintf("for %v in %#.100q: -read with a pattern of your own", c.Quantity, c.Line)
}

// pattern returns a regular expression that finds the candidate in its line, whatever numbers and units that has.
func (c candidate) pattern() string {
	before, value := c.Line[:c.start], "("+loosen(strings.TrimLeft(c.Line[c.start:c.end], "+-"))+")"
	if bare := strings.TrimLeft(before, `|/-\`); bare != before { // a spinner
		return loosen(bare) + value
	} else if m := labelled.FindStringSubmatch(before); m != nil && strings.Count(c.Line, m[2]) == 1 {
		return "^" + m[1] + `\b.*` + loosen(m[2]) + value
	} else if !strings.ContainsFunc(before, unicode.IsLetter) { // what follows must tell the line
		value += loosen(nextWord.FindString(c.Line[c.end:]))
	}
	return "^" + loosen(before) + value
}

// loosen returns a pattern for a text with any numbers, units and spacing.
func loosen(text string) (pattern string) {
	for _, m := range pieces.FindAllStringSubmatch(text, -1) {
		switch {
		case m[3] != "":
			pattern += `\s*`
		case m[1] == "":
			pattern += regexp.QuoteMeta(m[0])
		case isUnit(m[2]):
			pattern += `[-+.,\de]*\d\s*[\pL/]+`
		default:
			pattern += strings.TrimSuffix(`[-+.,\de]*\d\s*`+m[2], `\s*`)
		}
	}
	return pattern
}
