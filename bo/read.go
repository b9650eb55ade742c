package bo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
)

var errReadOnly = errors.New("the study came from Read, and is read-only")

// Read returns the study in a journal as it stands, without needing its space. It neither writes
// nor locks, so the study may be running; a line that is half written is left out. The result can
// be read, exported, reported on and asked for predictions, but not changed, and needs no Close.
//
// Its space is the one that the journal last recorded. For a file that has only the parameters'
// names and kinds, it is the smallest that holds the trials.
func Read(journal string) (*Optimizer, error) {
	o, err := readStudy(journal)
	if err != nil {
		return nil, fmt.Errorf("bo: %w", err)
	}
	return o, nil
}

func readStudy(path string) (*Optimizer, error) {
	file, err := journal.OpenSnapshot(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if err := file.Infer(); err != nil {
		return nil, err
	}
	h := file.Header
	opts := Options{Maximize: h.Maximize, Noisy: h.Noisy, labels: h.Labels}
	for _, g := range h.Goals {
		opts.Goals = append(opts.Goals, Goal{g.Name, g.Direction == journal.Direction(true), g.Worst})
	}
	params := make(Space, len(h.Params))
	for i := 0; i < len(params) && err == nil; i++ {
		params[i], err = recordedParam(h.Params[i])
	}
	var o *Optimizer
	if err == nil {
		o, err = newOptimizer(params, opts)
	}
	if err != nil {
		return nil, fmt.Errorf("journal %s: its description of the study: %w", path, err)
	}
	r := newReplayer(o)
	r.ruleless = true
	if err := file.Replay(r.replay); err != nil {
		return nil, err
	}
	r.finish()
	o.closed = errReadOnly
	return o, nil
}

// recordedParam is the inverse of what describe does to a parameter.
func recordedParam(r journal.Param) (Param, error) {
	kinds := []space.Kind{space.Float, space.Int, space.Levels, space.Choice, space.Bool}
	i := slices.IndexFunc(kinds, func(k space.Kind) bool { return k.String() == r.Kind })
	if i < 0 {
		return Param{}, space.ParamError(r.Name, fmt.Errorf("the kind %.20q is unknown", r.Kind))
	}
	p := Levels(r.Name, r.Levels...)
	p.spec.Kind, p.spec.Options, p.spec.Log = kinds[i], r.Options, r.Log
	if r.Low != nil && r.High != nil {
		p.spec.Low, p.spec.High = *r.Low, *r.High
	}
	if r.Step != 0 {
		p = p.Step(r.Step)
	}
	if r.Parent != "" {
		p = p.When(r.Parent, r.When...)
	}
	switch d := r.Default; d.Type {
	case journal.Number:
		p = p.Default(d.Number)
	case journal.Text:
		p = p.Default(d.Text)
	case journal.Truth:
		p = p.Default(d.Truth)
	}
	return p, nil
}
