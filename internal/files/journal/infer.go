package journal

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// Infer completes a Header that gives only the parameters' names and kinds, with the least bounds,
// levels, options and conditions that hold the records. A parameter that no record has is left out,
// unless there is no record. Any other Header stays as it is.
func (s *Snapshot) Infer() error {
	if slices.ContainsFunc(s.Header.Params, Param.described) {
		return nil
	}
	params := slices.Clone(s.Header.Params)
	seen, records := make([]sightings, len(params)), 0
	err := s.eachPoint(func(values []Value) {
		records++
		for i, v := range values {
			seen[i].add(v, params[i].Kind)
		}
	})
	if err != nil {
		return err
	}
	var conditional []int
	for i := range params {
		seen[i].describe(&params[i])
		if n := seen[i].count; n > 0 && n < records {
			conditional = append(conditional, i)
		}
	}
	if err := s.inferConditions(params, conditional); err != nil {
		return err
	}
	s.Header.Params = nil
	for i, p := range params {
		if seen[i].count > 0 || records == 0 {
			s.Header.Params = append(s.Header.Params, p)
		}
	}
	return nil
}

// described reports whether p says more of its values than its kind does.
func (p Param) described() bool {
	return p.Low != nil || p.Levels != nil || p.Options != nil || p.Parent != ""
}

func (s *Snapshot) eachPoint(visit func([]Value)) error {
	return s.Replay(func(r *Record) error {
		if r.Event != Progress {
			visit(r.Params)
		}
		return nil
	})
}

// sightings sums up the values that one parameter has taken.
type sightings struct {
	count     int
	low, high float64
	levels    map[float64]bool
	options   map[string]bool
}

func (s *sightings) add(v Value, kind string) {
	if v.Type == Absent {
		return
	}
	if s.count++; s.count == 1 {
		s.low, s.high, s.levels, s.options = v.Number, v.Number, map[float64]bool{}, map[string]bool{}
	}
	s.low, s.high = min(s.low, v.Number), max(s.high, v.Number)
	switch kind {
	case "levels":
		s.levels[v.Number] = true
	case "choice":
		s.options[v.Text] = true
	}
}

func (s *sightings) describe(p *Param) {
	if s.count == 0 { // a parameter must have some value
		s.levels, s.options = map[float64]bool{0: true}, map[string]bool{"unknown": true}
	}
	switch p.Kind {
	case "levels":
		p.Levels = slices.Sorted(maps.Keys(s.levels))
	case "choice":
		p.Options = slices.Sorted(maps.Keys(s.options))
	case "float", "int":
		p.Low, p.High = &s.low, &s.high
	}
}

// A suspect is a parameter whose options may decide whether a later one is active.
type suspect struct {
	param  int
	active map[string]bool // by option
}

// consistent takes note of a point, and reports whether the suspect still explains all.
func (s suspect) consistent(values []Value, active bool) bool {
	v := values[s.param]
	if v.Type == Absent {
		return !active
	}
	option := v.Text
	if v.Type == Truth {
		option = strconv.FormatBool(v.Truth)
	}
	was, met := s.active[option]
	s.active[option] = active
	return !met || was == active
}

// inferConditions gives each of the conditional parameters the nearest parent that explains it.
func (s *Snapshot) inferConditions(params []Param, conditional []int) error {
	if conditional == nil {
		return nil
	}
	suspects := make([][]suspect, len(params))
	for _, i := range conditional {
		for j := i - 1; j >= 0; j-- {
			if kind := params[j].Kind; kind == "choice" || kind == "bool" {
				suspects[i] = append(suspects[i], suspect{j, map[string]bool{}})
			}
		}
	}
	err := s.eachPoint(func(values []Value) {
		for _, i := range conditional {
			suspects[i] = slices.DeleteFunc(suspects[i], func(c suspect) bool { return !c.consistent(values, values[i].Type != Absent) })
		}
	})
	if err != nil {
		return err
	}
	for _, i := range conditional {
		if len(suspects[i]) == 0 {
			return fmt.Errorf("journal %s: some trials lack parameter %.100q, and no earlier choice tells which", s.file.Name(), params[i].Name)
		}
		parent := suspects[i][0]
		maps.DeleteFunc(parent.active, func(_ string, active bool) bool { return !active })
		params[i].Parent, params[i].When = params[parent.param].Name, slices.Sorted(maps.Keys(parent.active))
	}
	return nil
}
