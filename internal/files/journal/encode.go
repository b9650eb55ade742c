package journal

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"time"
	"unicode/utf8"
)

// maxError is how many bytes of an error's text a journal keeps.
const maxError = 64 << 10

// An Encoder writes records as JSON objects.
type Encoder struct {
	params, goals [][]byte // each name, quoted and followed by a colon
}

// NewEncoder returns an encoder for the records of a study.
func NewEncoder(s Study) *Encoder {
	e := &Encoder{}
	for _, p := range s.Params {
		e.params = append(e.params, append(appendString(nil, p.Name), ':'))
	}
	for _, g := range s.Goals {
		e.goals = append(e.goals, append(appendString(nil, g.Name), ':'))
	}
	return e
}

// Append appends r to b.
func (e *Encoder) Append(b []byte, r Record) []byte { return append(e.appendOpen(b, r), '}') }

// tiedEnd is how a line ends that counts only together with the next.
const tiedEnd = `,"more":true}`

// appendLine appends r as a line of a journal, with the description of its study unless that is
// nil. more ties it to the line that follows.
func (e *Encoder) appendLine(b []byte, r Record, study []byte, now time.Time, more bool) []byte {
	if len(r.Error) > maxError {
		cut := maxError
		for cut > maxError-utf8.UTFMax && !utf8.RuneStart(r.Error[cut]) {
			cut--
		}
		r.Error = r.Error[:cut] + " [cut]"
	}
	b = appendStudy(e.appendOpen(b, r), study)
	if r.Event != Progress { // of which there may be millions
		b = append(now.UTC().AppendFormat(append(b, `,"time":"`...), "2006-01-02T15:04:05.000Z"), '"')
	}
	if more {
		return append(b, tiedEnd+"\n"...)
	}
	return append(b, "}\n"...)
}

func appendStudy(b, study []byte) []byte {
	if study == nil {
		return b
	}
	return append(append(b, `,"study":`...), study...)
}

// progressStart is how every line of progress that this package writes begins.
const progressStart = `{"event":"progress",`

// appendOpen appends all of r but its closing brace.
func (e *Encoder) appendOpen(b []byte, r Record) []byte {
	switch r.Event {
	case Queue:
		return e.appendParams(append(b, `{"event":"queue"`...), r.Params)
	case Progress:
		b = strconv.AppendInt(append(b, progressStart+`"trial":`...), int64(r.ID), 10)
		b = strconv.AppendInt(append(b, `,"step":`...), int64(r.Step), 10)
		return appendNumber(append(b, `,"value":`...), r.Value)
	}
	b = strconv.AppendInt(append(b, `{"id":`...), int64(r.ID), 10)
	b = appendString(append(b, `,"state":`...), r.State)
	b = e.appendResult(e.appendParams(b, r.Params), r)
	if r.Error != "" {
		b = appendString(append(b, `,"error":`...), r.Error)
	}
	if r.Censored {
		b = append(b, `,"censored":true`...)
	}
	if r.HasCost {
		b = appendNumber(append(b, `,"cost":`...), r.Cost)
	}
	if r.HasEstimate {
		b = appendNumber(append(b, `,"estimate":`...), r.Estimate)
	}
	if r.Queued > 0 {
		b = strconv.AppendInt(append(b, `,"queued":`...), int64(r.Queued), 10)
	}
	if p := r.Pairing; p.Comparison > 0 {
		b = fmt.Appendf(b, `,"comparison":%d,"challenger":%d,"pair":%d,"pairs":%d`, p.Comparison, p.Challenger, p.Pair, p.Pairs)
	}
	if r.Retracted {
		b = append(b, `,"retracted":true`...)
	}
	if r.Moved {
		b = append(b, `,"moved":true`...)
	}
	if r.Disallowed {
		b = append(b, `,"disallowed":true`...)
	}
	return b
}

func (e *Encoder) appendParams(b []byte, params []Value) []byte {
	b = append(b, `,"params":{`...)
	start := len(b)
	for i, v := range params {
		if v.Type == Absent {
			continue
		}
		if len(b) > start {
			b = append(b, ',')
		}
		b = appendValue(append(b, e.params[i]...), v)
	}
	return append(b, '}')
}

func (e *Encoder) appendResult(b []byte, r Record) []byte {
	switch {
	case len(r.Values) > 0:
		b = append(b, `,"values":{`...)
		for i, v := range r.Values {
			b = append(appendMeasure(append(b, e.goals[i]...), v), ',')
		}
		b[len(b)-1] = '}'
	case r.HasValue:
		b = appendNumber(append(b, `,"value":`...), r.Value)
	}
	if len(r.Constraints) > 0 {
		b = append(b, `,"constraints":[`...)
		for _, c := range r.Constraints {
			b = append(appendMeasure(b, c), ',')
		}
		b[len(b)-1] = ']'
	}
	return b
}

// appendMeasure appends a number that is NaN if it was not measured.
func appendMeasure(b []byte, v float64) []byte {
	if math.IsNaN(v) {
		return append(b, unmeasured...)
	}
	return appendNumber(b, v)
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
