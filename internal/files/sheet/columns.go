// Package sheet reads and writes trials as CSV: in a study's own columns, as a spreadsheet saves them,
// or as other tools export them.
package sheet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A role is what a column of a CSV file holds.
type role struct {
	kind  roleKind
	index int // of the parameter or the measure, or the number in a constraint's title
}

type roleKind uint8

const (
	idRole roleKind = iota + 1
	stateRole
	causeRole
	constraintRole
	constraintListRole // all of a row's constraints in one cell
	paramRole
	measureRole
)

// These set a column apart from another of the same name.
const (
	paramPrefix = "param:"
	goalPrefix  = "goal:"
)

const valueTitle = "value"

// fixedRole returns the role of a title that means the same in every study.
func fixedRole(title string) (role, bool) {
	switch name := table.Loosen(title); name {
	case "id":
		return role{kind: idRole}, true
	case "state":
		return role{kind: stateRole}, true
	case "error":
		return role{kind: causeRole}, true
	case "constraint", "constraints":
		return role{constraintRole, 1}, true
	default:
		number, ok := strings.CutPrefix(name, "constraint")
		n, err := strconv.ParseUint(strings.TrimPrefix(number, "_"), 10, 30)
		return role{constraintRole, int(n)}, ok && err == nil
	}
}

// Columns names the columns of a study's files, and recognises them in others'.
type Columns struct {
	schema *space.Schema

	// The measures are the numbers that have names: the goals, and then those that only a limit is on.
	measures []string
	goals    int
	limits   []limit // the first constraints

	titles                              []string // of the parameters, and then of the measures
	byTitle, byParamName, byMeasureName table.Matcher
}

// A limit makes a constraint of a measure.
type limit struct {
	trial.Limit
	measure int
}

// NewColumns returns the columns of a study with the named goals. A single one may have no name.
func NewColumns(s *space.Schema, goals []string, limits []trial.Limit) *Columns {
	if goals = slices.Clone(goals); len(goals) == 1 && goals[0] == "" {
		goals[0] = valueTitle
	}
	c := &Columns{schema: s, measures: goals, goals: len(goals)}
	for _, l := range limits {
		if !slices.Contains(c.measures, l.Name) {
			c.measures = append(c.measures, l.Name)
		}
		c.limits = append(c.limits, limit{l, slices.Index(c.measures, l.Name)})
	}
	names := make([]string, len(s.Params))
	for i := range names {
		names[i] = s.Params[i].Name
		title, loose := names[i], table.Loosen(names[i])
		if _, fixed := fixedRole(title); fixed || loose == valueTitle || strings.HasPrefix(loose, paramPrefix) {
			title = paramPrefix + title
		}
		c.titles = append(c.titles, title)
	}
	for _, title := range c.measures {
		for _, fixed := fixedRole(title); fixed || slices.Contains(c.titles, title); fixed = false {
			title = goalPrefix + title
		}
		c.titles = append(c.titles, title)
	}
	c.byTitle, c.byParamName, c.byMeasureName = table.NewMatcher(c.titles), table.NewMatcher(names), table.NewMatcher(c.measures)
	return c
}

func (c *Columns) paramTitles() []string   { return c.titles[:len(c.schema.Params)] }
func (c *Columns) measureTitles() []string { return c.titles[len(c.schema.Params):] }

// role returns what a column holds. own says that WriteCSV could have given it this title.
func (c *Columns) role(title string) (r role, own, ok bool) {
	title = strings.TrimLeft(title, "\ufeff")
	if title == "" || len(title) > 2*space.MaxText {
		return role{}, false, false
	}
	if r, ok := fixedRole(title); ok {
		return r, true, true
	}
	if i, ok := c.byTitle.Find(title); ok {
		if params := len(c.schema.Params); i >= params {
			return role{measureRole, i - params}, true, true
		}
		return role{paramRole, i}, true, true
	}
	if rest, commented := strings.CutPrefix(title, "#"); commented { // as NumPy writes a header
		return c.role(strings.TrimLeft(rest, "# "))
	}
	r, ok = c.foreignRole(table.Trim(title))
	return r, false, ok
}

// score counts the different columns that a row names.
func (c *Columns) score(row table.Row) int {
	roles := map[role]bool{}
	for _, title := range row.Cells {
		if r, _, ok := c.role(title); ok {
			roles[r] = true
		}
	}
	return len(roles)
}
