package table

import (
	"strings"
	"unicode/utf8"
)

// AppendCell appends a cell of a comma-separated row, in quotes if any usual delimiter, a quote or
// a space could split or shorten it.
func AppendCell(b []byte, cell string) []byte {
	if !strings.ContainsAny(cell, ",;\t|\"\r\n") && Trim(cell) == cell {
		return append(b, cell...)
	}
	return append(append(append(b, '"'), strings.ReplaceAll(cell, `"`, `""`)...), '"')
}

// Guard returns text in a form that a spreadsheet will not run as a formula, by putting an
// apostrophe before any that starts dangerously. [Unguard] undoes it exactly.
func Guard(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

// Unguard removes the apostrophe that [Guard] added, and no other.
func Unguard(cell string) string {
	if text, ok := strings.CutPrefix(cell, "'"); ok && needsGuard(text) {
		return text
	}
	return cell
}

// needsGuard is also true of the empty text, which would look like a missing value, and of text
// that only looks guarded.
func needsGuard(text string) bool {
	first, size := utf8.DecodeRuneInString(strings.TrimLeft(text, "'"))
	return size == 0 || first < ' ' || isSpace(first) || strings.ContainsRune("=+-@＝＋－＠", first)
}
