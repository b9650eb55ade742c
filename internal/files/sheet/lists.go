package sheet

import (
	"errors"
	"io"
	"log/slog"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// ReadPool reads a point of the space from every row.
func ReadPool(file io.Reader, s *space.Schema) (pool [][]float64, err error) {
	free, err := space.New(s, space.Rules{})
	if err != nil {
		return nil, err
	}
	r, err := NewColumns(s, nil, nil).openCSV(file, false)
	if err != nil {
		return nil, err
	}
	mender := space.NewMender(free)
	err = r.each(func(row table.Row) error {
		p, err := r.readPoint(row, mender, nil)
		if err != nil {
			return err
		}
		if !s.Contains(p) {
			return free.WhyBarred(p)
		}
		pool = append(pool, p)
		return nil
	})
	if err == nil && pool == nil {
		err = errors.New("the file has no rows")
	}
	return pool, err
}

// ReadRelated reads the results of a similar study. Their points belong to the schema that it returns,
// which also has the options that only the file has, and have no value where the file has none.
func (c *Columns) ReadRelated(file io.Reader, logger *slog.Logger) (own *space.Schema, trials []trial.Trial, err error) {
	r, err := c.openCSV(file, true)
	if err != nil {
		return nil, nil, err
	}
	if own, err = space.NewSchema(c.schema.Specs()); err != nil {
		return nil, nil, err
	}
	err = r.each(func(row table.Row) error {
		state, err := parseState(row.Cell(r.state))
		if err != nil || state == trial.Abandoned || state != trial.Failed && r.blanks(row) > 0 {
			return err
		}
		t, err := r.readResult(row, state)
		if err != nil || t.State == trial.Stopped {
			return err
		}
		t.ID, t.Point = len(trials), make([]float64, len(own.Params))
		for i := range own.Params {
			f := &own.Params[i]
			v, err := r.readParam(row, i, &c.schema.Params[i])
			switch cell := row.Cell(r.params[i]); {
			case err == space.ErrNoValue:
				v, err = math.NaN(), nil
			case err != nil && f.Kind == space.Choice:
				v, err = f.Recall(strings.Clone(cell))
			case err == nil && !f.Unordered():
				v, err = f.FromNumber(v)
			}
			if t.Point[i] = v; err != nil {
				return space.ParamError(f.Name, err)
			}
		}
		trials = append(trials, t)
		return nil
	})
	if err == nil && !slices.ContainsFunc(trials, func(t trial.Trial) bool { return t.State == trial.Done }) {
		err = errors.New("the file has no results")
	}
	if err == nil {
		r.log(c, logger)
	}
	return own, trials, err
}
