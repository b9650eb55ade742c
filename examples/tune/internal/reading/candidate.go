package reading

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// ErrSeveral is wrapped by the error of a name that could mean several things in any run of the program.
var ErrSeveral = errors.New("name one")

// A Reading is what the output says of a name.
type Reading struct {
	Quantity
	Line string
	Err  error // why there is no Quantity

	// Word is a word that follows a number without a unit and ends its phrase. It may be an unknown unit.
	Word string

	byUnit bool // the name is its unit
}

// UnitOf returns the unit of a name's reading, to show: its own, or the name if that is the unit.
func (r Reading) UnitOf(name string) string {
	if r.byUnit {
		return name[strings.LastIndexByte(name, ' ')+1:]
	}
	return cmp.Or(r.Unit, r.Word, "none")
}

// Explain returns the reading's error with its line, or nil.
func (r Reading) Explain(name string) error {
	if r.Err == nil {
		return nil
	}
	return fmt.Errorf("cannot read %s in %#.200q: %w", name, r.Line, r.Err)
}

// A candidate is a number that a name may mean.
type candidate struct {
	Reading
	subject    string // what it is said of. A later line on the same subject replaces it.
	record     record
	loose      bool // it was printed in another unit, or under a longer name, and gives way to one that was not
	start, end int  // in Line, unless it is a member of JSON
}

// A record is a line such as "read: IOPS=9, BW=37". Those with the same fields under other heads are about other things.
type record struct{ head, fields string }

func (c candidate) replaces(earlier candidate) bool {
	return c.subject == earlier.subject && (c.record.fields != earlier.record.fields || c.record.head == earlier.record.head)
}

const maxCandidates = 20

// supersede returns the candidates that stand after a line that has some.
func supersede(earlier, later []candidate) []candidate {
	firm := slices.DeleteFunc(slices.Concat(earlier, later), func(c candidate) bool { return c.loose })
	earlier = slices.DeleteFunc(earlier, func(old candidate) bool {
		return slices.ContainsFunc(later, func(c candidate) bool { return c.replaces(old) })
	})
	all := append(earlier, later...)
	for i, c := range all { // "took 1.2 s" is as good as the "took 57 ms" before it
		all[i].loose = !slices.ContainsFunc(firm, func(other candidate) bool { return other.subject == c.subject })
	}
	all = slices.DeleteFunc(all, func(c candidate) bool { return c.loose && len(firm) > 0 })
	return all[max(len(all)-maxCandidates, 0):]
}

// settle returns the one number that the candidates leave. One that is said again in another unit may be rounded.
func settle(name string, all []candidate) Reading {
	first := all[0]
	for _, c := range all[1:] {
		restated := c.byUnit && c.subject == first.subject && c.unitText() != first.unitText() && math.Abs(c.Value/first.Value-1) < 0.05
		if c.Err != nil || first.Err != nil || c.Quantity != first.Quantity && !restated || strings.HasPrefix(c.subject, memberMark) {
			return Reading{Line: all[len(all)-1].Line, Err: ambiguity{name, slices.Clone(all)}}
		} else if c.unitText() == name {
			first = c
		}
	}
	if first.Err != nil && !errors.Is(first.Err, ErrNoValue) {
		first.Err = fmt.Errorf("%w, or say where the number is with -read '%s=REGEXP'", first.Err, name)
	}
	return first.Reading
}

func (c candidate) unitText() string {
	return strings.TrimLeft(c.Line[c.start:c.end], "0123456789.,- ")
}

// An ambiguity is the error of a name with several candidates. It says how to choose each.
type ambiguity struct {
	name string
	all  []candidate
}

func (ambiguity) Unwrap() error { return ErrSeveral }

func (a ambiguity) Error() string {
	text := "it could mean several numbers, so choose one:"
	for _, c := range a.all {
		if path, ok := strings.CutPrefix(c.subject, memberMark); ok {
			text += fmt.Sprintf("\n  for %v, write %.200s in place of %s", c.Quantity, path, a.name)
		} else if c.end > c.start {
			flag := a.name + "=" + c.pattern()
			text += fmt.Sprintf("\n  for %#.40q in %#.100q: -read '%s'", c.Line[c.start:c.end], c.Line, strings.ReplaceAll(flag, "'", `'\''`))
		} else {
			text += fmt.Sprintf("\n  for %v in %#.100q: -read with a pattern of your own", c.Quantity, c.Line)
		}
	}
	return text
}

// pieces matches a word, a number with any word after it, a run of spaces, or any other character.
var pieces = regexp.MustCompile(`\pL[\pL\d_]*|(\d(?:[\d.,]*\d)?(?:e[-+]?\d+)?)(?:(\s*)(\pL[\pL/]*))?|(\s+)|.`)

// pattern returns a regular expression that finds the candidate in its line, whatever numbers and units that has.
// A percentile that begins the line stays as it is, since it names the line.
func (c candidate) pattern() string {
	loosen := func(text string) string {
		return pieces.ReplaceAllStringFunc(text, func(piece string) string {
			switch m := pieces.FindStringSubmatch(piece); {
			case m[4] != "":
				return `\s*`
			case m[1] == "":
				return regexp.QuoteMeta(piece)
			case isUnit(m[3]):
				return `[-+.,\de]*\d\s*[\pL/]+`
			case m[2] != "":
				return `[-+.,\de]*\d\s+` + m[3]
			default:
				return `[-+.,\de]*\d` + m[3]
			}
		})
	}
	before, after := c.Line[:c.start], ""
	lead := percentile.FindString(before)
	start := "^" + regexp.QuoteMeta(lead)
	if bare := strings.TrimLeft(before, `|/-\`); bare != before { // a spinner
		start, before = "", bare
	} else if m := labelled.FindStringSubmatch(before); m != nil && strings.Count(c.Line, m[2]) == 1 {
		start, before = "^"+m[1]+`\b.*`, m[2]
	} else if !strings.ContainsFunc(before, unicode.IsLetter) && lead == "" { // what follows must tell the line
		after = loosen(nextWord.FindString(c.Line[c.end:]))
	}
	return start + loosen(before[len(lead):]) + "(" + loosen(strings.TrimLeft(c.Line[c.start:c.end], "+-")) + ")" + after
}

var (
	nextWord   = regexp.MustCompile(`^\s+\pL+`)
	percentile = regexp.MustCompile(`^[\d.]+%\s{2,}\b`)
	labelled   = regexp.MustCompile(`^([A-Za-z]+)\W.*\W([A-Za-z]+[:=]\s*)$`) // the first word, and the candidate's own
)
