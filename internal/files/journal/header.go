package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// A header has the oldest version whose readers understand it.
const (
	plainVersion = 1
	goalsVersion = 2 // the newest that this package reads
)

// headerStart is how every header that this package writes begins.
const headerStart = `{"journal":"bopro",`

var (
	errForeign  = errors.New("it is not the header of a bopro journal")
	errEncoding = errors.New("its text is in another encoding than UTF-8: save the file as UTF-8")
)

// A Header describes a study. The direction, the goals' names and directions, and the parameters'
// names and kinds must stay the same throughout, except that a parameter with a default can be
// added. The rest may change, and is recorded for readers that lack the space.
type Header struct {
	Maximize bool // of the one objective
	Study
}

// A Study is the part of a Header that a later line can restate.
type Study struct {
	Goals  []Goal  `json:"goals,omitempty"`
	Noisy  bool    `json:"noisy,omitempty"`
	Labels *Labels `json:"labels,omitempty"`
	Params []Param `json:"space"`
}

// sameConditions reports whether each parameter that both studies have has the same When in both.
func (s Study) sameConditions(other Study) bool {
	for _, p := range s.Params {
		if slices.ContainsFunc(other.Params, func(q Param) bool { return q.Name == p.Name && (q.Parent != p.Parent || !slices.Equal(q.When, p.When)) }) {
			return false
		}
	}
	return true
}

// A Goal is one of several objectives.
type Goal struct {
	Name      string   `json:"name"`
	Direction string   `json:"direction"`
	Worst     *float64 `json:"worst,omitempty"`
}

// A Param describes a parameter. A file may have no more than its name and kind.
type Param struct {
	Name     string    `json:"name"`
	Kind     string    `json:"kind"`
	Low      *float64  `json:"low,omitempty"`
	High     *float64  `json:"high,omitempty"`
	Step     float64   `json:"step,omitempty"`
	Log      bool      `json:"log,omitempty"`
	Duration bool      `json:"duration,omitempty"` // its numbers are nanoseconds
	Levels   []float64 `json:"levels,omitempty"`
	Options  []string  `json:"options,omitempty"`
	Parent   string    `json:"parent,omitempty"`
	When     []string  `json:"when,omitempty"` // the parent's options under which it is active
	Default  Value     `json:"default,omitzero"`
}

// Direction returns the word that a file has for a direction.
func Direction(maximize bool) string {
	if maximize {
		return "maximize"
	}
	return "minimize"
}

// UnmarshalJSON matches members exactly, where encoding/json would ignore their case.
func (s *Study) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{"goals": &s.Goals, "noisy": &s.Noisy, "labels": &s.Labels, "space": &s.Params})
}

// UnmarshalJSON matches members exactly.
func (g *Goal) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{"name": &g.Name, "direction": &g.Direction, "worst": &g.Worst})
}

// UnmarshalJSON matches members exactly.
func (p *Param) UnmarshalJSON(text []byte) error {
	return unmarshalMembers(text, map[string]any{
		"name": &p.Name, "kind": &p.Kind, "low": &p.Low, "high": &p.High, "step": &p.Step, "log": &p.Log, "duration": &p.Duration,
		"levels": &p.Levels, "options": &p.Options, "parent": &p.Parent, "when": &p.When, "default": &p.Default,
	})
}

// unmarshalMembers reads the members of an object into the variables of their names. It fills all
// that it can, even if it returns an error.
func unmarshalMembers(text []byte, into map[string]any) (err error) {
	s := scanner{rest: text}
	for name := range s.members() {
		if raw, v := s.skip(), into[string(name)]; v != nil && s.err == nil {
			if failure := json.Unmarshal(raw, v); failure != nil && err == nil {
				err = fmt.Errorf("%q: %w", name, failure)
			}
		}
	}
	if failure := s.finish(text); failure != nil {
		return failure
	}
	return err
}

// maxStudy bounds the bytes of a description, so that it fits on any line.
const maxStudy = 2 << 20

// json returns the description of s, or nil if it is too long to record.
func (s Study) json() []byte {
	text, _ := json.Marshal(s) // its numbers are finite
	if len(text) > maxStudy {
		return nil
	}
	return text
}

// bare returns s with only the names and kinds of its parameters.
func (s Study) bare() Study {
	params := make([]Param, len(s.Params))
	for i, p := range s.Params {
		params[i] = Param{Name: p.Name, Kind: p.Kind, Duration: p.Duration}
	}
	s.Params = params
	return s
}

func (h Header) line() []byte {
	line := fmt.Appendf(nil, `%s"version":%d,"direction":%q,`, headerStart, plainVersion, Direction(h.Maximize))
	if h.Goals != nil {
		line = fmt.Appendf(nil, `%s"version":%d,`, headerStart, goalsVersion)
	}
	study := h.json()
	if study == nil {
		study, _ = json.Marshal(h.bare())
	}
	return append(append(line, study[1:]...), '\n')
}

