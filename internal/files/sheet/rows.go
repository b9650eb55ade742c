package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A rowReader turns the rows of a CSV file into points and results.
type rowReader struct {
	layout
	columns  *Columns
	table    *table.Table
	notation *table.Notation
	options  []table.Matcher // by parameter
}

// openCSV finds a file's header and its decimal mark. If partial, the file may lack parameters.
func (c *Columns) openCSV(file io.Reader, partial bool) (*rowReader, error) {
	t, err := table.Read(file, c.score)
	if errors.Is(err, table.ErrNoHeader) {
		err = fmt.Errorf("%w; one must name the columns, such as %s", err, space.QuoteList(slices.Concat(c.measureTitles()[:c.goals], c.titles[:1]), 20))
	}
	if err != nil {
		return nil, err
	}
	r := &rowReader{columns: c, table: t, notation: t.Notation(), options: make([]table.Matcher, len(c.schema.Params))}
	if r.layout, err = c.layout(t.Header); err == nil {
		err = c.require(&r.layout, t.Header, partial)
	}
	if err != nil {
		return nil, fmt.Errorf("row %d: %w", t.Header.Number, err)
	}
	numeric := slices.Concat(r.constraints, r.measures, []int{r.cost})
	for i := range c.schema.Params {
		if f := &c.schema.Params[i]; f.Unordered() {
			r.options[i] = table.NewMatcher(f.Labels())
		} else if !f.Duration {
			numeric = append(numeric, r.params[i])
		}
	}
	for row, err := range t.Rows() {
		if err != nil {
			return nil, err
		}
		for _, column := range numeric {
			r.notation.Learn(row.Cell(column))
		}
	}
	return r, nil
}

// each calls f for every row, and names the row of its first error.
func (r *rowReader) each(f func(table.Row) error) error {
	for row := range r.table.Rows() { // openCSV found no error
		if err := f(row); err != nil {
			return fmt.Errorf("row %d: %w", row.Number, err)
		}
	}
	return nil
}

// readID returns the row's ID, or -1.
func (r *rowReader) readID(row table.Row) int {
	if cell := row.Cell(r.id); cell != "" {
		if v, err := r.notation.Parse(cell); err == nil && v >= 0 && v < math.MaxInt32 && v == math.Trunc(v) {
			return int(v)
		}
	}
	return -1
}

// readPoint reads a row's settings, with the rounding of their digits undone. The mender and the plan may be nil.
func (r *rowReader) readPoint(row table.Row, mender *space.Mender, plan []float64) ([]float64, error) {
	p, err := r.columns.schema.Build(func(i int, f *space.Param) (float64, error) {
		v, err := r.readParam(row, i, f)
		if err != nil || f.Unordered() {
			return v, err
		}
		if f.Kind == space.Int && plan != nil && math.Abs(v-plan[i]) <= 0.5 { // 50.3 degrees for 50
			v = plan[i]
		}
		return f.FromNumber(v)
	})
	if err == nil && mender != nil {
		// WriteCSV's finished rows are exact, and a spreadsheet that saves them again keeps eight digits.
		exact := false
		if r.ours {
			state, _ := trial.ParseState(row.Cell(r.state))
			exact = state.Finished()
		}
		mender.Unround(p, func(i int) float64 {
			shown := table.Precision(row.Cell(r.params[i]), p[i])
			if exact {
				return min(shown, 1e-8*math.Abs(p[i]))
			}
			return shown
		})
	}
	return p, err
}

// readParam returns the index of an option, or an unchecked number.
func (r *rowReader) readParam(row table.Row, i int, f *space.Param) (float64, error) {
	column := r.params[i]
	cell := row.Cell(column)
	if f.Kind == space.Choice && column >= 0 && column < len(row.Cells) {
		if option, ok := r.options[i].Find(row.Cells[column]); ok {
			return float64(option), nil
		}
	}
	if cell == "" && column >= 0 && f.Kind == space.Choice && r.dialect != nil { // as pandas writes None
		for _, none := range []string{"None", "null"} {
			if option, ok := r.options[i].Find(none); ok {
				return float64(option), nil
			}
		}
	}
	switch {
	case cell == "" || f.Kind != space.Choice && cell[0] != '#' && table.Missing(cell):
		return 0, space.ErrNoValue
	case f.Kind == space.Bool:
		return parseBool(cell)
	case f.Duration:
		return space.Nanoseconds(table.Unguard(cell))
	case f.Kind == space.Choice:
		return r.numericOption(cell, f)
	}
	return r.notation.Parse(cell)
}

// numericOption finds the one option that is the same number as the cell, since a spreadsheet
// saves the text 1.50 as 1.5 or 1,5.
func (r *rowReader) numericOption(cell string, f *space.Param) (float64, error) {
	if v, err := r.notation.Parse(cell); err == nil {
		same := func(label string) bool { w, ok := table.ParsePlain(label); return ok && w == v }
		if i := slices.IndexFunc(f.Labels(), same); i >= 0 && !slices.ContainsFunc(f.Labels()[i+1:], same) {
			return float64(i), nil
		}
	}
	return f.FromOption(cell)
}

