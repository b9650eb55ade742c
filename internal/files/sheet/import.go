package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A Study is what a file's rows are matched against.
type Study interface {
	Trial(id int) (trial.Trial, bool)
	Trials() []trial.Trial
	// Admit checks a result, and returns it as a new trial.
	Admit(trial.Trial) (trial.Trial, error)
}

// An Import is what a file has for a study.
type Import struct {
	Results []trial.Trial
	Held    int // rows whose results the study has already

	Units map[string]string // those that the file has and the study lacks

	logColumns func(*slog.Logger)
	warnings   []warning
}

// An importer gathers an Import.
type importer struct {
	*rowReader
	Import
	study  Study
	space  *space.Space
	mender *space.Mender

	efforts  map[float64][]int // the rows whose trials went so far
	answered map[int]bool      // the trials that a row has spoken for
	held     map[string]int    // by resultKey: the study's results that no row has matched, if those are skipped
}

// A warning is about some rows.
type warning struct {
	message string
	rows    []int
	cause   error // in the first of them, or nil
}

// Read returns the results in a file, for the study to add. One that finishes a pending trial has its ID.
// If onlyNew, it skips those that the study holds already.
func (c *Columns) Read(file io.Reader, s *space.Space, study Study, onlyNew bool) (*Import, error) {
	im := importer{study: study, space: s, mender: space.NewMender(s), answered: map[int]bool{}, efforts: map[float64][]int{}}
	if im.Units = map[string]string{}; onlyNew {
		im.held = map[string]int{}
		for _, t := range study.Trials() {
			im.held[resultKey(t)]++
		}
	}
	var err error
	if im.rowReader, err = c.openCSV(file, false); err == nil {
		err = im.each(im.take)
	}
	if err != nil {
		return nil, err
	}
	if len(im.efforts) > 1 {
		im.warnings = append(im.warnings, warning{message: "the rows went on for different numbers of steps, but all count as finished", rows: im.shorter()})
	}
	im.logColumns = func(logger *slog.Logger) { im.log(c, logger) }
	return &im.Import, nil
}

// resultKey is equal for trials that ended alike at one point.
func resultKey(t trial.Trial) string {
	return string(space.AppendKey([]byte{byte(t.State)}, slices.Concat(t.Point, []float64{t.Value}, t.Values, t.Constraints)))
}

func (im *importer) take(row table.Row) error {
	var plan *trial.Trial // the trial that this study asked for under the row's ID
	known, isKnown := im.study.Trial(im.readID(row))
	if isKnown && !known.Added {
		plan = &known
	}
	t, err := im.read(row, plan)
	if err != nil || t.State == 0 {
		return err
	}
	if err := im.readUnits(row); err != nil {
		return err
	}
	if isKnown && !im.answered[known.ID] && im.repeats(row, t, &known) && !im.heldByAnother(t, known) {
		im.answered[known.ID], im.Held = true, im.Held+1
		if im.held != nil {
			im.held[resultKey(known)]--
		}
		return nil
	}
	im.checkRow(row, &t)
	if plan != nil && !im.space.Attempts(t.Point, plan.Point) {
		if plan.State == trial.Pending {
			im.warn("rows that are far from the pending trials of their ids do not finish them", row, nil)
		}
		plan = nil
	}
	if plan != nil {
		if t.Point, err = im.space.Settle(t.Point, plan.Point); err != nil {
			return err
		}
	}
	e, err := im.study.Admit(t)
	if err == nil && im.place(row, &e, plan) {
		im.checkEligible(row, &e)
		im.Results = append(im.Results, e)
	}
	return err
}

// heldByAnother reports whether a row's result is not exactly that of the trial with its ID, but is exactly another's.
func (im *importer) heldByAnother(t, known trial.Trial) bool {
	key := resultKey(t)
	return im.held[key] > 0 && key != resultKey(known)
}

// readUnits takes note of a row's units, which must be those of the study and of the other rows.
func (im *importer) readUnits(row table.Row) error {
	for i, column := range im.units {
		name, unit := im.columns.label(i), table.Unguard(row.Cell(column))
		switch known := cmp.Or(im.columns.Units[name], im.Units[name]); {
		case unit == "" || unit == known:
		case known != "":
			return fmt.Errorf("%s is in %.40q, but the study has it in %.40q: convert the column, and change its unit", im.columns.measures[i], unit, known)
		default:
			im.Units[name] = strings.Clone(unit)
		}
	}
	return nil
}

// repeats reports whether a row's result is that of a trial, to the digits that a spreadsheet keeps.
func (im *importer) repeats(row table.Row, t trial.Trial, known *trial.Trial) bool {
	near := func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(v, w float64) bool { return floats.Same(v, w) || math.Abs(v-w) <= 1e-8*math.Abs(w) })
	}
	if t.State != known.State || !near([]float64{t.Value}, []float64{known.Value}) || !near(t.Values, known.Values) {
		return false
	}
	for goal, w := range known.AllValues() { // digits that the row shows must agree, but for a program's rounding error
		v := t.AllValues()[goal]
		if math.Abs(v-w) > table.Precision(row.Cell(im.measures[goal]), v)/2+1e-14*math.Abs(w) {
			return false
		}
	}
	written, _ := im.readPoint(row, nil, nil)
	return (t.State != trial.Done || near(t.Constraints, known.Constraints)) && (near(t.Point, known.Point) || near(written, known.Point))
}

