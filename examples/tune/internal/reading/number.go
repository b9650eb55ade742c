package reading

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Why a number cannot be read. Each but the first says what to print instead.
var (
	// ErrNoValue is wrapped by the error of a reading such as nan or null, which says that there is no number.
	ErrNoValue = errors.New("it is not a finite number")
	// ErrFraction is wrapped by the error of a reading such as 3/10, whose Value is 3. That suits only a count.
	ErrFraction = errors.New("print one number, not a fraction")
	errDigits   = errors.New("print it as a plain number, such as 1234.5 or 1.2e-3")
	errClock    = errors.New("print a time with units, such as 90.5s or 1m30s")
	errList     = errors.New("print one number, not a list or a range")
	errText     = errors.New("print a number after the name, and use the name for nothing else")
)

// The terminals of a value.
var (
	// Commas are thousands separators only where they cannot be a decimal mark.
	numeral = regexp.MustCompile(`^[-+−]?(?:\d{1,3}(?:,\d{3}){2,}(?:\.\d*)?|[1-9]\d{0,2},\d{3}\.\d+|` +
		`\d{1,3}(?:['’_\x{a0}\x{2009}\x{202f}]\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+)(?:[eEdD][-+−]\d+|[eED]\d+)?`)
	absent    = regexp.MustCompile(`^[-+]?(?i:nan|inf|infinity|∞|null|none|nil|<nil>|n/a|na|undefined)(?:$|[^\pL\d_])`)
	unitWord  = regexp.MustCompile(`^(?:%|[\pL°]*(?:/\pL+)+|[\pL°]+)`)
	bracketed = regexp.MustCompile(`^\s*[(\[]([\pL/%]+)[)\]]`)
	wrapper   = regexp.MustCompile(`^(?:<?(?:\w+\.)*(?i:tensor|(?:device|nd)?array|some|optional|ok|decimal|double|u?int\d*|b?float\d*)\()?\[*\s*["']?`)
	timeJoint = regexp.MustCompile(`^(?:,? and |,? )?`)
	errorBar  = regexp.MustCompile(`^\s*\(?\s*(?:±|\+/?-)(?:\([\d.]+%\))?\s*`)

	// What shows that a number goes on in a way that is not understood.
	moreDigits = regexp.MustCompile(`^(?:[.,_'’^*×xX+-]?\d|\s*[x×*·]\s*10|\^|\*\*|[\x{a0}\x{2009}\x{202f}]\d)`)
	spaceGroup = regexp.MustCompile(`^[-+−]?\d{1,3} \d{3}(?:$|[^\d%/:])`)
	clock      = regexp.MustCompile(`^:\d`)
	timeLeft   = regexp.MustCompile(`^(?:,? \d+:\d| [1-5]?\d$)`)
	rangeSign  = regexp.MustCompile(`^(?:[-–~]|\.\.\.?|\s*…\s*)\d`)
	remainder  = regexp.MustCompile(`^(?: \d{3}\b)*(?:[-+.,:'^/]*\d+)*`)
	fraction   = regexp.MustCompile(`^/\d`)
)

var plainDigits = strings.NewReplacer("−", "-", "d", "e", "D", "e", ",", "", "'", "", "’", "", "_", "", "\u00a0", "", "\u2009", "", "\u202f", "")

// scanValue reads the value at the start of text, and returns what follows. It reports false if there is none.
//
//	value = [wrapper] quantity | absent
func scanValue(text string) (q Quantity, rest string, ok bool, err error) {
	opening := wrapper.FindString(text)
	if text = text[len(opening):]; absent.MatchString(text) {
		return q, strings.TrimLeftFunc(text, func(r rune) bool { return !strings.ContainsRune(" \t,;)]}", r) }), true, ErrNoValue
	}
	if q, rest, ok, err = scanQuantity(text); !ok || !strings.ContainsAny(opening, "([") {
		return q, rest, ok, err
	}
	if err == errDigits && rest != "" || numeral.MatchString(strings.TrimLeft(rest, `"', `)) {
		err = errList
	}
	return q, rest, true, err
}

