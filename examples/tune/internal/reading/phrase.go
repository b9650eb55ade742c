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
	err error
}

// A phrase is a run of tokens. Where a name stands between two numbers, the ends of the run in which names
// and numbers take turns say which is its own.
type phrase []token

func tokens(text string) (p phrase) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimLeftFunc(text, unicode.IsSpace) {
		var t token
		q, rest, ok, err := scanQuantity(text)
		switch r, size := utf8.DecodeRuneInString(text); {
		case ok && err != nil: // so that a reading by its unit finds the error
			spaced := strings.TrimLeft(rest, " 0123456789.")
			if _, known := measureOf(unitWord.FindString(spaced)); known {
				q.Unit = unitWord.FindString(spaced)
			}
			rest = strings.TrimRight(text[:len(text)-len(spaced)], " ")
			t, rest = token{kind: number, Quantity: q, err: err}, text[len(rest):]
		case ok:
			t = token{kind: number, Quantity: q}
		case r == '=' || r == ':':
			t.kind, rest = equals, text[size:]
		case inName(r) && r != '-' && r != '/' && r != '.':
			t.kind, rest = word, strings.TrimLeftFunc(text, inName)
		default:
			rest = text[size:]
		}
		t.text, text = strings.TrimRight(text[:len(text)-len(rest)], "."), rest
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

// endsInNumber reports whether a name after the phrase, which was made of text, could be that of its last number.
func (p phrase) endsInNumber(text string) bool {
	t := p.last()
	return t.kind == number && strings.TrimRight(text, " \t") != text && t.err != errClock && (measures[t.Unit].size > 0 && measures[t.Unit].dimension == "" || t.Unit == "%" || t.err != nil)
}

// counters are the names that a number after them always belongs to.
var counters = []string{"epoch", "step", "iter", "iteration", "batch", "trial", "round", "fold", "run", "episode", "generation"}

// counted reports whether the last number belongs to a counter, or is the total in a count such as 3/10.
func (p phrase) counted() bool {
	name := p.from(1)
	if name.kind == equals || name.text == "#" {
		name = p.from(2)
	}
	return name.text == "/" || name.kind == word && slices.Contains(counters, strings.ToLower(name.text))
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
