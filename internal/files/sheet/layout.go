package sheet

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/space"
)

// A layout gives the position in a row of each column that is read, or -1.
type layout struct {
	id, state, cause, constraintList int
	params, measures                 []int
	constraints                      []int // in the order of their numbers
	ignored                          []int

	foreign bool // Optuna or Ax wrote the file
}

func (c *Columns) layout(header table.Row) (l layout, err error) {
	own, foreign, constraints := map[role]int{}, map[role]int{}, map[int]int{}
	for i, title := range header.Cells {
		r, isOwn, ok := c.role(title)
		j, repeated := own[r]
		switch {
		case !ok:
		case isOwn && repeated:
			return l, fmt.Errorf("columns %d and %d are both %q", j+1, i+1, header.Cell(i))
		case isOwn:
			if own[r] = i; r.kind == constraintRole {
				constraints[r.index] = i
			}
		default:
			foreign[r] = i
		}
	}
	used := make([]bool, len(header.Cells))
	take := func(r role) int {
		i, ok := own[r]
		// Optuna's own duration is not the parameter of that name, which it calls params_duration.
		if j, also := foreign[r]; also && (!ok || bookkeeping(header.Cell(i))) {
			i, ok = j, true
			l.foreign = l.foreign || r.kind == paramRole || r.kind == stateRole
		}
		if !ok || used[i] {
			return -1
		}
		used[i] = true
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
		l.measures = append(l.measures, column)
	}
	l.id, l.state = take(role{kind: idRole}), take(role{kind: stateRole})
	l.cause, l.constraintList = take(role{kind: causeRole}), take(role{kind: constraintListRole})
	for _, n := range slices.Sorted(maps.Keys(constraints)) {
		if column := take(role{constraintRole, n}); column >= 0 {
			l.constraints = append(l.constraints, column)
		}
	}
	for i := range used {
		if !used[i] && header.Cell(i) != "" {
			l.ignored = append(l.ignored, i)
		}
	}
	if l.foreign && c.goals == 1 && l.measures[0] < 0 {
		l.takeOnlyMetric(header)
	}
	return l, nil
}

// takeOnlyMetric reads the value from the one column that can hold it, if there is just one.
func (l *layout) takeOnlyMetric(header table.Row) {
	metrics := slices.DeleteFunc(slices.Clone(l.ignored), func(i int) bool { return bookkeeping(header.Cell(i)) })
	if len(metrics) == 1 {
		l.measures[0] = metrics[0]
		l.ignored = slices.DeleteFunc(l.ignored, func(i int) bool { return i == metrics[0] })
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
	for i, title := range c.paramTitles() {
		f := &c.schema.Params[i]
		if l.params[i] < 0 && (!partial && !f.Conditional() && !f.Defaulted || slices.Max(l.params) < 0) {
			missing = append(missing, title)
		}
	}
	if missing != nil {
		return fmt.Errorf("the header has no column %s; it has %s", space.QuoteList(missing, 20), space.QuoteList(header.Cells, 20))
	}
	return nil
}
