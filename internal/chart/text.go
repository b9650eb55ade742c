package chart

import (
	"html"
	"math"
	"strconv"
	"strings"
	"unicode"
)

const (
	fontFamily = "system-ui,-apple-system,'Segoe UI',Helvetica,Arial,sans-serif"
	fontSize   = 12
)

// Number formats v for reading: four significant digits, or a whole number up to ten million.
func Number(v float64) string {
	switch a := math.Abs(v); {
	case a == 0:
		return "0"
	case a >= 1000 && a < 1e7:
		return strconv.FormatFloat(v, 'f', 0, 64)
	default:
		return shortExponent(strconv.FormatFloat(v, 'g', 4, 64))
	}
}

// Count formats n with commas between its thousands.
func Count(n int) string { return groupThousands(strconv.Itoa(n)) }

func groupThousands(s string) string {
	end := strings.IndexByte(s+".", '.')
	for i := end - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

var exponentPadding = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// shortExponent turns 1e+07 into 1e7.
func shortExponent(s string) string { return exponentPadding.Replace(s) }

// Shorten cuts s to at most n characters, the last of them an ellipsis.
func Shorten(s string, n int) string {
	count, cut := 0, 0
	for i := range s {
		if count++; count == n {
			cut = i
		} else if count > n {
			return s[:cut] + "…"
		}
	}
	return s
}

// escape makes s safe as HTML or XML content and in a quoted attribute. Characters that XML
// forbids, invalid UTF-8 and controls that would reorder the text around s become U+FFFD.
func escape(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\t':
			return r
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == 0xFFFE, r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, s))
}

// runeWidth estimates a width in pixels. The reader's font is unknown, so it errs on the wide side.
func runeWidth(r rune) float64 {
	switch {
	case strings.ContainsRune(" .,:;'|!-()fijlrtI", r):
		return 4.4
	case r >= 0x2E80, strings.ContainsRune("mwMW@%…", r):
		return 12
	case unicode.IsUpper(r), unicode.IsSymbol(r):
		return 9
	}
	return 7.5
}

func textWidth(s string) float64 {
	var w float64
	for _, r := range s {
		w += runeWidth(r)
	}
	return w
}

// fit cuts s to a width in pixels.
func fit(s string, width float64) string {
	if textWidth(s) <= width {
		return s
	}
	w := runeWidth('…')
	for i, r := range s {
		if w += runeWidth(r); w > width {
			return s[:i] + "…"
		}
	}
	return s
}
