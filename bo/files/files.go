// Package files reads a study's pool and related studies from files, and writes sheets to fill in.
// It reads CSV as [bo.Optimizer.ImportCSV] does, and journals as [bo.Read] does.
package files

import (
	"errors"
	"fmt"
	"io"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/files/sheet"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// Pool returns the points in a CSV file or a journal, for Options.Pool. Results are not read.
func Pool(path string, s bo.Space) ([]bo.Point, error) {
	points, err := readEither(path, func(o *bo.Optimizer) (points []bo.Point, err error) {
		for _, t := range o.Trials() {
			p, err := s.Point(t.Point.Values())
			if err != nil {
				return nil, fmt.Errorf("trial %d: %w", t.ID, err)
			}
			points = append(points, p)
		}
		return points, nil
	}, func(r io.Reader) ([]bo.Point, error) { return poolOfCSV(r, s) })
	if err == nil && len(points) == 0 {
		err = errors.New("it lists no point")
	}
	return points, inFile(path, err)
}

func poolOfCSV(r io.Reader, s bo.Space) ([]bo.Point, error) {
	schema, err := schemaOf(s)
	if err != nil {
		return nil, err
	}
	rows, err := sheet.ReadPool(r, schema)
	points := make([]bo.Point, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		points[i], err = s.Point(schema.Map(rows[i]))
	}
	return points, err
}

// WriteSheet writes the IDs and points of some of a study's trials as CSV, with an empty cell for each
// goal and limit. Once those are filled in, [bo.Optimizer.ImportCSV] finishes the trials.
func WriteSheet(w io.Writer, o *bo.Optimizer, trials []bo.Trial) error {
	schema, columns, err := columnsOf(o.Space(), o.Options())
	rows := make([]trial.Trial, len(trials))
	for i := 0; i < len(rows) && err == nil; i++ {
		rows[i].ID = trials[i].ID
		rows[i].Point, err = schema.FromMap(trials[i].Point.Values())
	}
	if err == nil {
		err = columns.WriteBlank(w, rows)
	}
	if err != nil {
		return fmt.Errorf("files: cannot write the sheet: %w", err)
	}
	return nil
}
