package journal

import (
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A Description is what a header says of a study, in the study's own terms.
type Description struct {
	Schema *space.Schema
	Goals  *trial.Goals
	Noisy  bool
	Labels *trial.Labels // or nil
}

// Header returns the description as a journal records it.
func (d Description) Header() Header {
	h := Header{Maximize: !d.Goals.Several() && d.Goals.Signs[0] < 0, Study: Study{Noisy: d.Noisy, Labels: recordLabels(d.Labels)}}
	for _, g := range d.Goals.List() {
		h.Goals = append(h.Goals, Goal{Name: g.Name, Direction: Direction(g.Maximize), Worst: g.Worst})
	}
	for i := range d.Schema.Params {
		f := &d.Schema.Params[i]
		p := Param{
			Name: f.Name, Kind: f.Kind.String(), Step: f.Step, Log: f.Log, Levels: f.Levels, Options: f.Options,
			Duration: f.Duration, Parent: f.Parent, When: f.ParentOptions,
		}
		if v, ok := f.DefaultValue(); ok {
			p.Default = valueOf(f, v)
		}
		if f.Kind == space.Float || f.Kind == space.Int {
			p.Low, p.High = &f.Low, &f.High
		}
		h.Params = append(h.Params, p)
	}
	return h
}

// Description is the inverse of [Description.Header].
func (h Header) Description() (d Description, err error) {
	specs := make([]space.Spec, len(h.Params))
	for i, p := range h.Params {
		if specs[i], err = p.spec(); err != nil {
			return d, space.ParamError(p.Name, err)
		}
	}
	d = Description{Goals: trial.One(h.Maximize), Noisy: h.Noisy, Labels: h.Labels.study()}
	if d.Schema, err = space.NewSchema(specs); err != nil || h.Goals == nil {
		return d, err
	}
	var goals []trial.Goal
	for _, g := range h.Goals {
		goals = append(goals, trial.Goal{Name: g.Name, Maximize: g.Direction == Direction(true), Worst: g.Worst})
	}
	d.Goals, err = trial.Several(goals)
	return d, err
}

func (p Param) spec() (space.Spec, error) {
	kinds := []space.Kind{space.Float, space.Int, space.Levels, space.Choice, space.Bool}
	i := slices.IndexFunc(kinds, func(k space.Kind) bool { return k.String() == p.Kind })
	if i < 0 {
		return space.Spec{}, fmt.Errorf("the kind %.20q is unknown", p.Kind)
	}
	s := space.LevelsSpec(p.Name, p.Levels)
	s.Kind, s.Options, s.Log, s.Step, s.Stepped = kinds[i], p.Options, p.Log, p.Step, p.Step != 0
	s.Duration = p.Duration && (s.Kind == space.Int || s.Kind == space.Levels)
	if p.Low != nil && p.High != nil {
		s.Low, s.High = *p.Low, *p.High
	}
	if p.Parent != "" {
		s.Parent, s.ParentOptions, s.Whens = p.Parent, p.When, 1
	}
	switch s.Defaulted = p.Default.Type != Absent; p.Default.Type {
	case Number:
		s.Default = p.Default.Number
	case Text:
		s.Default = p.Default.Text
	case Truth:
		s.Default = p.Default.Truth
	}
	return s, nil
}
