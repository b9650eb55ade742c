package reading

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind uint8

const (
	mark   kind = iota // punctuation, which ends a phrase
	equals             // = or :
	word
	number
)

type token struct {
	kind kind
	text string
	Quantity
	err        error
	start, end int // in its line
}

func (t token) candidate(line string) candidate {
	return candidate{Reading: Reading{Quantity: t.Quantity, Line: line, Err: t.err}, start: t.start, end: t.end}
}

// A phrase is a run of tokens. Where a name stands between two numbers, the ends of the run in which names
// and numbers take turns say which is its own.
type phrase []token

// tokens returns those of line[from:to].
func tokens(line string, from, to int) (p phrase) {
	for text := strings.TrimLeftFunc(line[from:to], unicode.IsSpace); text != ""; text = strings.TrimLeftFunc(text, unicode.IsSpace) {
		var t token
		q, rest, ok, err := scanQuantity(text)
		switch r, size := utf8.DecodeRuneInString(text); {
		case ok && err != nil && err != errClock && q.Unit == "": // so that a reading by its unit finds the error
			spaced := strings.TrimLeft(rest, " 0123456789.")
			if isUnit(unitWord.FindString(spaced)) {
				q.Unit = unitWord.FindString(spaced)
			}
			rest = strings.TrimRight(text[:len(text)-len(spaced)], " ")
			t, rest = token{kind: number, Quantity: q, err: err}, text[len(rest):]
		case ok:
			t = token{kind: number, Quantity: q, err: err}
		case r == '=' || r == ':':
			t.kind, rest = equals, text[size:]
		case inName(r) && r != '-' && r != '/' && r != '.':
			t.kind, rest = word, strings.TrimLeftFunc(text, inName)
		default:
			rest = text[size:]
		}
		t.start, t.end = to-len(text), to-len(rest)
		t.text, text = strings.TrimRight(line[t.start:t.end], "."), rest
		p = append(p, t)
	}
	return p
}

// from returns the token so many places before the last, or a mark.
func (p phrase) from(back int) token {
	if back >= len(p) {
		return token{}
	}
	return p[len(p)-1-back]
}

func (p phrase) last() token { return p.from(0) }

// lastWordBut returns the last word other than the given one, or nothing.
func (p phrase) lastWordBut(name string) string {
	for _, t := range slices.Backward(p) {
		if t.kind == word && t.text != name {
			return t.text
		}
	}
	return ""
}

// endsInNumber reports whether a name between the phrase, which was made of text, and the phrase right could be
// that of its last number. A number with a unit has its name, unless others like it are followed by names too.
func (p phrase) endsInNumber(text string, right phrase) bool {
	t := p.last()
	if t.kind != number || strings.TrimRight(text, " \t") == text || t.err == errClock {
		return false
	}
	m, _ := measureOf(t.Unit)
	alike := func(other token) bool {
		o, _ := measureOf(other.Unit)
		return other.kind == number && o.dimension == m.dimension
	}
	return m.dimension == "" || t.Unit == "%" || t.err != nil || right.endsWithName() && (alike(right[0]) || p.from(1).kind == word && alike(p.from(2)))
}

// beginsWithList reports whether the phrase begins with a run of three or more numbers that all have one unit.
func (p phrase) beginsWithList() bool {
	if end := slices.IndexFunc(p, func(t token) bool { return t.kind != number }); end >= 0 {
		p = p[:end]
	}
	return len(p) >= 3 && !slices.ContainsFunc(p, func(t token) bool { return t.Unit != p[0].Unit })
}

// counters are the names that a number after them always belongs to.
var counters = []string{"epoch", "step", "iter", "iteration", "batch", "trial", "round", "fold", "run", "episode", "generation"}

// IsCounter reports whether a name is that of a count, such as the epoch.
func IsCounter(name string) bool { return slices.Contains(counters, strings.ToLower(name)) }

// counted reports whether the last number belongs to a counter, or is the total in a count such as 3/10.
func (p phrase) counted() bool {
	name := p.from(1)
	if name.kind == equals || name.text == "#" {
		name = p.from(2)
	}
	return name.text == "/" || name.kind == word && IsCounter(name.text)
}

// followsCounter reports whether the turns that end in the last number begin with a counter.
func (p phrase) followsCounter() bool {
	for ; p.last().kind == number; p = p[:len(p)-2] {
		if p.counted() || p.from(1).kind != word {
			return p.counted()
		}
	}
	return false
}

// assigned reports whether the last number has a name and a sign before it.
func (p phrase) assigned() bool { return p.from(1).kind == equals }

// startsWithName reports whether the turns that end in the last number begin with a name.
func (p phrase) startsWithName() bool {
	for back := 1; p.from(back).kind == word; back += 2 {
		if t := p.from(back + 1); t.kind != number || t.err == errClock {
			return true
		}
	}
	return false
}

// endsWithName reports whether the turns that begin with the first number end with a name that has no
// number after it.
func (p phrase) endsWithName() bool {
	for i := 0; i+1 < len(p) && p[i].kind == number && p[i+1].kind == word; i += 2 {
		if i+2 == len(p) || p[i+2].kind != number && p[i+2].kind != equals {
			return true
		}
	}
	return false
}
