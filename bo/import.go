package bo

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/inside"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
)

// ImportCSV records the results in a CSV file, and returns how many. It records all of them, or none
// and names the row and the cause.
//
// The header needs a column for each parameter, and one called value or one for each goal. The
// columns id, state, error and constraint_1, constraint_2, ... are read if present, and others are
// ignored. The files of Optuna and Ax are read as they are. A missing value makes a failed trial,
// and a row that lacks a constraint or only some goals informs the search but is never the best.
//
// Rows are added as by [Optimizer.AddAll], so pending and abandoned ones are skipped. But a row that
// has the id of a pending trial, settings near that trial's and a result finishes the trial. So the
// file that [Optimizer.WriteCSV] writes can be filled in by hand and imported, even several times.
//
// The file may be as a spreadsheet saves it: in UTF-8, UTF-16 or Windows-1252, separated by commas,
// semicolons or tabs, with decimal commas, in any letter case, with blank rows, and with a title
// above the header.
func (o *Optimizer) ImportCSV(r io.Reader) (int, error) {
	n, err := o.importCSV(r, false)
	return n.Added + n.Finished, err
}

// An importer gathers what a file adds to a study.
type importer struct {
	*rowReader
	o      *Optimizer
	mender *space.Mender

	entries  []entry
	counts   inside.Imported
	answered map[int]bool   // the trials that a row has spoken for
	held     map[string]int // by resultKey: the study's results that no row has matched, if those are skipped
	warnings []warning
}

// A warning is about some rows.
type warning struct {
	message string
	rows    []int
	cause   error // in the first of them, or nil
}

// importCSV skips the results that the study holds already if onlyNew.
func (o *Optimizer) importCSV(file io.Reader, onlyNew bool) (inside.Imported, error) {
	im := importer{o: o, mender: space.NewMender(o.space), answered: map[int]bool{}}
	if onlyNew {
		im.held = map[string]int{}
		for _, t := range o.Trials() {
			im.held[resultKey(t)]++
		}
	}
	var err error
	if im.rowReader, err = o.columns().openCSV(file, false); err == nil {
		err = im.each(im.take)
	}
	if err != nil {
		return inside.Imported{}, fmt.Errorf("bo: cannot import: %w", err)
	}
	if err := o.addEntries(im.entries); err != nil {
		return inside.Imported{}, err
	}
	im.log()
	return im.counts, nil
}

// resultKey is equal for trials that ended alike at one point.
func resultKey(t Trial) string {
	return string(space.AppendKey([]byte{byte(t.State)}, slices.Concat(t.Point.values, []float64{t.Value}, t.Values, t.Constraints)))
}

func (im *importer) take(row table.Row) error {
	var plan *entry // the trial that this study asked for under the row's ID
	if e, ok := im.o.entry(im.readID(row)); ok && !e.added {
		plan = &e
	}
	t, err := im.read(row, plan)
	if err != nil || t.State == 0 {
		return err
	}
	if plan != nil && !im.o.space.Attempts(t.Point.values, plan.Point.values) {
		if plan.State == Pending {
			im.warn("rows that are far from the pending trials of their ids do not finish them", row, nil)
		}
		plan = nil
	}
	if plan != nil {
		if t.Point.values, err = im.o.space.Settle(t.Point.values, plan.Point.values); err != nil {
			return err
		}
	}
	e, err := im.o.admit(t)
	if err == nil && im.place(row, &e, plan) {
		im.checkEligible(row, &e)
		im.entries = append(im.entries, e)
	}
	return err
}

// read returns the zero Trial for a row that has no result.
func (im *importer) read(row table.Row, plan *entry) (Trial, error) {
	state, err := im.readState(row)
	if err != nil || state == Abandoned {
		return Trial{}, err
	}
	if blanks := im.blanks(row); state == Pending || state == 0 && plan != nil { // a sheet to fill in
		switch explained := row.Cell(im.cause) != ""; {
		case blanks == im.columns.goals && !explained:
			return Trial{}, nil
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
	var planned []float64
	if plan != nil {
		planned = plan.Point.values
	}
	t.Point, err = im.readPoint(row, im.mender, planned)
	if errors.Is(err, space.ErrNoValue) && im.foreign && t.State != Done { // it ended before it had drawn them all
		return im.skip("failed or stopped rows that lack a parameter", row, err)
	}
	return t, err
}

// place decides whether an entry is a new trial or finishes the one that it is an attempt at, which
// may be nil. It reports false if the study has the result already.
func (im *importer) place(row table.Row, e, plan *entry) bool {
	if plan != nil && im.answered[plan.ID] { // a second row for one trial is a further reading
		plan = nil
	}
	open := plan != nil && !plan.State.finished()
	held := false
	if im.held != nil && !(open && plan.Point.String() == e.Point.String()) { // a point may be asked for twice
		key := resultKey(e.Trial)
		held = im.held[key] > 0
		im.held[key]--
	}
	switch {
	case plan != nil && sameEnd(plan.Trial, e.Trial):
		im.answered[plan.ID] = true
		fallthrough
	case held:
		im.counts.Held++
		return false
	case open:
		im.answered[plan.ID], e.ID = true, plan.ID
		im.counts.Finished++
		return true
	case plan != nil:
		im.warn("adding rows as further readings, since the trials of their ids have other results", row, nil)
	}
	im.counts.Added++
	return true
}

func (im *importer) checkEligible(row table.Row, e *entry) {
	switch {
	case e.State != Done:
	case e.barred:
		if w := im.warn("rows outside the space or against its rules inform the search, but cannot be best", row, nil); w.cause == nil {
			w.cause = im.o.space.WhyBarred(e.Point.values)
		}
	case e.partial():
		im.warn("rows that lack a goal train the others, but cannot be on the front", row, nil)
	case slices.ContainsFunc(e.Constraints, math.IsNaN):
		im.warn("rows with a constraint that was not measured inform the search, but cannot be best", row, nil)
	}
}

func (im *importer) skip(which string, row table.Row, cause error) (Trial, error) {
	im.warn("skipping "+which, row, cause)
	return Trial{}, nil
}

func (im *importer) warn(message string, row table.Row, cause error) *warning {
	i := slices.IndexFunc(im.warnings, func(w warning) bool { return w.message == message })
	if i < 0 {
		i, im.warnings = len(im.warnings), append(im.warnings, warning{message: message, cause: cause})
	}
	im.warnings[i].rows = append(im.warnings[i].rows, row.Number)
	return &im.warnings[i]
}

func (im *importer) log() {
	logger := im.o.opts.Logger
	var ignored []string
	for _, column := range im.ignored {
		if title := im.table.Header.Cell(column); !im.foreign || !bookkeeping(title) || strings.HasPrefix(title, "params_") {
			ignored = append(ignored, title)
		}
	}
	if ignored != nil {
		logger.Warn("ignoring unknown columns", "columns", ignored)
	}
	for _, w := range im.warnings {
		const listed = 100
		details := []any{"count", len(w.rows), "rows", w.rows[:min(len(w.rows), listed)]}
		if w.cause != nil {
			details = append(details, "first", w.cause.Error())
		}
		logger.Warn(w.message, details...)
	}
}
