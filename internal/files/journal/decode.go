package journal

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// A decoder reads the records of a study.
type decoder struct {
	params []Param
	keys   []string       // theirs, as the Encoder writes them
	index  map[string]int // of params
	goals  []string

	asked [64]askedPoint // by ID, modulo their number
}

// An askedPoint is that of a pending trial, which the line of its result will spell out again.
type askedPoint struct {
	text   []byte
	values []Value
}

func newDecoder(s Study) *decoder {
	d := &decoder{params: s.Params, index: map[string]int{}, goals: goalNames(s.Goals)}
	for i, p := range s.Params {
		d.index[p.Name], d.keys = i, append(d.keys, string(appendString(nil, p.Name))+":")
	}
	return d
}

// decode reads a line after the header into r, whose slices it reuses. Unknown members, the time among them, are ignored.
func (d *decoder) decode(r *Record, text []byte) error {
	if !utf8.Valid(text) {
		return errEncoding
	}
	scores, constraints := r.Values, r.Constraints
	*r = Record{Params: slices.Grow(r.Params[:0], len(d.params))[:len(d.params)]}
	clear(r.Params)
	s := scanner{rest: text}
	var hasTrial, hasStep bool
	var event []byte
	var progressed int
	hasID, more := d.readStart(&s, r)
	for ; more; more = s.next('}') {
		name := s.name()
		if s.word("null") {
			continue
		}
		switch string(name) {
		case "id":
			r.ID, hasID = s.integer(), true
		case "state":
			r.State = string(s.text())
		case "params":
			d.readParams(&s, r.Params)
		case "value":
			r.Value, r.HasValue = s.number(), true
		case "values":
			r.Values = d.readValues(&s, scores[:0])
		case "constraints":
			r.Constraints = readConstraints(&s, constraints[:0])
		case "error":
			r.Error = string(s.text())
		case "estimate":
			r.Estimate, r.HasEstimate = optional(&s, (*scanner).number)
		case "cost":
			r.Cost, r.HasCost = optional(&s, (*scanner).number)
		case "censored":
			r.Censored, _ = optional(&s, (*scanner).truth)
		case "queued":
			r.Queued, _ = optional(&s, (*scanner).integer)
		case "comparison":
			r.Pairing.Comparison, _ = optional(&s, (*scanner).integer)
		case "challenger":
			r.Pairing.Challenger, _ = optional(&s, (*scanner).integer)
		case "pair":
			r.Pairing.Pair, _ = optional(&s, (*scanner).integer)
		case "pairs":
			r.Pairing.Pairs, _ = optional(&s, (*scanner).integer)
		case "retracted":
			r.Retracted, _ = optional(&s, (*scanner).truth)
		case "moved":
			r.Moved, _ = optional(&s, (*scanner).truth)
		case "disallowed":
			r.Disallowed, _ = optional(&s, (*scanner).truth)
		case "event":
			event, _ = optional(&s, (*scanner).text)
		case "trial":
			progressed, hasTrial = optional(&s, (*scanner).integer)
		case "step":
			r.Step, hasStep = optional(&s, (*scanner).integer)
		case "more":
			s.truth()
		default:
			s.skip()
		}
	}
	if err := s.finish(text); err != nil || hasID {
		r.Step = 0
		return err
	}
	switch r.Event = Event(event); r.Event {
	case Change:
		return errors.New("the record has no id")
	case Progress:
		if r.ID = progressed; !hasTrial || !hasStep || !r.HasValue {
			return errors.New("progress needs a trial, a step and a value")
		}
	case Queue, addition:
	default:
		return fmt.Errorf("the event %.40q is unknown: if a later release wrote it, upgrade bopro", event)
	}
	return nil
}

// optional reads a member that the first release did not know. Anyone was free to use its name, so
// a value of another type is passed over.
func optional[T any](s *scanner, read func(*scanner) T) (T, bool) {
	attempt := scanner{rest: s.rest}
	v := read(&attempt)
	if attempt.err != nil {
		s.skip()
		return *new(T), false
	}
	*s = attempt
	return v, true
}

// readStart reads the opening of a record and, as far as they are as the Encoder writes them for most
// trials, its first members. It reports whether it found the ID, and whether another member follows.
func (d *decoder) readStart(s *scanner, r *Record) (hasID, more bool) {
	const longest = 64 << 10 // of the lines whose points are kept
	if !s.word(`{"id":`) {
		return false, s.enter('{', '}', "an object")
	} else if s.word("null") {
		return false, s.next('}')
	}
	r.ID = s.integer()
	asked := &d.asked[uint(r.ID)%uint(len(d.asked))]
	switch {
	case s.word(`,"state":"pending","params":`):
		r.State = trial.Pending.String()
		if start := s.rest; !s.word("null") && d.readParams(s, r.Params) && len(start) < longest {
			asked.text, asked.values = append(asked.text[:0], start[:len(start)-len(s.rest)]...), append(asked.values[:0], r.Params...)
		}
	case s.word(`,"state":"done","params":`):
		if r.State = trial.Done.String(); asked.text != nil && bytes.HasPrefix(s.rest, asked.text) {
			s.rest = s.rest[len(asked.text):]
			copy(r.Params, asked.values)
		} else if !s.word("null") {
			d.readParams(s, r.Params)
		}
	}
	return true, s.next('}')
}

// readParams reports whether it could.
func (d *decoder) readParams(s *scanner, values []Value) bool {
	i := -1
	for more := s.enter('{', '}', "an object"); more; more = s.next('}') {
		if i++; i == len(d.params) || !s.word(d.keys[i]) { // most come in order
			name, known := s.name(), false
			if i, known = d.index[string(name)]; !known || s.err != nil {
				s.fail(fmt.Errorf("unknown parameter %.100q", name))
				return false
			}
		}
		if v := &values[i]; v.Type != Absent {
			s.fail(fmt.Errorf("parameter %q has two values", d.params[i].Name))
		} else if number, n := plainDecimal(s.rest); n > 0 {
			v.Type, v.Number, s.rest = Number, number, s.rest[n:]
		} else if *v = s.value(); s.err != nil {
			s.err = fmt.Errorf("parameter %q: %w", d.params[i].Name, s.err)
		}
	}
	return s.err == nil
}

func (d *decoder) readValues(s *scanner, scores []float64) []float64 {
	if d.goals == nil {
		s.skip()
		return nil
	}
	absent := math.Inf(1) // which no number in a file is
	for range d.goals {
		scores = append(scores, absent)
	}
	for name := range s.members() {
		if i := slices.Index(d.goals, string(name)); i >= 0 {
			scores[i] = readMeasure(s)
		} else {
			s.fail(fmt.Errorf("unknown goal %.100q", name))
		}
	}
	if i := slices.Index(scores, absent); i >= 0 {
		s.fail(fmt.Errorf("goal %q has no value", d.goals[i]))
	}
	return scores
}

func readConstraints(s *scanner, constraints []float64) []float64 {
	for more := s.enter('[', ']', "an array"); more; more = s.next(']') {
		constraints = append(constraints, readMeasure(s))
	}
	return constraints
}

// readMeasure returns NaN for a number that was not measured.
func readMeasure(s *scanner) float64 {
	if s.word(unmeasured) {
		return math.NaN()
	}
	return s.number()
}
