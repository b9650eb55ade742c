package journal

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"
)

// A decoder reads the records of a study. It reuses their slices.
type decoder struct {
	params []Param
	index  map[string]int // of params
	goals  []string

	values              []Value
	scores, constraints []float64
	state               string // the last seen, which saves making the same string again
}

func newDecoder(s Study) *decoder {
	d := &decoder{params: s.Params, index: map[string]int{}, goals: goalNames(s.Goals), values: make([]Value, len(s.Params))}
	for i, p := range s.Params {
		d.index[p.Name] = i
	}
	return d
}

// decode reads a line after the header. Unknown members, the time among them, are ignored.
func (d *decoder) decode(text []byte) (Record, error) {
	if !utf8.Valid(text) {
		return Record{}, errEncoding
	}
	clear(d.values)
	r, s := Record{Params: d.values}, scanner{rest: text}
	var hasID, hasTrial, hasStep bool
	var event []byte
	var trial int
	for name := range s.members() {
		if s.word("null") {
			continue
		}
		switch string(name) {
		case "id":
			r.ID, hasID = s.integer(), true
		case "state":
			if state := s.text(); string(state) != d.state {
				d.state = string(state)
			}
			r.State = d.state
		case "params":
			d.readParams(&s)
		case "value":
			r.Value, r.HasValue = s.number(), true
		case "values":
			r.Values = d.readValues(&s)
		case "constraints":
			r.Constraints = d.readConstraints(&s)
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
		case "retracted":
			r.Retracted, _ = optional(&s, (*scanner).truth)
		case "moved":
			r.Moved, _ = optional(&s, (*scanner).truth)
		case "disallowed":
			r.Disallowed, _ = optional(&s, (*scanner).truth)
		case "event":
			event, _ = optional(&s, (*scanner).text)
		case "trial":
			trial, hasTrial = optional(&s, (*scanner).integer)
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
		return r, err
	}
	switch r.Event = Event(event); r.Event {
	case Change:
		return r, errors.New("the record has no id")
	case Progress:
		if r.ID = trial; !hasTrial || !hasStep || !r.HasValue {
			return r, errors.New("progress needs a trial, a step and a value")
		}
	case Queue, addition:
	default:
		return r, fmt.Errorf("the event %.40q is unknown: if a later release wrote it, upgrade bopro", event)
	}
	return r, nil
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

func (d *decoder) readParams(s *scanner) {
	i := -1
	for name := range s.members() {
		if i++; i == len(d.params) || d.params[i].Name != string(name) { // most come in order
			var known bool
			if i, known = d.index[string(name)]; !known {
				s.fail(fmt.Errorf("unknown parameter %.100q", name))
				return
			}
		}
		if d.values[i].Type != Absent {
			s.fail(fmt.Errorf("parameter %q has two values", name))
		} else if d.values[i] = s.value(); s.err != nil {
			s.err = fmt.Errorf("parameter %q: %w", name, s.err)
		}
	}
}

func (d *decoder) readValues(s *scanner) []float64 {
	if d.goals == nil {
		s.skip()
		return nil
	}
	absent := math.Inf(1) // which no number in a file is
	d.scores = d.scores[:0]
	for range d.goals {
		d.scores = append(d.scores, absent)
	}
	for name := range s.members() {
		if i := slices.Index(d.goals, string(name)); i >= 0 {
			d.scores[i] = readMeasure(s)
		} else {
			s.fail(fmt.Errorf("unknown goal %.100q", name))
		}
	}
	if i := slices.Index(d.scores, absent); i >= 0 {
		s.fail(fmt.Errorf("goal %q has no value", d.goals[i]))
	}
	return d.scores
}

func (d *decoder) readConstraints(s *scanner) []float64 {
	d.constraints = d.constraints[:0]
	for more := s.enter('[', ']', "an array"); more; more = s.next(']') {
		d.constraints = append(d.constraints, readMeasure(s))
	}
	return d.constraints
}

// readMeasure returns NaN for a number that was not measured.
func readMeasure(s *scanner) float64 {
	if s.word(unmeasured) {
		return math.NaN()
	}
	return s.number()
}