func parseHeader(text []byte) (h Header, err error) {
	if bytes.HasPrefix(text, []byte("\xff\xfe")) || bytes.HasPrefix(text, []byte("\xfe\xff")) {
		return h, errors.New("the file is in UTF-16: save it as UTF-8")
	}
	var journal, direction string
	var version int
	err = unmarshalMembers(text, map[string]any{"journal": &journal, "version": &version, "direction": &direction, "space": &h.Params})
	if unmarshalMembers(text, map[string]any{"noisy": &h.Noisy, "labels": &h.Labels}) != nil {
		h.Labels = nil // the first release left these names free, so a member of another type is someone else's
	}
	switch {
	case journal != "bopro":
		return h, errForeign
	case !utf8.Valid(text):
		return h, errEncoding
	case err != nil && bytes.Contains(text, []byte("}\r{")):
		return h, errors.New("the lines end in carriage returns alone: save the file with LF or CRLF")
	case version > goalsVersion:
		return h, fmt.Errorf("its version is %d, and this release reads up to %d: upgrade bopro", version, goalsVersion)
	case err != nil:
		return h, err
	case version < plainVersion:
		return h, errors.New("the header has no version")
	case version == plainVersion:
		h.Maximize = direction == Direction(true)
		return h, checkDirection(direction)
	}
	if err := unmarshalMembers(text, map[string]any{"goals": &h.Goals}); err != nil {
		return h, err
	}
	if len(h.Goals) == 0 {
		return h, fmt.Errorf("its version is %d, but it has no goals: if a later release wrote it, upgrade bopro", version)
	}
	for _, g := range h.Goals {
		err = errors.Join(err, checkDirection(g.Direction))
	}
	return h, err
}

func checkDirection(d string) error {
	if d != Direction(false) && d != Direction(true) {
		return fmt.Errorf("the direction %.20q is not minimize or maximize", d)
	}
	return nil
}

// continues checks that a study like h can go on from the recorded one, and returns the parameters
// that it adds.
func (h Header) continues(recorded Header) (added []Param, err error) {
	if err := compareGoals(recorded.Goals, h.Goals); err != nil {
		return nil, err
	}
	if h.Goals == nil && h.Maximize != recorded.Maximize {
		return nil, fmt.Errorf("the journal's direction is %q, but Options.Maximize is now %v", Direction(recorded.Maximize), h.Maximize)
	}
	var fresh, lacking, removed []string
	for _, p := range h.Params {
		switch i := findParam(recorded.Params, p.Name); {
		case i < 0:
			fresh = append(fresh, p.Name)
			added = append(added, Param{Name: p.Name, Kind: p.Kind, Duration: p.Duration, Default: p.Default})
			if p.Default.Type == Absent {
				lacking = append(lacking, p.Name)
			}
		case recorded.Params[i].Kind != p.Kind:
			return nil, fmt.Errorf("the kind of parameter %q is %.20s in the journal, but %s in the space", p.Name, recorded.Params[i].Kind, p.Kind)
		case recorded.Params[i].Duration != p.Duration:
			return nil, fmt.Errorf("parameter %q is a duration in only one of the journal and the space", p.Name)
		}
	}
	for _, p := range recorded.Params {
		if findParam(h.Params, p.Name) < 0 {
			removed = append(removed, p.Name)
		}
	}
	switch {
	case fresh != nil && removed != nil:
		return nil, fmt.Errorf("the journal has the parameters %.100q where the space has %q", removed, fresh)
	case lacking != nil:
		return nil, fmt.Errorf("the space has the parameters %q, which the journal lacks: to add one, give it the Default that earlier trials ran with", lacking)
	case removed != nil:
		return nil, fmt.Errorf("the journal has the parameters %.100q, which the space lacks", removed)
	}
	return added, nil
}

func findParam(list []Param, name string) int {
	return slices.IndexFunc(list, func(p Param) bool { return p.Name == name })
}

func compareGoals(recorded, wanted []Goal) error {
	was, now := goalNames(recorded), goalNames(wanted)
	switch {
	case was == nil && now != nil:
		return fmt.Errorf("the journal has one objective, but Options.Goals has the goals %q", now)
	case was != nil && now == nil:
		return fmt.Errorf("the journal has the goals %.100q, but Options.Goals is not set", was)
	case !slices.Equal(slices.Sorted(slices.Values(was)), slices.Sorted(slices.Values(now))):
		return fmt.Errorf("the journal has the goals %.100q, but Options.Goals has %q", was, now)
	}
	for _, g := range wanted {
		if d := recorded[slices.Index(was, g.Name)].Direction; d != g.Direction {
			return fmt.Errorf("the direction of goal %q is %s in the journal, but %s in Options.Goals", g.Name, d, g.Direction)
		}
	}
	return nil
}

func goalNames(goals []Goal) (names []string) {
	for _, g := range goals {
		names = append(names, g.Name)
	}
	return names
}
