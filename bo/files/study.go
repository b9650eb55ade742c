package files

import (
	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/internal/goals"
	"github.com/bopro-go/bopro/internal/files/sheet"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// schemaOf checks a space, and lays it out.
func schemaOf(s bo.Space) (*space.Schema, error) {
	specs := make([]space.Spec, len(s))
	for i, param := range s {
		p := param.Info()
		specs[i] = space.Spec{
			Name: p.Name, Kind: space.Kind(p.Kind), Low: p.Low, High: p.High, Step: p.Step, Stepped: p.Step != 0, Log: p.Log, Duration: p.Duration,
			Levels: p.Levels, Options: p.Options, Parent: p.Parent, ParentOptions: p.ParentOptions, Whens: min(len(p.Parent), 1),
			Default: p.Default, Defaulted: p.Default != nil,
		}
	}
	return space.NewSchema(specs)
}

func namesOf(goals []bo.Goal) (names []string) {
	for _, g := range goals {
		names = append(names, g.Name)
	}
	return names
}

func columnsOf(s bo.Space, opts bo.Options) (*space.Schema, *sheet.Columns, error) {
	schema, err := schemaOf(s)
	if err != nil {
		return nil, nil, err
	}
	var limits []trial.Limit
	for i := 0; opts.Labels != nil && i < len(opts.Labels.Limits); i++ {
		limits = append(limits, trial.Limit(opts.Labels.Limits[i]))
	}
	return schema, sheet.NewColumns(schema, namesOf(goals.All(opts)), limits), nil
}