func parseBool(cell string) (float64, error) {
	// Spreadsheets save these words in their user's language.
	switch strings.ToLower(cell) {
	case "true", "t", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar":
		return 1, nil
	case "false", "f", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso", "onwaar":
		return 0, nil
	}
	return 0, fmt.Errorf("%.100q is not true or false", cell)
}

// blanks counts the goals whose cells are empty.
func (r *rowReader) blanks(row table.Row) (n int) {
	for _, column := range r.measures[:r.columns.goals] {
		if row.Cell(column) == "" {
			n++
		}
	}
	return n
}

// readResult returns a trial, without ID or Point, for a row in a final state or in none.
func (r *rowReader) readResult(row table.Row, state trial.State) (t trial.Trial, err error) {
	if row.Cell(r.cause) != "" {
		cause := table.Unguard(strings.TrimLeft(row.Cells[r.cause], " "))
		t.Err = errors.New(strings.Clone(cause)) // a copy frees the file's text
	}
	if state == trial.Failed {
		return trial.Failure(t.Err), nil
	}
	measures := make([]float64, len(r.measures))
	var lack error // of the first goal that is missing
	for i, column := range r.measures {
		name, goal := r.columns.measures[i], i < r.columns.goals
		if measures[i], err = r.readNumber(row.Cell(column)); err != nil {
			return t, fmt.Errorf("%s: %w", name, err)
		}
		switch {
		case !goal || floats.Finite(measures[i]) || state == trial.Stopped:
		case t.Err != nil:
			return trial.Failure(t.Err), nil
		case column >= len(row.Cells):
			return t, fmt.Errorf("the row ends before its %s: fill that in, or write NaN for a failed trial", name)
		case row.Cell(column) == "":
			lack = cmp.Or(lack, fmt.Errorf("the %s is empty", name))
		case math.IsNaN(measures[i]):
			lack = cmp.Or(lack, fmt.Errorf("the %s is %s", name, row.Cell(column)))
		default:
			return trial.Failure(fmt.Errorf("the %s is %s", name, row.Cell(column))), nil
		}
		if i+1 == r.columns.goals && lack != nil && !slices.ContainsFunc(measures[:i+1], floats.Finite) {
			return trial.Failure(lack), nil
		}
	}
	t = trial.Trial{State: trial.Done, Value: measures[0]}
	if goals := r.columns.goals; goals > 1 {
		t.Values = measures[:goals:goals]
	}
	if state == trial.Stopped {
		t.State = trial.Stopped
		if cell := row.Cell(r.censored); cell != "" {
			censored, err := parseBool(cell)
			t.Censored = censored == 1
			return t, err
		}
		return t, nil
	}
	t.Constraints, err = r.readConstraints(row, measures)
	return t, err
}

// readNumber returns NaN for a missing number.
func (r *rowReader) readNumber(cell string) (float64, error) {
	if table.Missing(cell) {
		return math.NaN(), nil
	}
	if r.dialect != nil && r.dialect.percent != "" && strings.HasSuffix(cell, "%") {
		return 0, fmt.Errorf("%.40q is a percentage; %s", cell, r.dialect.percent)
	}
	return r.notation.Parse(cell)
}

// readConstraints returns NaN for each constraint that was not measured.
func (r *rowReader) readConstraints(row table.Row, measures []float64) (constraints []float64, err error) {
	for _, l := range r.columns.limits {
		constraints = append(constraints, l.Constraint(measures[l.measure]))
	}
	filled := len(constraints) // up to the last that is a limit's, or whose cell is not empty
	for _, column := range r.constraints {
		c, err := r.readNumber(row.Cell(column))
		if truth, ok := parseViolation(row.Cell(column)); err != nil && ok && r.dialect != nil {
			c, err = truth, nil
		}
		if err != nil {
			return nil, fmt.Errorf("constraint %d: %w", len(constraints)+1, err)
		}
		if constraints = append(constraints, c); row.Cell(column) != "" {
			filled = len(constraints)
		}
	}
	// WriteCSV leaves cells empty where a trial has fewer constraints than others.
	if r.id >= 0 && r.cause >= 0 && row.Cell(r.state) == trial.Done.String() {
		constraints = constraints[:filled]
	}
	if r.constraintList >= 0 {
		list, err := parseList(row.Cell(r.constraintList))
		if constraints = append(constraints, list...); err != nil {
			return nil, err
		}
	}
	if cell := row.Cell(r.feasible); r.feasible >= 0 && table.Missing(cell) {
		constraints = append(constraints, math.NaN())
	} else if r.feasible >= 0 {
		feasible, err := parseBool(cell)
		return append(constraints, 1-2*feasible), err
	}
	return constraints, nil
}

// sumsUp reports whether a row begins with a word such as Total, which is not an option of its column.
func (r *rowReader) sumsUp(row table.Row) bool {
	first := slices.IndexFunc(row.Cells, func(cell string) bool { return table.Trim(cell) != "" })
	if i := slices.Index(r.params, first); i >= 0 && first >= 0 {
		if _, isOption := r.options[i].Find(row.Cells[first]); isOption {
			return false
		}
	}
	return first >= 0 && row.Cell(r.state) == "" &&
		slices.Contains([]string{"total", "grand_total", "sum", "mean", "average"}, strings.TrimSuffix(table.Loosen(row.Cell(first)), ":"))
}