// scanQuantity is like scanValue.
//
//	quantity = (part | integer time-unit {number smaller-time-unit}) ["±" part]
func scanQuantity(text string) (q Quantity, rest string, ok bool, err error) {
	if q, rest, ok = scanPart(text); !ok {
		return q, rest, false, nil
	}
	for large, _ := measureOf(q.Unit); large.dimension == timeDimension && !strings.Contains(strings.TrimSuffix(text, rest), "."); {
		next, after, _ := scanPart(rest[len(timeJoint.FindString(rest)):])
		small, _ := measureOf(next.Unit)
		if small.dimension != timeDimension || small.size >= large.size || next.Value < 0 {
			break
		}
		q, rest, large = Quantity{tidy(q.Value*large.size/small.size + math.Copysign(next.Value, q.Value)), next.Unit}, after, small
	}
	if sign := errorBar.FindString(rest); sign != "" { // a unit after it is that of both
		if bar, after, found := scanPart(rest[len(sign):]); found {
			if rest = after; q.Unit == "" && bar.Unit != "%" {
				q.Unit = bar.Unit
			}
		}
	}
	if err = doubt(q, text, rest); err == nil {
		return q, rest, true, nil
	}
	// What follows belongs to the number, so that a reading by its name or its unit finds the error.
	rest = rest[len(remainder.FindString(rest)):]
	if unit := unitWord.FindString(strings.TrimLeft(rest, " ")); q.Unit == "" && isUnit(unit) {
		q.Unit = unit
	}
	return q, strings.TrimLeftFunc(rest, inName), true, err
}

// doubt returns why a quantity that begins text and leaves rest cannot be trusted, or nil.
func doubt(q Quantity, text, rest string) error {
	switch m, _ := measureOf(q.Unit); {
	case math.IsInf(q.Value, 0) || strings.HasPrefix(strings.TrimLeft(text, "-1"), ".#"): // 1.#INF
		return ErrNoValue
	case q.Unit == "" && clock.MatchString(rest) || m.dimension == timeDimension && m.size >= 60 && timeLeft.MatchString(rest):
		return errClock
	case q.Unit == "" && moreDigits.MatchString(rest) || spaceGroup.MatchString(text) || strings.IndexFunc(rest, unicode.IsDigit) == 0:
		return errDigits
	case rangeSign.MatchString(rest):
		return errList
	case fraction.MatchString(rest):
		return ErrFraction
	}
	return nil
}

// scanPart reads a number, and a unit that is joined to it or is a known one after spaces or in brackets.
func scanPart(text string) (q Quantity, rest string, ok bool) {
	digits := numeral.FindString(text)
	if digits == "" {
		return q, text, false
	}
	q.Value, _ = strconv.ParseFloat(plainDigits.Replace(digits), 64) // which is infinite if it is too large
	q.Unit = unitWord.FindString(text[len(digits):])
	if rest = text[len(digits)+len(q.Unit):]; dimensionOf(q.Unit) != "" {
		return q, rest, true
	}
	spaced := strings.TrimLeft(rest, " \t\u00a0\u202f")
	word := unitWord.FindString(spaced)
	after := spaced[len(word):]
	next, _ := utf8.DecodeRuneInString(strings.TrimLeft(after, "."))
	// In "5 KiB = 0.14" a name would not make sense, but in "0.5 s=3" it does.
	if isUnit(word) && (!inName(next) || rangeSign.MatchString(after)) && (!assignment.MatchString(after) || !alsoAWord(word) && after[0] == ' ') {
		q.Unit, rest = strings.TrimSpace(q.Unit+" "+word), after // as in 1.2k req/s
	} else if m := bracketed.FindStringSubmatch(rest); m != nil && q.Unit == "" && isUnit(m[1]) {
		q.Unit, rest = m[1], rest[len(m[0]):]
	}
	return q, rest, true
}

// ParseQuantity reads a text that is one value and nothing else.
func ParseQuantity(text string) (Quantity, error) {
	q, rest, ok, err := scanValue(strings.TrimSpace(text))
	if err == nil && (!ok || strings.Trim(rest, `"')]`) != "") {
		err = errDigits
	}
	return q, err
}
