package sheet

import (
	"cmp"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/space"
)

// A layout gives the position in a row of each column that is read, or -1.
type layout struct {
	header  table.Row
	dialect *dialect // nil unless another tool wrote the file
	ours    bool     // WriteCSV wrote it

	id, state, cause, effort int
	cost, censored           int
	params, measures, units  []int

	byID bool // the file has no settings, so each row's ID names its point

	// A row's constraints are those of the study's limits, and then those of these columns.
	constraints              []int // in the order of their numbers
	constraintList, feasible int

	used    []bool
	guesses []guess
}

// A guess is a choice of columns that their titles do not settle.
type guess struct {
	message string
	columns []int
}

// score counts the different columns that a row names.
func (c *Columns) score(row table.Row) int {
	roles := map[role]bool{}
	for _, title := range row.Cells {
		r, ok := c.role(title)
		for i := 0; i < len(dialects) && !ok; i++ {
			r, ok = dialects[i].role(c, table.Trim(clean(title)))
		}
		if ok {
			roles[r] = true
		}
	}
	return len(roles)
}

func (c *Columns) layout(header table.Row) (l layout, err error) {
	l = layout{header: header, dialect: c.dialectOf(header.Cells), ours: writtenByUs(header.Cells), used: make([]bool, len(header.Cells))}
	found, err := l.recognise(c)
	if err != nil {
		return l, err
	}
	take := func(r role) int {
		i, ok := found[r]
		if !ok || l.used[i] {
			return -1
		}
		l.used[i] = true
		return i
	}
	for i := range c.schema.Params {
		l.params = append(l.params, take(role{paramRole, i}))
	}
	for i, name := range c.measures {
		column := take(role{measureRole, i})
		if r, fixed := fixedRole(name); fixed && column < 0 { // a goal called error, without its prefix
			column = take(r)
		}
		l.measures, l.units = append(l.measures, column), append(l.units, take(role{unitRole, i}))
	}
	l.id, l.state, l.cause = take(role{kind: idRole}), take(role{kind: stateRole}), take(role{kind: causeRole})
	// Anyone's table may have a column called cost.
	if l.cost, l.censored = -1, take(role{kind: censoredRole}); l.id >= 0 && l.cause >= 0 || c.Costed {
		l.cost = take(role{kind: costRole})
	}
	var numbers []int
	for r := range found {
		if r.kind == constraintRole {
			numbers = append(numbers, r.index)
		}
	}
	for _, n := range slices.Sorted(slices.Values(numbers)) {
		if column := take(role{constraintRole, n}); column >= 0 {
			l.constraints = append(l.constraints, column)
		}
	}
	l.constraintList, l.feasible, l.effort = take(role{kind: constraintListRole}), -1, take(role{kind: effortRole})
	if c.limits == nil { // otherwise they take the place of the tool's
		l.feasible = take(role{kind: feasibleRole})
	}
	l.findGoals(c)
	return l, nil
}

// recognise returns the column of each role that a title has.
func (l *layout) recognise(c *Columns) (map[role]int, error) {
	found, d := map[role]int{}, l.dialect
	for i, title := range l.header.Cells {
		r, ok := c.role(title)
		if ok && d != nil && slices.Contains([]roleKind{idRole, causeRole, costRole, censoredRole}, r.kind) { // there it may be a metric
			r.index, ok = c.byMeasureName.Find(title)
			r.kind = measureRole
		}
		exact := func(column int) bool { return slices.Contains(c.titles, l.header.Cell(column)) }
		if j, repeated := found[r]; ok && repeated && (d == nil || exact(i) == exact(j)) {
			return nil, fmt.Errorf("columns %d and %d are both %q", j+1, i+1, l.header.Cell(i))
		} else if ok && (!repeated || exact(i)) { // a tool's Runtime is not the goal runtime
			found[r] = i
		}
	}
	for i := 0; d != nil && i < len(l.header.Cells); i++ {
		title := table.Trim(clean(l.header.Cells[i]))
		r, ok := d.role(c, title)
		if _, named := cutPrefix(title, d.constraintPrefix); named {
			r, ok = role{constraintRole, math.MaxInt32 - len(l.header.Cells) + i}, true
		}
		// Optuna's own duration is not the parameter of that name, which it calls params_duration. Nor is
		// a value that a trial logged under a parameter's name the one that it was given.
		if j, taken := found[r]; ok && (!taken || r.kind == paramRole || listed(d.bookkeeping, l.header.Cell(j))) {
			found[r] = i
		}
	}
	return found, nil
}