// checkRow takes note of what another tool's row leaves in doubt.
func (im *importer) checkRow(row table.Row, t *trial.Trial) {
	if effort, ok := table.ParsePlain(row.Cell(im.effort)); ok && t.State == trial.Done {
		im.efforts[effort] = append(im.efforts[effort], row.Number)
	}
	for i, column := range im.params {
		f := &im.columns.schema.Params[i]
		if im.dialect == nil || column < 0 || math.IsNaN(t.Point[i]) {
			continue
		}
		if _, err := im.readParam(row, i, f); err == space.ErrNoValue {
			im.warn("an empty parameter, which may have been None, is taken to be at its default", row, space.ParamError(f.Name, err))
			break
		}
	}
}

// shorter returns the rows whose trials did not go as far as the furthest.
func (im *importer) shorter() []int {
	delete(im.efforts, slices.Max(slices.Collect(maps.Keys(im.efforts))))
	return slices.Sorted(slices.Values(slices.Concat(slices.Collect(maps.Values(im.efforts))...)))
}

// read returns the zero Trial for a row that has no result.
func (im *importer) read(row table.Row, plan *trial.Trial) (trial.Trial, error) {
	state, err := parseState(row.Cell(im.state))
	if err != nil || state == trial.Abandoned {
		return trial.Trial{}, err
	}
	if im.sumsUp(row) {
		return im.skip("rows that sum up the others", row, nil)
	}
	if blanks := im.blanks(row); state == trial.Pending || state == 0 && plan != nil { // a sheet to fill in
		switch explained := row.Cell(im.cause) != ""; {
		case blanks == im.columns.goals && !explained:
			return trial.Trial{}, nil
		case plan == nil:
			return im.skip("pending rows whose ids this study did not give out", row, nil)
		case blanks > 0 && !explained:
			return im.skip("rows that have only some of the goals", row, nil)
		}
	}
	t, err := im.readResult(row, state)
	if err != nil {
		return t, err
	}
	if cell := row.Cell(im.cost); !table.Missing(cell) {
		if t.Cost, err = im.notation.Parse(cell); err != nil {
			return t, fmt.Errorf("cost: %w", err)
		}
		t.Charged = true
	}
	var planned []float64
	if plan != nil {
		planned = plan.Point
	}
	if t.Point = planned; im.byID && plan == nil {
		return t, fmt.Errorf("the header has no column %s, and the study did not ask for a trial with this row's id", space.QuoteList(im.columns.paramTitles(), 20))
	} else if im.byID {
		return t, nil
	}
	t.Point, err = im.readPoint(row, im.mender, planned)
	if errors.Is(err, space.ErrNoValue) && im.dialect != nil && t.State != trial.Done { // it ended before it had drawn them all
		return im.skip("failed or stopped rows that lack a parameter", row, err)
	}
	return t, err
}

// place decides whether a result is a new trial or finishes the one that it is an attempt at, which
// may be nil. It reports false if the study has the result already.
func (im *importer) place(row table.Row, e, plan *trial.Trial) bool {
	if plan != nil && im.answered[plan.ID] { // a second row for one trial is a further reading
		plan = nil
	}
	open := plan != nil && !plan.State.Finished()
	held := false
	if im.held != nil && !(open && floats.Equal(plan.Point, e.Point)) { // a point may be asked for twice
		key := resultKey(*e)
		held = im.held[key] > 0
		im.held[key]--
	}
	switch {
	case plan != nil && plan.SameEnd(e):
		im.answered[plan.ID] = true
		fallthrough
	case held:
		im.Held++
		return false
	case open:
		im.answered[plan.ID], e.ID = true, plan.ID
		return true
	case plan != nil:
		im.warn("adding rows as further readings, since the trials of their ids have other results", row, nil)
	}
	return true
}

func (im *importer) checkEligible(row table.Row, e *trial.Trial) {
	switch {
	case e.State != trial.Done:
	case e.Barred:
		if w := im.warn("rows outside the space or against its rules inform the search, but cannot be best", row, nil); w.cause == nil {
			w.cause = im.space.WhyBarred(e.Point)
		}
	case e.Partial():
		im.warn("rows that lack a goal train the others, but cannot be on the front", row, nil)
	case e.Unmeasured():
		im.warn("rows with a constraint that was not measured inform the search, but cannot be best", row, nil)
	}
}

func (im *importer) skip(which string, row table.Row, cause error) (trial.Trial, error) {
	im.warn("skipping "+which, row, cause)
	return trial.Trial{}, nil
}

func (im *importer) warn(message string, row table.Row, cause error) *warning {
	i := slices.IndexFunc(im.warnings, func(w warning) bool { return w.message == message })
	if i < 0 {
		i, im.warnings = len(im.warnings), append(im.warnings, warning{message: message, cause: cause})
	}
	im.warnings[i].rows = append(im.warnings[i].rows, row.Number)
	return &im.warnings[i]
}

// Log says which columns were read, and warns of the rows that were passed over or cannot give the best.
func (im *Import) Log(logger *slog.Logger) {
	im.logColumns(logger)
	for _, w := range im.warnings {
		const listed = 100
		details := []any{"count", len(w.rows), "rows", w.rows[:min(len(w.rows), listed)]}
		if w.cause != nil {
			details = append(details, "first", w.cause.Error())
		}
		logger.Warn(w.message, details...)
	}
}
