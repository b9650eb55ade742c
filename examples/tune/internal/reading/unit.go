package reading

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Quantity is a number, and its unit as it was printed, if it has one.
type Quantity struct {
	Value float64
	Unit  string
}

func (q Quantity) String() string {
	return strings.TrimSpace(strconv.FormatFloat(q.Value, 'g', -1, 64) + " " + q.Unit)
}

// In returns the quantity's value in another unit. Zero needs no unit of its own.
func (q Quantity) In(unit string) (float64, error) {
	if q.Unit == unit || q == (Quantity{}) {
		return q.Value, nil
	}
	from, _ := measureOf(q.Unit)
	to, _ := measureOf(unit)
	if from.dimension != to.dimension {
		return 0, fmt.Errorf("%v cannot be converted to %s", q, cmp.Or(unit, "a number without a unit"))
	}
	if v := tidy(q.Value * from.size / to.size); !math.IsInf(v, 0) {
		return v, nil
	}
	return 0, fmt.Errorf("%v in %s: %w", q, unit, ErrNoValue)
}

// tidy removes the rounding error of a conversion, so that 1.058 s is 1058 ms.
func tidy(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64)
	return v
}

// A measure is a unit in terms of the base unit of its dimension.
type measure struct {
	dimension string // "s", "B", "B/s" and so on; empty for a plain number
	size      float64
}

const timeDimension = "s"

var measures = func() map[string]measure {
	all := map[string]measure{"": {"", 1}, "%": {"%", 1}}
	add := func(dimension string, size float64, names string) {
		for name := range strings.FieldsSeq(names) {
			all[name] = measure{dimension, size}
		}
	}
	for names, size := range map[string]float64{
		"ps picosecond": 1e-12, "ns nsec nanosecond nano": 1e-9, "us µs μs usec µsec μsec microsecond micro": 1e-6,
		"ms msec millisecond milli": 1e-3, "s sec second": 1, "m min minute": 60, "h hr hour": 3600, "d day": 86400,
	} {
		add(timeDimension, size, names)
	}
	add("", 1e3, "k K thousand")
	add("", 1e6, "M million")
	add("", 1e9, "G billion")
	for prefixes, size := range map[string]float64{
		"": 1, "k K kilo": 1e3, "M mega": 1e6, "G giga": 1e9, "T tera": 1e12, "P peta": 1e15,
		"Ki ki kibi": 1 << 10, "Mi mebi": 1 << 20, "Gi gibi": 1 << 30, "Ti tebi": 1 << 40, "Pi pebi": 1 << 50,
	} {
		for p := range strings.SplitSeq(prefixes, " ") {
			add("B", size, p+"B "+p+"byte "+p+"Byte")
			add("B", size/8, p+"b "+p+"bit")
			add("B/s", size, p+"Bps")
			add("B/s", size/8, p+"bps")
			add("flop/s", size, p+"FLOPS "+p+"flops "+p+"Flops")
			add("flop", size, p+"FLOP "+p+"flop "+p+"Flop")
			add("op", size, p+"op "+p+"OP")
			for _, base := range []string{"Hz", "W", "J", "Wh", "IOPS", "rps", "qps", "fps"} {
				add(base, size, p+base)
			}
			if len(p) == 2 {
				add("B", size, p) // as Kubernetes writes it
			}
		}
	}
	// In lower case these are bytes, whatever the standard says. They convert only among themselves.
	for i, name := range []string{"kb", "mb", "gb", "tb"} {
		add("kb", []float64{1, 1e3, 1e6, 1e9}[i], name)
	}
	for _, base := range []string{"W", "J", "Wh"} {
		add(base, 1e-3, "m"+base)
		add(base, 1e-6, "u"+base+" µ"+base+" μ"+base)
	}
	return all
}()

func dimensionOf(unit string) string {
	m, _ := measureOf(unit)
	return m.dimension
}

func isUnit(word string) bool {
	_, known := measureOf(word)
	return known && word != ""
}

// measureOf reports whether a word is certainly a unit: a known one, or a rate such as req/s. Any other
// is a dimension of its own.
func measureOf(unit string) (m measure, known bool) {
	if factor, rest, ok := strings.Cut(unit, " "); ok && measures[factor].size > 1 && measures[factor].dimension == "" {
		m, known = measureOf(rest)
		return measure{m.dimension, m.size * measures[factor].size}, known
	}
	if over, under, ok := strings.Cut(unit, "/"); ok {
		a, knownOver := measureOf(over)
		b, knownUnder := measureOf(under)
		return measure{a.dimension + "/" + b.dimension, a.size / b.size}, knownOver || knownUnder
	}
	singular := unit
	if len(unit) > 2 {
		singular = strings.TrimSuffix(unit, "s")
	}
	if m, known = measures[unit]; !known {
		m, known = measures[singular]
	}
	if !known && len(singular) > 2 {
		m, known = measures[strings.ToLower(singular)]
	}
	if !known {
		m = measure{singular, 1}
	}
	return m, known
}
