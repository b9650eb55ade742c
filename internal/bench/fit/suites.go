package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/bench/problems"
)

// measured names the suites that need data.
var measured = []string{
	"tables", "more-tables", "columns", "emulators", "one-float", "idle", "fine", "wider", "sparse", "workers", "noisy", "untold", "related", "misleading", "cold", "timed", "uncut",
}

// A selection says which problems to run.
type selection struct {
	suites, only, hold []string
	data               string
	heldOut            bool // the sets that are held out are run too
}

// A task is a problem, and the suite that it was chosen from.
type task struct {
	problems.Problem
	suite string
}

// sets are the contents of a folder of data.
type sets struct {
	tables, more, families []*problems.Table
	emulators              []problems.Emulator
}

// choose returns the problems of the suites that start with one of only, if any, and with none of hold.
func (s selection) choose() (all []task, err error) {
	var data sets
	if s.data != "" {
		var errs [4]error
		data.tables, errs[0] = problems.ReadTables(s.data, "tables")
		if slices.Contains(s.suites, "more-tables") {
			data.more, errs[3] = problems.ReadTables(s.data, "more-tables")
		}
		data.families, errs[1] = problems.ReadTables(s.data, "families")
		data.emulators, errs[2] = problems.ReadEmulators(s.data)
		if err := cmp.Or(errs[:]...); err != nil {
			return nil, err
		}
	}
	for _, name := range s.suites {
		found := data.suite(name)
		if len(found) == 0 {
			return nil, fmt.Errorf("the suite %q is unknown, or needs -data", name)
		}
		for _, p := range found {
			starts := func(prefix string) bool { return strings.HasPrefix(p.String(), prefix) }
			if (s.heldOut || !problems.HeldOut(p)) && !slices.ContainsFunc(s.hold, starts) && (len(s.only) == 0 || slices.ContainsFunc(s.only, starts)) {
				all = append(all, task{p, name})
			}
		}
	}
	if len(all) == 0 {
		return nil, errors.New("no problem is left")
	}
	return all, nil
}

func (data sets) suite(name string) (all []problems.Problem) {
	plain := problems.Columns(data.tables, true)
	if spelling := problems.Spelling(name); slices.Contains(problems.Spellings, spelling) {
		return problems.All(problems.Spelled(plain, spelling))
	}
	switch name {
	case "tables":
		return problems.All(plain)
	case "more-tables":
		return problems.All(problems.Columns(data.more, true))
	case "columns": // the tables' other objectives, and a few tasks of each family
		few := slices.DeleteFunc(problems.Columns(data.families, false), func(p problems.Column) bool { return p.Column > 2 })
		return problems.All(append(problems.Columns(data.tables, false), few...))
	case "emulators":
		return problems.All(data.emulators)
	case "sparse":
		for _, t := range data.tables {
			all = append(all, problems.Sparse{Table: t})
		}
	case "workers":
		for _, p := range plain {
			p.Workers = 8
			all = append(all, p)
		}
	case "noisy", "untold":
		for _, t := range data.tables {
			if t.Goals[0].Sign() > 0 { // spikes make a reading larger
				all = append(all, problems.Noisy{Table: t, Untold: name == "untold"})
			}
		}
	case "related", "misleading", "cold":
		for _, t := range data.families {
			p := problems.Related{Table: t, Budget: 50, Misleading: name == "misleading", Cold: name == "cold"}
			if name == "related" {
				p.Budget = 20
			}
			all = append(all, p)
		}
	case "timed", "uncut":
		for _, p := range problems.TimedColumns(data.tables) {
			p.Uncut = name == "uncut"
			all = append(all, p)
		}
	case "fronts":
		return problems.All(problems.Fronts(data.tables))
	case "busy":
		for _, p := range problems.Everyday {
			all = append(all, p.WithWorkers(8, 200))
		}
	case "designs":
		return problems.All(problems.Designs)
	case "claims":
		for _, load := range problems.Loads {
			all = append(all, problems.Claim{Load: load})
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
