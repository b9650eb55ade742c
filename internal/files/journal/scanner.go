package journal

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"strconv"
	"unicode/utf8"
)

// A scanner reads JSON from the front of a text. Unlike encoding/json it tells "value" from
// "Value", and reads a record without allocating. After an error it reads only zero values.
type scanner struct {
	rest []byte
	err  error
}

var errSyntax = errors.New("it is not valid JSON")

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.rest, s.err = nil, err
	}
}

// finish returns the first error in text, all of which should have been read.
func (s *scanner) finish(text []byte) error {
	if s.peek(); len(s.rest) > 0 {
		s.fail(errSyntax)
	}
	if s.err != nil {
		if err := json.Unmarshal(text, new(json.RawMessage)); err != nil {
			return err // it says more
		}
	}
	return s.err
}

// peek returns the next byte that is not space, or 0 at the end.
func (s *scanner) peek() byte {
	for ; len(s.rest) > 0; s.rest = s.rest[1:] {
		if c := s.rest[0]; c > ' ' || c != ' ' && c != '\t' && c != '\r' && c != '\n' {
			return c
		}
	}
	return 0
}

// take passes over c if it comes next.
func (s *scanner) take(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

func (s *scanner) word(w string) bool {
	if s.peek() != w[0] || len(s.rest) < len(w) || string(s.rest[:len(w)]) != w {
		return false
	}
	s.rest = s.rest[len(w):]
	return true
}

// expected fails because the next value is not what it should be.
func (s *scanner) expected(what string) {
	s.fail(fmt.Errorf("%s should be where it has %.40s", what, s.skip()))
}

// enter passes the opening of an object or an array, and reports whether it has contents.
func (s *scanner) enter(opening, closing byte, what string) bool {
	if !s.take(opening) {
		s.expected(what)
	}
	return s.err == nil && !s.take(closing)
}

// next passes what follows a member or an element, and reports whether there is another.
func (s *scanner) next(closing byte) bool {
	if s.take(',') {
		return true
	}
	if !s.take(closing) {
		s.fail(errSyntax)
	}
	return false
}

// members yields the names in an object. The loop's body must read each value.
func (s *scanner) members() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for more := s.enter('{', '}', "an object"); more; more = s.next('}') {
			if name := s.name(); s.err != nil || !yield(name) {
				return
			}
		}
	}
}

// name reads that of a member, and its colon.
func (s *scanner) name() []byte {
	name := s.text()
	if !s.take(':') {
		s.fail(errSyntax)
	}
	return name
}

// skip passes over any value, and returns it.
func (s *scanner) skip() []byte {
	c, start := s.peek(), s.rest
	if c == '"' {
		s.text()
		return start[:len(start)-len(s.rest)]
	}
	var raw json.RawMessage
	if err := json.NewDecoder(bytes.NewReader(start)).Decode(&raw); err != nil {
		s.fail(errSyntax)
		return nil
	}
	s.rest = start[len(raw):]
	return raw
}

// text reads a string, and returns its contents.
func (s *scanner) text() []byte {
	if s.peek() != '"' {
		s.expected("a string")
		return nil
	}
	text, plain := s.rest, true
	for i := 1 + plainRun(text[1:]); i < len(text); i++ {
		switch c := text[i]; {
		case c == '"' && plain:
			s.rest = text[i+1:]
			return text[1:i]
		case c == '"':
			s.rest = text[i+1:]
			return s.unquote(text[:i+1])
		case c == '\\':
			i, plain = i+1, false
		case c < ' ' || c >= utf8.RuneSelf:
			plain = false
		}
	}
	s.fail(errSyntax)
	return nil
}

// plainRun returns a length of text within which a string neither ends nor needs unquoting.
func plainRun(text []byte) (n int) {
	const each = 0x0101010101010101
	for ; n+8 <= len(text); n += 8 {
		// A byte gets its top bit from being a quote, a backslash, a control character or not ASCII.
		c := binary.LittleEndian.Uint64(text[n:])
		if odd := ((c ^ '"'*each - each) | (c ^ '\\'*each - each) | (c - ' '*each) | c) & (0x80 * each); odd != 0 {
			return n + bits.TrailingZeros64(odd)/8
		}
	}
	return n
}

func (s *scanner) unquote(quoted []byte) []byte {
	var contents string
	if json.Unmarshal(quoted, &contents) != nil {
		s.fail(errSyntax)
	}
	return []byte(contents)
}

func (s *scanner) truth() bool {
	yes := s.word("true")
	if !yes && !s.word("false") {
		s.expected("true or false")
	}
	return yes
}

// numeral reads a number, and returns its text.
func (s *scanner) numeral() []byte {
	if c := s.peek(); c != '-' && (c < '0' || c > '9') {
		s.expected("a number")
		return nil
	}
	text, i, valid := s.rest, 0, true
	either := func(a, b byte) bool {
		found := i < len(text) && (text[i] == a || text[i] == b)
		if found {
			i++
		}
		return found
	}
	digits := func() {
		start := i
		for i < len(text) && text[i]-'0' <= 9 {
			i++
		}
		valid = valid && i > start
	}
	if either('-', '-'); !either('0', '0') {
		digits()
	}
	if either('.', '.') {
		digits()
	}
	if either('e', 'E') {
		either('+', '-')
		digits()
	}
	if s.rest = text[i:]; !valid {
		s.fail(errSyntax)
	}
	return text[:i]
}

func (s *scanner) number() float64 {
	if v, n := plainDecimal(s.rest); n > 0 {
		s.rest = s.rest[n:]
		return v
	}
	text := s.numeral()
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		s.fail(fmt.Errorf("%.40s is out of range", text))
	}
	return v
}

func (s *scanner) integer() int {
	if v, n := plainDecimal(s.rest); n > 0 && n < 10 && bytes.IndexByte(s.rest[:n], '.') < 0 {
		s.rest = s.rest[n:]
		return int(v)
	}
	text := s.numeral()
	v, err := strconv.Atoi(string(text))
	if err != nil {
		s.fail(fmt.Errorf("%.40s is not an integer, or is out of range", text))
	}
	return v
}

// value reads the value of a parameter.
func (s *scanner) value() Value {
	switch c := s.peek(); {
	case c == '"':
		return Value{Type: Text, Text: string(s.text())}
	case c == 't' || c == 'f':
		return Value{Type: Truth, Truth: s.truth()}
	case c == '[' || c == '{':
		s.expected("a number, a string or a boolean")
		return Value{}
	case c == 'n' && s.word("null"):
		return Value{}
	}
	return Value{Type: Number, Number: s.number()}
}
