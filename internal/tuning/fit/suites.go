package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/problems"
)

// measured names the suites that need data. Those after the first two are variations on them.
var measured = []string{"tables", "columns", "workers", "floats", "noisy", "untold", "related", "misleading", "cold"}

// choose returns the problems of the suites that start with one of only, if any, and with none of hold.
func choose(suites []string, data string, only, hold []string) (all []problems.Problem, err error) {
	var tables, families []*problems.Table
	if data != "" {
		if tables, err = problems.ReadTables(data, "tables"); err != nil {
			return nil, err
		}
		if families, err = problems.ReadTables(data, "families"); err != nil {
			return nil, err
		}
	}
	for _, name := range suites {
		found := suite(name, tables, families)
		if len(found) == 0 {
			return nil, fmt.Errorf("the suite %q is unknown, or needs -data", name)
		}
		all = append(all, found...)
	}
	all = slices.DeleteFunc(all, func(p problems.Problem) bool {
		starts := func(prefix string) bool { return strings.HasPrefix(p.String(), prefix) }
		return slices.ContainsFunc(hold, starts) || len(only) > 0 && !slices.ContainsFunc(only, starts)
	})
	if len(all) == 0 {
		return nil, errors.New("no problem is left")
	}
	return all, nil
}

func suite(name string, tables, families []*problems.Table) (all []problems.Problem) {
	switch name {
	case "tables":
		return problems.All(problems.Columns(tables, true))
	case "columns": // the tables' other objectives, and a few tasks of each family
		few := slices.DeleteFunc(problems.Columns(families, false), func(p problems.Column) bool { return p.Column > 4 })
		return problems.All(append(problems.Columns(tables, false), few...))
	case "workers", "floats":
		for _, p := range problems.Columns(tables, true) {
			if p.Floats = name == "floats"; !p.Floats {
				p.Workers = 8
			}
			all = append(all, p)
		}
	case "noisy", "untold":
		for _, t := range tables {
			if t.Goals[0].Sign() > 0 { // spikes make a reading larger
				all = append(all, problems.Noisy{Table: t, Untold: name == "untold"})
			}
		}
	case "related", "misleading", "cold":
		for _, t := range families {
			p := problems.Related{Table: t, Budget: 50, Misleading: name == "misleading", Cold: name == "cold"}
			if name == "related" {
				p.Budget = 20
			}
			all = append(all, p)
		}
	case "fronts":
		return problems.All(problems.Fronts(tables))
	case "busy":
		for _, p := range problems.Everyday {
			all = append(all, p.WithWorkers(8, 200))
		}
	case "long":
		return problems.All(problems.Long)
	}
	for _, s := range problems.Suites {
		if s.Name == name {
			return problems.All(s.Problems)
		}
	}
	return all
}
