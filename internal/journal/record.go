package journal

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"time"
	"unicode/utf8"
)

// A Record is a trial as it stands at one moment. Its numbers are finite.
type Record struct {
	ID          int
	State       string
	Params      []Value // in the order of the Header's
	HasValue    bool
	Value       float64
	Constraints []float64
	Error       string
}

// A Value is the value of a parameter, as the user sees it.
type Value struct {
	Type   Type
	Number float64
	Text   string
	Truth  bool
}

// Type says which field of a Value is set.
type Type uint8

// The types of Value.
const (
	Absent Type = iota
	Number
	Text
	Truth
)

// maxError is how many bytes of an error's text a journal keeps.
const maxError = 64 << 10

// An Encoder writes records as JSON objects.
type Encoder struct {
	keys [][]byte // each parameter's name, quoted and followed by a colon
}

// NewEncoder returns an encoder for records with these parameters.
func NewEncoder(params []Param) *Encoder {
	e := &Encoder{}
	for _, p := range params {
		e.keys = append(e.keys, append(appendString(nil, p.Name), ':'))
	}
	return e
}

// Append appends r to b.
func (e *Encoder) Append(b []byte, r Record) []byte { return append(e.appendOpen(b, r), '}') }

// appendLine appends r as a line of a journal. more ties it to the line that follows.
func (e *Encoder) appendLine(b []byte, r Record, now time.Time, more bool) []byte {
	if len(r.Error) > maxError {
		cut := maxError
		for cut > maxError-utf8.UTFMax && !utf8.RuneStart(r.Error[cut]) {
			cut--
		}
		r.Error = r.Error[:cut] + " [cut]"
	}
	b = append(e.appendOpen(b, r), `,"time":"`...)
	b = append(now.UTC().AppendFormat(b, "2006-01-02T15:04:05.000Z"), '"')
	if more {
		b = append(b, `,"more":true`...)
	}
	return append(b, "}\n"...)
}

// appendOpen appends all of r but its closing brace.
func (e *Encoder) appendOpen(b []byte, r Record) []byte {
	b = strconv.AppendInt(append(b, `{"id":`...), int64(r.ID), 10)
	b = appendString(append(b, `,"state":`...), r.State)
	b = append(b, `,"params":{`...)
	start := len(b)
	for i, v := range r.Params {
		if v.Type == Absent {
			continue
		}
		if len(b) > start {
			b = append(b, ',')
		}
		b = appendValue(append(b, e.keys[i]...), v)
	}
	b = append(b, '}')
	if r.HasValue {
		b = appendNumber(append(b, `,"value":`...), r.Value)
	}
	if len(r.Constraints) > 0 {
		b = append(b, `,"constraints":[`...)
		for _, c := range r.Constraints {
			b = append(appendNumber(b, c), ',')
		}
		b[len(b)-1] = ']'
	}
	if r.Error != "" {
		b = appendString(append(b, `,"error":`...), r.Error)
	}
	return b
}

func appendValue(b []byte, v Value) []byte {
	switch v.Type {
	case Number:
		return appendNumber(b, v.Number)
	case Text:
		return appendString(b, v.Text)
	}
	return strconv.AppendBool(b, v.Truth)
}

// appendNumber appends the shortest text that reads back as v, without an exponent for an integer
// of ordinary size.
func appendNumber(b []byte, v float64) []byte {
	if v == math.Trunc(v) && math.Abs(v) < 1e18 {
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}

func appendString(b []byte, s string) []byte {
	for i := range len(s) {
		if c := s[i]; c < ' ' || c == '"' || c == '\\' || c >= utf8.RuneSelf {
			buf := bytes.NewBuffer(b)
			enc := json.NewEncoder(buf)
			enc.SetEscapeHTML(false)
			_ = enc.Encode(s) // a string into a buffer cannot fail
			return bytes.TrimSuffix(buf.Bytes(), []byte("\n"))
		}
	}
	return append(append(append(b, '"'), s...), '"')
}
