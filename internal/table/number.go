package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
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

// Parse reads a number, which may have digits in groups, or be NaN or an infinity.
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

// parseWith reads a number whose decimal mark, if it has one, is the given one.
func parseWith(cell string, mark byte) (float64, bool) {
	// A spreadsheet marks a number as text with a leading apostrophe.
	text := strings.TrimPrefix(cell, "'")
	if strings.ContainsFunc(text, func(r rune) bool { return r > 0x7f }) {
		text = typography.Replace(text)
	}
	if strings.ContainsAny(text, "xX_") { // Go's own forms of number are not a spreadsheet's
		return 0, false
	}
	sign := ""
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		sign, text = text[:1], text[1:]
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
