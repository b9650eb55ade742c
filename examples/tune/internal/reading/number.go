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

// ErrNoValue is wrapped by the error of a reading such as nan or null, which says that there is no number.
var ErrNoValue = errors.New("it is not a finite number")

// ErrFraction is wrapped by the error of a reading such as 3/10, whose Value is 3. That suits only a count.
var ErrFraction = errors.New("print one number, not a fraction")

// Why a number cannot be read for certain. Each says what to print instead.
var (
	errDigits = errors.New("print it as a plain number, such as 1234.5 or 1.2e-3")
	errClock  = errors.New("print a time with units, such as 90.5s or 1m30s")
	errList   = errors.New("print one number, not a list or a range")
	errText   = errors.New("print a number after the name, and use the name for nothing else")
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

	// What shows that a number goes on in a way that is not understood.
	moreDigits = regexp.MustCompile(`^(?:[.,_'’^*×xX+-]?\d|\s*[x×*·]\s*10|\^|\*\*|[\x{a0}\x{2009}\x{202f}]\d)`)
	spaceGroup = regexp.MustCompile(`^ \d{3}(?:$|[^\d%/:])`)
	smallWhole = regexp.MustCompile(`^[-+−]?\d{1,3}$`)
	clock      = regexp.MustCompile(`^:\d`)
	timeLeft   = regexp.MustCompile(`^(?:,? \d+:\d| [1-5]?\d$)`)
	errorBar   = regexp.MustCompile(`^\s*\(?\s*(?:±|\+/?-)(?:\([\d.]+%\))?\s*`)
	rangeSign  = regexp.MustCompile(`^(?:[-–~]|\.\.\.?|\s*…\s*)\d`)
	fraction   = regexp.MustCompile(`^/\d[\d.]*`)
	timeJoint  = regexp.MustCompile(`^(?:,? and |,? )?`)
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
//	quantity = (number [unit] | integer time-unit {number smaller-time-unit}) ["±" number [unit]]
func scanQuantity(text string) (q Quantity, rest string, ok bool, err error) {
	if q, rest, ok, err = scanPart(text); !ok || rest == "" {
		return q, rest, ok, err
	}
	for err == nil {
		large, _ := measureOf(q.Unit)
		if large.dimension != timeDimension || strings.Contains(text[:len(text)-len(rest)], ".") {
			break
		}
		joint := timeJoint.FindString(rest)
		next, after, found, nextErr := scanPart(rest[len(joint):])
		small, _ := measureOf(next.Unit)
		if !found || small.dimension != timeDimension || small.size >= large.size || next.Value < 0 {
			if large.size >= 60 && timeLeft.MatchString(rest) {
				err = errClock
			}
			break
		}
		whole, _ := q.In(next.Unit)
		q, rest, err = Quantity{tidy(whole + math.Copysign(next.Value, q.Value)), next.Unit}, after, nextErr
	}
	if sign := errorBar.FindString(rest); sign != "" && err == nil { // a unit after it is that of both
		if bar, after, found, _ := scanPart(rest[len(sign):]); found {
			if rest = after; q.Unit == "" && bar.Unit != "%" {
				q.Unit = bar.Unit
			}
		}
	}
	switch {
	case math.IsInf(q.Value, 0) || strings.HasPrefix(rest, "#") && strings.HasSuffix(text[:len(text)-len(rest)], "."): // 1.#INF
		err = ErrNoValue
	case err == nil && fraction.MatchString(rest):
		return q, rest[len(fraction.FindString(rest)):], true, ErrFraction
	case err == nil && rangeSign.MatchString(rest):
		err = errList
	}
	if r, _ := utf8.DecodeRuneInString(rest); err == nil && unicode.IsDigit(r) {
		err = errDigits
	}
	if err != nil { // the rest of the word belongs to it
		rest = strings.TrimLeftFunc(rest, func(r rune) bool { return inName(r) || strings.ContainsRune(",:'^+", r) })
	}
	return q, rest, true, err
}

// scanPart reads a number, and a unit that is joined to it or is a known one after spaces.
func scanPart(text string) (q Quantity, rest string, ok bool, err error) {
	if strings.IndexAny(text[:min(len(text), 3)], "0123456789.+-−") != 0 { // which is quicker than the pattern
		return q, text, false, nil
	}
	digits := numeral.FindString(text)
	if digits == "" {
		return q, text, false, nil
	}
	rest = text[len(digits):]
	q.Value, err = strconv.ParseFloat(plainDigits.Replace(digits), 64)
	switch {
	case err != nil:
		return q, rest, true, ErrNoValue
	case rest == "":
		return q, rest, true, nil
	case clock.MatchString(rest):
		return q, rest, true, errClock
	case moreDigits.MatchString(rest) || smallWhole.MatchString(digits) && spaceGroup.MatchString(rest):
		return q, strings.TrimPrefix(rest, " "), true, errDigits
	}
	q.Unit = unitWord.FindString(rest)
	if rest = rest[len(q.Unit):]; q.Unit != "" {
		if m, _ := measureOf(q.Unit); m.dimension != "" {
			return q, rest, true, nil
		}
	}
	if m := bracketed.FindStringSubmatch(rest); m != nil && q.Unit == "" && isUnit(m[1]) {
		return Quantity{q.Value, m[1]}, rest[len(m[0]):], true, nil
	}
	spaced := strings.TrimLeft(rest, " \t\u00a0\u202f")
	word := unitWord.FindString(spaced)
	after := spaced[len(word):]
	next, _ := utf8.DecodeRuneInString(strings.TrimLeft(after, "."))
	// In "5 KiB = 0.14" a name would not make sense, but in "0.5 s=3" it does.
	if isUnit(word) && (!inName(next) || rangeSign.MatchString(after)) && (!assignment.MatchString(after) || !alsoAWord(word) && after[0] == ' ') {
		q.Unit, rest = strings.TrimSpace(q.Unit+" "+word), after // as in 1.2k req/s
	}
	return q, rest, true, nil
}

// ParseQuantity reads a text that is one value and nothing else.
func ParseQuantity(text string) (Quantity, error) {
	q, rest, ok, err := scanValue(strings.TrimSpace(text))
	if err == nil && (!ok || strings.Trim(rest, `"')]`) != "") {
		err = errDigits
	}
	return q, err
}
