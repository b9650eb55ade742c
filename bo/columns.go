package bo

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/inside"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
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

// columns names the columns of a study's files, and recognises them in others'.
type columns struct {
	schema *schema

	// The measures are the numbers that have names: the goals, and then those that only a limit is on.
	measures []string
	goals    int
	limits   []limit // the first constraints

	titles                              []string // of the parameters, and then of the measures
	byTitle, byParamName, byMeasureName table.Matcher
}

// A limit makes a constraint of a measure.
type limit struct {
	inside.Limit
	measure int
}

func (l limit) constraint(measured float64) float64 {
	if l.AtLeast {
		return l.Bound - measured
	}
	return measured - l.Bound
}

// measured returns the shortest number that gives the constraint.
func (l limit) measured(constraint float64) float64 {
	v := l.Bound + constraint
	if l.AtLeast {
		v = l.Bound - constraint
	}
	for digits := 1; digits < 17; digits++ {
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64); l.constraint(short) == constraint {
			return short
		}
	}
	return v
}

func (o *Optimizer) columns() *columns {
	var labels inside.Labels
	if o.opts.labels != nil {
		labels = *o.opts.labels
	}
	goals := []string{cmp.Or(labels.Goal, valueTitle)}
	if o.goals.several() {
		goals = slices.Clone(o.goals.names)
	}
	return newColumns(o.schema, goals, labels.Limits)
}

func newColumns(s *schema, goals []string, limits []inside.Limit) *columns {
	c := &columns{schema: s, measures: goals, goals: len(goals)}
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

func (c *columns) paramTitles() []string   { return c.titles[:len(c.schema.Params)] }
func (c *columns) measureTitles() []string { return c.titles[len(c.schema.Params):] }

// role returns what a column holds. own says that WriteCSV could have given it this title.
func (c *columns) role(title string) (r role, own, ok bool) {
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

// foreignRole recognises the titles of Optuna and Ax.
func (c *columns) foreignRole(title string) (role, bool) {
	switch table.Loosen(title) {
	case valueTitle:
		return role{measureRole, 0}, c.goals == 1
	case "trial_status":
		return role{kind: stateRole}, true
	case "fail_reason", "status_reason", "system_attrs_fail_reason":
		return role{kind: causeRole}, true
	case "system_attrs_constraints":
		return role{kind: constraintListRole}, true
	}
	gap := strings.IndexAny(title, "_ ")
	switch name := title[gap+1:]; strings.ToLower(title[:max(gap, 0)]) {
	case "params":
		i, ok := c.byParamName.Find(name)
		return role{paramRole, i}, ok
	case "value", "values":
		i, ok := c.byMeasureName.Find(name)
		if n, err := strconv.Atoi(name); !ok && err == nil {
			i, ok = n, n >= 0 && n < c.goals && c.goals > 1
		}
		return role{measureRole, i}, ok
	}
	return role{}, false
}

// bookkeeping reports whether a title is one of Optuna's or Ax's that is never a measure.
func bookkeeping(title string) bool {
	name := table.Loosen(title)
	return slices.ContainsFunc([]string{"params_", "user_attrs_", "system_attrs_", "datetime_", "generation_", "unnamed:"},
		func(prefix string) bool { return strings.HasPrefix(name, prefix) }) ||
		slices.Contains([]string{"number", "duration", "trial_index", "arm_name", "reason", "is_feasible", "time_created", "time_completed"}, name)
}

// score counts the different columns that a row names.
func (c *columns) score(row table.Row) int {
	roles := map[role]bool{}
	for _, title := range row.Cells {
		if r, _, ok := c.role(title); ok {
			roles[r] = true
		}
	}
	return len(roles)
}
