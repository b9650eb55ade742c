package reading

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A phrase is a stretch of a line, cut into tokens. Its shape has one letter for each:
//
//	w  a word                    n  a plain number, a percentage, or one that cannot be read
//	c  a counter, such as epoch  u  a number with a unit
//	=  the sign = or :           t  a time of day
//
// The marks / and # stand for themselves, and a dot for any other. So "epoch 3 loss: 5ms" is "cnw=u".
type phrase struct {
	shape   string
	numbers []candidate // each with the last word before it as its subject
	word    string      // the last
}

// Where a name stands between two numbers, the ends of the run in which names and numbers take turns
// say which is its own. These are the shapes that matter, before the name and after it.
var (
	counted    = regexp.MustCompile(`[c/][=#]?[nut]$`)                 // epoch 3, or the total in 3 / 10
	taken      = regexp.MustCompile(`(=|[c/][=#]?([nut][wc])*)[nut]$`) // size=3, or epoch 3 acc 0.9
	unassigned = regexp.MustCompile(`(^|[^=])[nut]$`)                  // a number without a sign before it
	namesFirst = regexp.MustCompile(`(^|[^nu])([wc][nut])+$`)          // acc 0.9 lr 0.1
	namesLast  = regexp.MustCompile(`^([nut][wc])+($|[^nut=])`)        // 5 errors 2 warnings
)

// counters are the names that a number after them always belongs to.
var counters = []string{"epoch", "step", "iter", "iteration", "batch", "trial", "round", "fold", "run", "episode", "generation"}

// IsCounter reports whether a name is that of a count, such as the epoch.
func IsCounter(name string) bool { return slices.Contains(counters, strings.ToLower(name)) }

func inName(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || strings.ContainsRune("_./-@", r)
}

// phraseOf cuts up line[from:to], in search of a name. The name itself is never a subject.
func phraseOf(line string, from, to int, name string) (p phrase) {
	for text := strings.TrimLeftFunc(line[from:to], unicode.IsSpace); text != ""; text = strings.TrimLeftFunc(text, unicode.IsSpace) {
		r, size := utf8.DecodeRuneInString(text)
		letter, rest := ".", text[size:]
		if unicode.IsLetter(r) || r == '_' {
			letter, rest = "w", strings.TrimLeftFunc(text, inName)
			word := strings.TrimRight(text[:len(text)-len(rest)], ".")
			if IsCounter(word) {
				letter = "c"
			}
			if word != name {
				p.word = word
			}
		} else if strings.ContainsRune("=:/#", r) {
			letter = strings.Replace(text[:1], ":", "=", 1)
		} else if q, after, ok, err := scanQuantity(text); ok {
			c := candidate{Reading: Reading{Quantity: q, Line: line, Err: err}, subject: p.word, rank: exact}
			c.start, c.end = to-len(text), to-len(after)
			letter, rest = letterOf(c), after
			p.numbers = append(p.numbers, c)
		}
		p.shape, text = p.shape+letter, rest
	}
	return p
}

func letterOf(number candidate) string {
	switch {
	case number.Err == errClock:
		return "t"
	case number.Err == nil && number.Unit != "%" && dimensionOf(number.Unit) != "":
		return "u"
	}
	return "n"
}

// leadsInto reports whether the phrase ends in a number that a name between it and the phrase right could
// be said of. A number with a unit has its name, unless others like it are followed by names too.
func (p phrase) leadsInto(right phrase) bool {
	if !strings.HasSuffix(p.shape, "u") {
		return strings.HasSuffix(p.shape, "n")
	}
	n := len(p.numbers)
	alike := func(c candidate) bool { return dimensionOf(c.Unit) == dimensionOf(p.numbers[n-1].Unit) }
	return namesLast.MatchString(right.shape) && (alike(right.numbers[0]) || strings.HasSuffix(p.shape, "uwu") && alike(p.numbers[n-2]))
}

// beginsWithList reports whether the phrase begins with a run of three or more numbers that all have one unit.
func (p phrase) beginsWithList() bool {
	run := p.numbers[:len(p.shape)-len(strings.TrimLeft(p.shape, "nut"))]
	return len(run) >= 3 && !slices.ContainsFunc(run, func(c candidate) bool { return c.Unit != run[0].Unit || c.Err != nil })
}
