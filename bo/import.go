package bo

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
)

// ImportCSV adds the results in a CSV file, as [Optimizer.AddAll] does, and returns how many. It
// adds all of them, or none and names the row and the cause.
//
// The header needs a column for each parameter and one called value. The columns state, error and
// constraint_1, constraint_2, ... are read if present, and others are ignored. Rows whose state is
// pending or abandoned are skipped. The file may be as a spreadsheet saves it: in UTF-8, UTF-16 or
// Windows-1252, separated by commas, semicolons or tabs, with decimal commas, in any letter case,
// with blank rows, and with a title above the header.
func (o *Optimizer) ImportCSV(r io.Reader) (int, error) {
	entries, err := o.readCSV(r)
	if err != nil {
		return 0, fmt.Errorf("bo: cannot import: %w", err)
	}
	if err := o.addEntries(entries); err != nil {
		return 0, err
	}
	return len(entries), nil
}

func (o *Optimizer) readCSV(r io.Reader) ([]entry, error) {
	titles := newTitles(o.schema)
	t, err := table.Read(r, titles.score)
	if errors.Is(err, table.ErrNoHeader) {
		return nil, fmt.Errorf(`%w; one must name "value" and the parameters, such as %q`, err, columnTitle(o.schema.Params[0].Name))
	}
	if err != nil {
		return nil, err
	}
	columns, err := titles.layout(t.Header)
	if err != nil {
		return nil, fmt.Errorf("row %d: %w", t.Header.Number, err)
	}
	if columns.ignored != nil {
		o.opts.Logger.Warn("ignoring unknown columns", "columns", columns.ignored)
	}
	rows := newRowReader(o.schema, columns, t.Notation())
	for row, err := range t.Rows() {
		if err != nil {
			return nil, err
		}
		rows.learn(row)
	}
	var entries []entry
	for row := range t.Rows() { // the first pass found no error
		trial, err := rows.read(row)
		if err == nil && trial.State.finished() {
			var e entry
			e, err = o.admit(trial)
			entries = append(entries, e)
		}
		if err != nil {
			return nil, fmt.Errorf("row %d: %w", row.Number, err)
		}
	}
	return entries, nil
}

// A rowReader turns rows into trials.
type rowReader struct {
	layout
	schema   *schema
	notation *table.Notation
	options  []matcher // by field
	numeric  []int     // the columns that hold numbers
}

func newRowReader(s *schema, l layout, notation *table.Notation) *rowReader {
	r := &rowReader{layout: l, schema: s, notation: notation, options: make([]matcher, len(s.Params))}
	r.numeric = append(slices.Clone(l.constraints), l.value)
	for i := range s.Params {
		if f := &s.Params[i]; f.Unordered() {
			r.options[i] = newMatcher(f.Labels())
		} else {
			r.numeric = append(r.numeric, l.params[i])
		}
	}
	return r
}

func (r *rowReader) learn(row table.Row) {
	for _, column := range r.numeric {
		r.notation.Learn(row.Cell(column))
	}
}

func (r *rowReader) read(row table.Row) (t Trial, err error) {
	if t.State, err = r.readState(row); err != nil || !t.State.finished() {
		return t, err
	}
	t.Point, err = r.schema.build(func(i int, f *space.Param) (float64, error) { return r.readParam(row, i, f) })
	switch {
	case err != nil:
	case t.State == Done:
		t.Outcome, err = r.readOutcome(row)
	case row.Cell(r.cause) != "":
		cause := table.Unguard(strings.TrimLeft(row.Cells[r.cause], " "))
		t.Err = errors.New(strings.Clone(cause)) // a copy frees the file's text
	}
	return t, err
}

func (r *rowReader) readState(row table.Row) (State, error) {
	switch name := strings.ToLower(row.Cell(r.state)); {
	case name != "":
		return parseState(name)
	case row.Cell(r.value) == "" && row.Cell(r.cause) != "":
		return Failed, nil
	}
	return Done, nil
}

func (r *rowReader) readParam(row table.Row, i int, f *space.Param) (float64, error) {
	column := r.params[i]
	cell := row.Cell(column)
	if f.Kind == space.Choice && column >= 0 && column < len(row.Cells) {
		if option, ok := r.options[i].find(row.Cells[column]); ok {
			return float64(option), nil
		}
	}
	switch {
	case cell == "":
		return 0, space.ErrNoValue
	case f.Kind == space.Bool:
		return parseBool(cell)
	case f.Kind == space.Choice:
		return r.numericOption(cell, f)
	}
	v, err := r.notation.Parse(cell)
	if err != nil {
		return 0, err
	}
	return f.FromNumber(v)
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
	v, err := f.FromOption(cell)
	if err != nil && strings.ContainsFunc(cell, func(r rune) bool { return r >= 0x300 && r <= 0x36f }) {
		err = fmt.Errorf("%w; its accents are separate characters, so save the file in Unicode form NFC", err)
	}
	return v, err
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

func (r *rowReader) readOutcome(row table.Row) (o Outcome, err error) {
	if row.Cell(r.value) == "" {
		return o, errors.New("the value is empty: fill it in, or write NaN for a failed trial")
	}
	if o.Value, err = r.notation.Parse(row.Cell(r.value)); err != nil {
		return o, fmt.Errorf("value: %w", err)
	}
	if !finite(o.Value) {
		return o, nil
	}
	columns := r.constraints
	for len(columns) > 0 && row.Cell(columns[len(columns)-1]) == "" { // trials may differ in how many they have
		columns = columns[:len(columns)-1]
	}
	for i, column := range columns {
		c, err := r.notation.Parse(row.Cell(column))
		if err != nil {
			return o, fmt.Errorf("constraint %d: %w", i+1, err)
		}
		o.Constraints = append(o.Constraints, c)
	}
	return o, nil
}
