package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
)

// recordLine is a record as the file has it. Unknown members, the time among them, are ignored.
type recordLine struct {
	ID          *int         `json:"id"`
	State       string       `json:"state"`
	Params      paramDecoder `json:"params"`
	Value       *float64     `json:"value"`
	Constraints []*float64   `json:"constraints"`
	Error       string       `json:"error"`
	More        bool         `json:"more"`
}

// decode reads a record, whose Params are values, and reports whether it is tied to the next one.
func decode(text []byte, index map[string]int, values []Value) (r Record, more bool, err error) {
	clear(values)
	line := recordLine{Params: paramDecoder{index, values}}
	if err := json.Unmarshal(text, &line); err != nil {
		return Record{}, false, err
	}
	if line.ID == nil {
		return Record{}, false, errors.New("the record has no id")
	}
	r = Record{ID: *line.ID, State: line.State, Params: values, Error: line.Error}
	if line.Value != nil {
		r.HasValue, r.Value = true, *line.Value
	}
	for _, c := range line.Constraints {
		if c == nil {
			return Record{}, false, errors.New("a constraint is null")
		}
		r.Constraints = append(r.Constraints, *c)
	}
	return r, line.More, nil
}

// A paramDecoder reads the "params" object straight into a slice. Most of a journal is these
// objects, and reading each into a map would take most of the time of opening one.
type paramDecoder struct {
	index  map[string]int
	values []Value
}

// UnmarshalJSON relies on its caller, encoding/json, for text being valid JSON.
func (d *paramDecoder) UnmarshalJSON(text []byte) error {
	if text[0] != '{' {
		return errors.New(`"params" is not an object`)
	}
	for text = skipPunctuation(text[1:]); text[0] != '}'; text = skipPunctuation(text) {
		var name []byte
		name, text = cutString(text)
		i, ok := d.index[string(name)]
		if !ok {
			return fmt.Errorf("unknown parameter %.100q", name)
		}
		if d.values[i].Type != Absent {
			return fmt.Errorf("parameter %q has two values", name)
		}
		var err error
		if d.values[i], text, err = cutValue(skipPunctuation(text)); err != nil {
			return fmt.Errorf("parameter %q: %w", name, err)
		}
	}
	return nil
}

func skipPunctuation(text []byte) []byte {
	for text[0] <= ' ' || text[0] == ',' || text[0] == ':' {
		text = text[1:]
	}
	return text
}

// cutString reads the string that text starts with.
func cutString(text []byte) (contents, rest []byte) {
	end, escaped := 1, false
	for ; text[end] != '"'; end++ {
		if text[end] == '\\' {
			end, escaped = end+1, true
		}
	}
	if !escaped {
		return text[1:end], text[end+1:]
	}
	var s string
	_ = json.Unmarshal(text[:end+1], &s) // it is a valid string
	return []byte(s), text[end+1:]
}

// cutValue reads the value that text starts with.
func cutValue(text []byte) (v Value, rest []byte, err error) {
	switch text[0] {
	case '"':
		contents, rest := cutString(text)
		return Value{Type: Text, Text: string(contents)}, rest, nil
	case 't':
		return Value{Type: Truth, Truth: true}, text[len("true"):], nil
	case 'f':
		return Value{Type: Truth}, text[len("false"):], nil
	case 'n':
		return Value{}, text[len("null"):], nil
	case '[', '{':
		return Value{}, nil, errors.New("its value is not a number, a string or a boolean")
	}
	end := bytes.IndexAny(text, ",} \t\r\n")
	number, err := strconv.ParseFloat(string(text[:end]), 64)
	if err != nil {
		return Value{}, nil, fmt.Errorf("%.40s is out of range", text[:end])
	}
	return Value{Type: Number, Number: number}, text[end:], nil
}
