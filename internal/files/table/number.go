package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Notation reads the numbers of one table. Whether 1,234 is one or a thousand depends on the
// table's decimal mark, which it learns from the numbers that can be read in only one way.
type Notation struct {
	point, comma bool // some number shows that this is the decimal mark
	usual        byte // the mark to assume if none shows any, or 0 if there is no telling
}

// Notation returns a notation that has seen no number. Where commas or tabs separate the cells it
// expects a decimal point, which is what programs write.
func (t *Table) Notation() *Notation {
	if t.body.delimiter == ';' {
		return &Notation{}
	}
	return &Notation{usual: '.'}
}

// Learn takes note of a cell that should hold a number. Show it every such cell before parsing any.
func (n *Notation) Learn(cell string) {
	_, point := parseWith(cell, '.')
	_, comma := parseWith(cell, ',')
	n.point = n.point || point && !comma
	n.comma = n.comma || comma && !point
}

// Parse reads a number, which may have digits in groups, be negative in parentheses, or be NaN or
// an infinity.
func (n *Notation) Parse(cell string) (float64, error) {
	withPoint, point := parseWith(cell, '.')
	withComma, comma := parseWith(cell, ',')
	switch {
	case !point && !comma:
		return 0, fmt.Errorf("%.100q is not a number", cell)
	case !comma || point && (withPoint == withComma || math.IsNaN(withPoint)):
		return withPoint, nil
	case !point || n.comma && !n.point:
		return withComma, nil
	case n.point && !n.comma, !n.comma && n.usual == '.' && strings.Contains(cell, "."):
		return withPoint, nil
	}
	return 0, fmt.Errorf("%q could be %v or %v: save the numbers with one decimal mark and no thousands separator",
		cell, min(withPoint, withComma), max(withPoint, withComma))
}

var typography = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'", "∞", "inf")

// narrow returns the ASCII form of a full-width character, as East Asian keyboards type digits.
func narrow(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// parseWith reads a number whose decimal mark, if it has one, is the given one.
func parseWith(cell string, mark byte) (float64, bool) {
	// A spreadsheet marks a number as text with a leading apostrophe.
	text := strings.TrimPrefix(cell, "'")
	if strings.ContainsFunc(text, func(r rune) bool { return r > 0x7f }) {
		text = typography.Replace(strings.Map(narrow, text))
	}
	if strings.ContainsAny(text, "xX_") { // Go's own forms of number are not a spreadsheet's
		return 0, false
	}
	sign := ""
	switch {
	case strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+"):
		sign, text = text[:1], text[1:]
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"): // as accountants write it
		sign, text = "-", strings.TrimSpace(text[1:len(text)-1])
	}
	whole, decimals, hasMark := strings.Cut(text, string(rune(mark)))
	whole, ok := ungroup(whole)
	if !ok {
		return 0, false
	}
	if hasMark {
		whole += "." + decimals
	}
	v, err := strconv.ParseFloat(sign+whole, 64)
	return v, err == nil
}

// ungroup removes the separators from the whole part of a number, and reports false if they are
// not where thousands separators go. Groups of two, as in India, may precede the last.
func ungroup(whole string) (string, bool) {
	i := strings.IndexAny(whole, ".,' ")
	if i < 0 {
		return whole, true
	}
	if i == 0 || i > 3 || whole[0] == '0' {
		return "", false
	}
	groups := strings.Split(whole, whole[i:i+1])
	for k, g := range groups {
		last := k == len(groups)-1
		if strings.Trim(g, "0123456789") != "" || k > 0 && len(g) != 3 && (last || len(g) != 2 || whole[i] != ',') {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

// ParsePlain reads a number with a decimal point, and reports whether the text is one.
func ParsePlain(text string) (float64, bool) { return parseWith(text, '.') }

// Missing reports whether a cell is empty, or holds a program's word for a number that it lacks.
func Missing(cell string) bool {
	word := strings.ToLower(strings.TrimPrefix(cell, "'"))
	switch strings.TrimLeft(word, "+-\u2013\u2014\u2212") {
	case "", "nan", "nan(ind)", "nan(snan)", "1.#ind", "1.#qnan", "na", "n/a", "n.a.", "<na>", "null", "none", "nil", "missing":
		return true
	}
	// A spreadsheet's errors, in any language: #N/A, #DIV/0!, #NV, #NAME?, Err:502. A column that was too
	// narrow for its number, ####, is not one.
	if rest, ok := strings.CutPrefix(word, "#"); ok {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeft(rest, "¡¿"))
		return unicode.IsLetter(first)
	}
	return strings.HasPrefix(word, "err:")
}

// Precision returns the size of the last digit that a cell shows of its number v: 0.001 for 0.250,
// 1 for 1,200 and 100 for 1.2e3. It is 0 if v is.
func Precision(cell string, v float64) float64 {
	mantissa, _, _ := strings.Cut(strings.ToLower(strings.Map(narrow, cell)), "e")
	digits := 0
	for _, c := range mantissa {
		if c > '0' && c <= '9' || c == '0' && digits > 0 {
			digits++
		}
	}
	if v == 0 || digits == 0 {
		return 0
	}
	_, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', -1, 64), "e")
	first, _ := strconv.Atoi(exponent)
	return math.Pow10(first - digits + 1)
}
