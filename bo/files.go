package bo

import (
	"cmp"
	"io"
	"maps"
	"slices"

	"github.com/bopro-go/bopro/internal/files/sheet"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// ImportCSV records the results in a CSV file, and returns how many. It records all of them, or none
// and names the row and the cause.
//
// The header needs a column for each parameter, and one called value or one for each goal. The
// columns id, state, error and constraint_1, constraint_2, ... are read if present, and others are
// ignored. The files of Optuna, Ax, scikit-learn, Ray Tune and Weights & Biases are read as they are, and
// Options.Logger is told which columns were taken. A missing value makes a failed trial,
// and a row that lacks a constraint or only some goals informs the search but is never the best.
//
// Rows are added as by [Optimizer.AddAll], so pending and abandoned ones are skipped. But a row that
// has the id of a pending trial, settings near that trial's and a result finishes the trial. So the
// file that [Optimizer.WriteCSV] writes can be filled in by hand and imported.
// A file of ids and results needs no settings. A row that matches the finished trial of its id changes nothing.
// A unit in the file must be the study's, which takes it if it has none.
//
// The file may be as a spreadsheet saves it: in UTF-8, UTF-16 or Windows-1252, separated by commas,
// semicolons or tabs, with decimal commas, in any letter case, with blank rows, and with a title
// above the header.
func (o *Optimizer) ImportCSV(r io.Reader) (int, error) {
	recorded, _, err := o.importCSV(r, false)
	return recorded, err
}

// MergeCSV is like [Optimizer.ImportCSV], but skips the results that the study holds already, so a
// file that grows can be read again and again. It also returns how many it skipped.
func (o *Optimizer) MergeCSV(r io.Reader) (recorded, skipped int, err error) {
	return o.importCSV(r, true)
}

func (o *Optimizer) importCSV(r io.Reader, onlyNew bool) (recorded, skipped int, err error) {
	im, err := o.columns().Read(r, o.space, o.ledger, onlyNew)
	if err != nil {
		return 0, 0, prevented("cannot import", err)
	}
	if err := o.adoptUnits(im.Units); err != nil {
		return 0, 0, prevented("cannot import", err)
	}
	if err := o.add(im.Results); err != nil {
		return 0, 0, err
	}
	im.Log(o.opts.Logger)
	return len(im.Results), im.Held, nil
}

// adoptUnits gives the study the units of a file, if it has labels to keep them in.
func (o *Optimizer) adoptUnits(units map[string]string) error {
	if o.ledger.Labels == nil {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(units)) {
		if err := o.ledger.SetUnit(name, units[name]); err != nil {
			return err
		}
		if _, ok := o.Best(); ok {
			o.opts.Logger.Warn("the earlier results have no unit, and are taken to have the file's", "name", name, "unit", units[name])
		}
	}
	return nil
}

// WriteCSV writes the trials as comma-separated UTF-8, with the columns id, state, value or one for
// each goal, one for each parameter, constraint_1 and so on, and error. Then come cost and censored, if
// any trial needs them, and unit:NAME for each of the [Labels]' Units. A cell that does not apply is
// empty. Text that a spreadsheet could run as a formula gets a leading apostrophe, and a parameter or
// a goal named like another column gets the prefix "param:" or "goal:"; [Optimizer.ImportCSV] removes these.
func (o *Optimizer) WriteCSV(w io.Writer) error {
	return prevented("cannot write the trials", o.columns().Write(w, o.ledger.Trials()))
}

// WriteJSON writes the trials as an array of objects with the members id, state and params and,
// where they apply, value or values, constraints and error.
func (o *Optimizer) WriteJSON(w io.Writer) error {
	return prevented("cannot write the trials", o.ledger.Description().WriteJSON(w, o.ledger.Trials()))
}

func (o *Optimizer) columns() *sheet.Columns {
	names, labels := o.goals.Names, cmp.Or(o.ledger.CurrentLabels(), new(trial.Labels))
	if names == nil {
		names = []string{labels.Goal}
	}
	c := sheet.NewColumns(o.space.Schema, names, labels.Limits)
	c.Costed, c.Units = o.opts.Allowance > 0, labels.Units
	return c
}
