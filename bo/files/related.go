package files

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/internal/goals"
	"github.com/bopro-go/bopro/internal/space"
)

// Related returns the results in a CSV file or a journal, for Options.Related of a study with the given
// space and options. The file may lack parameters, and have other bounds and options. A journal's goals
// are matched by name, unless each study has only one, and what was best there stays best.
func Related(path string, s bo.Space, opts bo.Options) ([]bo.Trial, error) {
	trials, err := readEither(path,
		func(o *bo.Optimizer) ([]bo.Trial, error) { return restate(o, goals.All(opts)) },
		func(r io.Reader) ([]bo.Trial, error) { return relatedOfCSV(r, s, opts) })
	return trials, inFile(path, err)
}

func relatedOfCSV(r io.Reader, s bo.Space, opts bo.Options) ([]bo.Trial, error) {
	_, columns, err := columnsOf(s, opts)
	if err != nil {
		return nil, err
	}
	schema, rows, err := columns.ReadRelated(r, cmp.Or(opts.Logger, slog.New(slog.DiscardHandler)))
	if err != nil {
		return nil, err
	}
	var trials []bo.Trial
	for _, t := range rows {
		own := holding(schema, t.Point)
		if own == nil {
			continue // the row has no settings
		}
		p, err := own.Point(schema.Map(t.Point))
		if err != nil {
			return nil, err
		}
		outcome := bo.Outcome{Value: t.Value, Constraints: t.Constraints}
		trials = append(trials, bo.Trial{ID: len(trials), Point: p, State: bo.State(t.State), Outcome: outcome, Values: t.Values, Err: t.Err})
	}
	return trials, nil
}

// holding returns a space of just the parameters that a point has. A related study's bounds do not count.
func holding(schema *space.Schema, point []float64) (s bo.Space) {
	for i, v := range point {
		switch f := &schema.Params[i]; {
		case math.IsNaN(v):
		case f.Kind == space.Choice:
			s = append(s, bo.Choice(f.Name, f.Labels()...))
		case f.Kind == space.Bool:
			s = append(s, bo.Bool(f.Name))
		default:
			s = append(s, bo.Float(f.Name, f.Low, f.High))
		}
	}
	return s
}

// restate returns a study's trials with values for other goals, matched by name
// unless each side has only one. What was best there stays best.
func restate(o *bo.Optimizer, ours []bo.Goal) ([]bo.Trial, error) {
	theirs := goals.All(o.Options())
	columns := make([]int, len(ours))
	for i, g := range ours {
		if len(ours) == 1 && len(theirs) == 1 {
			break
		}
		if columns[i] = slices.IndexFunc(theirs, func(t bo.Goal) bool { return t.Name == g.Name }); columns[i] < 0 {
			return nil, fmt.Errorf("it has no goal %q; it has %q", g.Name, namesOf(theirs))
		}
	}
	trials := slices.DeleteFunc(o.Trials(), func(t bo.Trial) bool { return t.State != bo.Done && t.State != bo.Failed })
	for i, t := range trials {
		if t.State != bo.Done {
			continue
		}
		values := make([]float64, len(ours))
		for j, column := range columns {
			values[j] = goals.Sign(ours[j]) * goals.Sign(theirs[column]) * goals.Value(&t, column)
		}
		if trials[i].Value, trials[i].Values = values[0], values; len(ours) == 1 {
			trials[i].Values = nil
		}
	}
	// A result that lacks every one of these goals is no failure.
	return slices.DeleteFunc(trials, func(t bo.Trial) bool {
		return t.State == bo.Done && math.IsNaN(t.Value) && !slices.ContainsFunc(t.Values, func(v float64) bool { return !math.IsNaN(v) })
	}), nil
}
