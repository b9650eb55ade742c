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
	feasibleRole       // whether the row keeps its tool's constraints
	effortRole         // how far its trial went
	costRole
	censoredRole
	paramRole
	measureRole
	unitRole // of a measure
)

// These set a column apart from another of the same name.
const (
	paramPrefix = "param:"
	goalPrefix  = "goal:"
	trialPrefix = "trial:"
)

// unitPrefix, before a measure's title, is the title of the column that has its unit.
const unitPrefix = "unit:"

const valueTitle = "value"

// optionalTitles are those of columns that a file has only if a trial needs them. A parameter or a measure
// of the same name keeps its title.
var optionalTitles = map[roleKind]string{costRole: "cost", censoredRole: "censored"}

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
	Costed bool // costs count in the study, so any file's column of them is read

	// Units has the study's, by the name of a goal or a limit. It may be nil.
	Units map[string]string

	schema *space.Schema

	// The measures are the numbers that have names: the goals, and then those that only a limit is on.
	measures []string
	goals    int
	unnamed  bool    // the one goal has no name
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
	unnamed := len(goals) == 1 && goals[0] == ""
	if goals = slices.Clone(goals); unnamed {
		goals[0] = valueTitle
	}
	c := &Columns{unnamed: unnamed, schema: s, measures: goals, goals: len(goals)}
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

// label returns what a study's labels call a measure.
func (c *Columns) label(measure int) string {
	if c.unnamed && measure == 0 {
		return ""
	}
	return c.measures[measure]
}

// clean returns a title without what a program may have put before it, or nothing if it is too long to be one.
func clean(title string) string {
	if len(title) > 2*space.MaxText {
		return ""
	}
	return strings.TrimLeft(title, "\ufeff")
}

// role returns what a column holds, if WriteCSV could have given it its title.
func (c *Columns) role(title string) (role, bool) {
	if title = clean(title); title == "" {
		return role{}, false
	}
	if r, ok := fixedRole(title); ok {
		return r, true
	}
	if i, ok := c.byTitle.Find(title); ok {
		if params := len(c.schema.Params); i >= params {
			return role{measureRole, i - params}, true
		}
		return role{paramRole, i}, true
	}
	for kind, name := range optionalTitles {
		if loose := table.Loosen(title); loose == name || loose == trialPrefix+name {
			return role{kind: kind}, true
		}
	}
	if rest, ok := cutPrefix(table.Trim(title), unitPrefix); ok {
		if r, ok := c.role(rest); ok && r.kind == measureRole {
			return role{unitRole, r.index}, true
		}
	}
	if rest, commented := strings.CutPrefix(title, "#"); commented { // as NumPy writes a header
		return c.role(strings.TrimLeft(rest, "# "))
	}
	return role{}, false
}
