package inside

import "io"

// Imported counts the rows of a file that had a result.
type Imported struct {
	Added    int // as new trials
	Finished int // trials that were waiting for them
	Held     int // skipped, since the study had them already
}

// Package bo sets these, so they cannot name its types: study is a *bo.Optimizer.
var (
	// ImportNew is like ImportCSV, and also skips the results that the study holds.
	ImportNew func(study any, r io.Reader) (Imported, error)

	// WriteSheet writes trials as CSV, with empty cells for their results, for ImportCSV to read
	// once those are filled in.
	WriteSheet func(study any, w io.Writer, ids []int) error

	// ReadPool returns the rows of a CSV file as a []bo.Point of space, which is a bo.Space.
	ReadPool func(space any, r io.Reader) (points any, err error)

	// ReadRelated returns the results in a CSV file as a []bo.Trial, for Options.Related of a study
	// like this one. The file may lack parameters, and have other bounds and options.
	ReadRelated func(study any, r io.Reader) (trials any, err error)
)
