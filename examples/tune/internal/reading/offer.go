package reading

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

var (
	// pieces matches a percentile that names its line, the x of a ratio, a word, a number with any word after it, spaces, or any other character.
	pieces   = regexp.MustCompile(`^[\d.]+%\s\s|\(x|\pL[\pL\d_]*|(\d(?:[\d.,]*\d)?(?:e[-+]?\d+)?)(?:\s*(\pL[\pL/]*))?|(\s+)|.`)
	labelled = regexp.MustCompile(`^([A-Za-z]+)\W.*\W([A-Za-z]+[:=]\s*)$`) // the first word, and the candidate's own
	nextWord = regexp.MustCompile(`^\s+\pL+`)
)

// offer says how to choose the candidate among others of a name.
func (c candidate) offer(name string) string {
	if c.end > 0 {
		flag := strings.ReplaceAll(name+"="+c.pattern(name), "'", `'\''`)
		return fmt.Sprintf("for %#.40q in %#.100q: -read '%s'", c.Line[c.start:c.end], c.Line, flag)
	} else if c.subject != "" {
		return fmt.Sprintf("for %v%s, write '%.200s' in place of %s", c.Quantity, c.row.head, c.subject, name)
	}
	return fmt.Sprintf("for %v in %#.100q: -read with a pattern of your own", c.Quantity, c.Line)
}

// pattern returns a regular expression that finds the candidate in its line, whatever numbers and units that has.
func (c candidate) pattern(name string) string {
	before, after := c.Line[:c.start], nextWord.FindString(c.Line[c.end:])
	value := "(" + loosen(strings.TrimLeft(c.Line[c.start:c.end], "+-")) + ")"
	once := c.subject == "" && strings.Count(c.Line, name) == 1 // then the name is enough, and the rest of the line may change
	switch m, bare := labelled.FindStringSubmatch(before), strings.TrimLeft(before, `|/-\`); {
	case once && strings.TrimSpace(after) == name:
		return value + loosen(after)
	case once && strings.HasSuffix(strings.TrimSpace(before), name):
		return loosen(name+" ") + value
	case bare != before: // a spinner
		return loosen(bare) + value
	case m != nil && strings.Count(c.Line, m[2]) == 1:
		return "^" + m[1] + `\b.*` + loosen(m[2]) + value
	case !strings.ContainsFunc(before, unicode.IsLetter): // what follows must tell the line
		value += loosen(after)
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
