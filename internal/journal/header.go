package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// version is the format that this package writes, and the newest that it reads.
const version = 1

// headerStart is how every header that this package writes begins.
const headerStart = `{"journal":"bopro",`

var errForeign = errors.New("it is not the header of a bopro journal")

// A Header holds what must stay the same throughout a study. Bounds and options may change.
type Header struct {
	Maximize bool
	Params   []Param
}

// A Param identifies a parameter.
type Param struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
}

type headerLine struct {
	Journal   string  `json:"journal"`
	Version   int     `json:"version"`
	Direction string  `json:"direction"`
	Space     []Param `json:"space"`
}

func (h Header) direction() string {
	if h.Maximize {
		return "maximize"
	}
	return "minimize"
}

func (h Header) line() []byte {
	text, _ := json.Marshal(headerLine{"bopro", version, h.direction(), h.Params}) // strings and integers cannot fail
	return append(text, '\n')
}

// check returns an error unless text is the header of a study like h.
func (h Header) check(text []byte) error {
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
		return errors.New("the file is in UTF-16: save it as UTF-8")
	}
	var got headerLine
	err := json.Unmarshal(text, &got) // on a mismatch of types it still fills the other fields
	switch {
	case got.Journal != "bopro":
		return errForeign
	case got.Version > version:
		return fmt.Errorf("its version is %d, and this release reads up to %d: upgrade bopro", got.Version, version)
	case err != nil:
		return err
	case got.Version < 1:
		return errors.New("the header has no version")
	case got.Direction != h.direction():
		return fmt.Errorf("the journal's direction is %q, but Options.Maximize is now %v", got.Direction, h.Maximize)
	}
	return compare(got.Space, h.Params)
}

func compare(recorded, wanted []Param) error {
	find := func(list []Param, name string) int {
		return slices.IndexFunc(list, func(p Param) bool { return p.Name == name })
	}
	var added, removed []string
	for _, p := range wanted {
		if i := find(recorded, p.Name); i < 0 {
			added = append(added, p.Name)
		} else if recorded[i].Kind != p.Kind {
			return fmt.Errorf("the kind of parameter %q is %.20s in the journal, but %s in the space", p.Name, recorded[i].Kind, p.Kind)
		}
	}
	for _, p := range recorded {
		if find(wanted, p.Name) < 0 {
			removed = append(removed, p.Name)
		}
	}
	switch {
	case added != nil && removed != nil:
		return fmt.Errorf("the journal has the parameters %.100q where the space has %q", removed, added)
	case added != nil:
		return fmt.Errorf("the space has the parameters %q, which the journal lacks", added)
	case removed != nil:
		return fmt.Errorf("the journal has the parameters %.100q, which the space lacks", removed)
	}
	return nil
}