// findGoals finds columns for goals that none is named after. A column that says only that it is the
// objective will do for any goal, and another metric only for a goal without a name.
func (l *layout) findGoals(c *Columns) {
	if c.goals == 0 || slices.Max(l.measures[:c.goals]) >= 0 {
		return
	}
	d, free := cmp.Or(l.dialect, new(dialect)), l.leftOut()
	columns := slices.DeleteFunc(slices.Clone(free), func(i int) bool { return table.Loosen(l.header.Cell(i)) != valueTitle })
	message := "taking the file's unnamed value for the goal"
	if len(columns) == 0 && d.objectives != nil {
		columns, message = d.objectives(l.header.Cells)
	}
	if len(columns) == 0 && c.unnamed && l.dialect != nil {
		columns, message = slices.DeleteFunc(free, l.isNoMetric), "guessing that the only metric is the value: to be sure, name the goal"
		message += d.caution
	}
	if len(columns) == c.goals && !slices.ContainsFunc(columns, func(i int) bool { return l.used[i] }) {
		copy(l.measures, columns)
		for _, i := range columns {
			l.used[i] = true
		}
		l.guesses = append(l.guesses, guess{message, columns})
	}
}

func (l *layout) isNoMetric(column int) bool {
	first := slices.ContainsFunc(l.header.Cells, func(title string) bool { return title != "" && title == l.dialect.metricsFirst })
	return l.isBookkeeping(column) || first && slices.ContainsFunc(l.params, func(i int) bool { return i >= 0 && i < column })
}

func (l *layout) isBookkeeping(column int) bool {
	title := l.header.Cell(column)
	return l.dialect != nil && (listed(l.dialect.bookkeeping, title) || listed([]string{"unnamed:*"}, title))
}

// leftOut returns the columns that have a title and are not read.
func (l *layout) leftOut() (columns []int) {
	for i, used := range l.used {
		if !used && l.header.Cell(i) != "" {
			columns = append(columns, i)
		}
	}
	return columns
}

func (l *layout) titles(columns []int) (titles []string) {
	for _, i := range columns {
		if i >= 0 {
			titles = append(titles, l.header.Cell(i))
		}
	}
	return titles
}

// log says which columns were taken for the goals and the constraints, and which were left out.
func (l *layout) log(c *Columns, logger *slog.Logger) {
	var details []any
	if l.dialect != nil {
		details = append(details, "tool", l.dialect.name)
	}
	var goals, limits []string
	for i, column := range l.measures {
		text := c.measures[i] + " from " + strconv.Quote(l.header.Cell(column))
		if column < 0 {
			text = c.measures[i] + " is unmeasured"
			logger.Warn("the file has no column for a limit, so none of its rows can be best", "limit", c.measures[i])
		}
		if i < c.goals {
			goals = append(goals, text)
		} else {
			limits = append(limits, text)
		}
	}
	limits = append(limits, l.titles(append(slices.Clone(l.constraints), l.constraintList, l.feasible))...)
	if l.cost >= 0 {
		details = append(details, "cost", l.header.Cell(l.cost))
	}
	logger.Info("columns read", append(details, "goals", strings.Join(goals, ", "), "constraints", strings.Join(limits, ", "), "left_out", l.titles(l.leftOut()))...)
	for _, g := range l.guesses {
		logger.Warn(g.message, "columns", l.titles(g.columns))
	}
	unknown := slices.DeleteFunc(l.leftOut(), func(i int) bool {
		_, isParam := cutPrefix(l.header.Cell(i), cmp.Or(l.dialect, new(dialect)).paramPrefix)
		return l.isBookkeeping(i) && !isParam
	})
	if len(unknown) > 0 {
		logger.Warn("ignoring unknown columns", "columns", l.titles(unknown))
	}
}

// require names the columns that the header lacks. If partial, any one parameter is enough.
func (c *Columns) require(l *layout, header table.Row, partial bool) error {
	var missing []string
	for i, title := range c.measureTitles()[:c.goals] {
		if l.measures[i] < 0 {
			missing = append(missing, title)
		}
	}
	l.byID = l.id >= 0 && l.dialect == nil && !partial && c.goals > 0 && slices.Max(l.params) < 0
	for i, title := range c.paramTitles() {
		f := &c.schema.Params[i]
		if l.params[i] < 0 && !l.byID && (!partial && !f.Conditional() && !f.Defaulted || slices.Max(l.params) < 0) {
			missing = append(missing, title)
		}
	}
	if l.dialect != nil && c.unnamed && l.measures[0] < 0 {
		return fmt.Errorf("the header has no column %q, nor just one metric: name the goal after its column; it has %s", valueTitle, space.QuoteList(header.Cells, 20))
	}
	if missing != nil {
		return fmt.Errorf("the header has no column %s; it has %s", space.QuoteList(missing, 20), space.QuoteList(header.Cells, 20))
	}
	return nil
}
