package bo

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/internal/inside"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
)

func init() {
	inside.ImportNew = func(o any, r io.Reader) (inside.Imported, error) { return o.(*Optimizer).importCSV(r, true) }
	inside.WriteSheet = func(o any, w io.Writer, ids []int) error { return o.(*Optimizer).writeSheet(w, ids) }
	inside.ReadPool = func(s any, r io.Reader) (any, error) { return readPool(s.(Space), r) }
	inside.ReadRelated = func(o any, r io.Reader) (any, error) { return o.(*Optimizer).readRelated(r) }
}

// readPool reads a point of the space from every row.
func readPool(params Space, file io.Reader) (pool []Point, err error) {
	s, err := newSchema(params)
	if err != nil {
		return nil, err
	}
	free, err := s.withRules(&Options{})
	if err != nil {
		return nil, err
	}
	r, err := newColumns(s, nil, nil).openCSV(file, false)
	if err != nil {
		return nil, err
	}
	mender := space.NewMender(free)
	err = r.each(func(row table.Row) error {
		p, err := r.readPoint(row, mender, nil)
		if err != nil {
			return err
		}
		if outside, _ := free.Bars(p.values); outside { // only Allowed can fail
			return free.WhyBarred(p.values)
		}
		pool = append(pool, p)
		return nil
	})
	if err == nil && pool == nil {
		err = errors.New("the file has no rows")
	}
	return pool, err
}

// readRelated reads the results of a similar study. Its points have no value where it has none.
func (o *Optimizer) readRelated(file io.Reader) (trials []Trial, err error) {
	r, err := o.columns().openCSV(file, true)
	if err != nil {
		return nil, err
	}
	own, err := newSchema(o.schema.space) // it gains the options that only the file has
	if err != nil {
		return nil, err
	}
	err = r.each(func(row table.Row) error {
		state, err := r.readState(row)
		if err != nil || state == Abandoned || state != Failed && r.blanks(row) > 0 {
			return err
		}
		t, err := r.readResult(row, state)
		if err != nil || t.State == Stopped {
			return err
		}
		t.ID, t.Point = len(trials), Point{own, make([]float64, len(own.Params))}
		for i := range own.Params {
			f := &own.Params[i]
			v, err := r.readParam(row, i, &o.schema.Params[i])
			switch cell := row.Cell(r.params[i]); {
			case err == space.ErrNoValue:
				v, err = math.NaN(), nil
			case err != nil && f.Kind == space.Choice:
				v, err = f.Recall(strings.Clone(cell))
			case err == nil && !f.Unordered():
				v, err = f.FromNumber(v)
			}
			if t.Point.values[i] = v; err != nil {
				return space.ParamError(f.Name, err)
			}
		}
		trials = append(trials, t)
		return nil
	})
	if err == nil && !slices.ContainsFunc(trials, func(t Trial) bool { return t.State == Done }) {
		err = errors.New("the file has no results")
	}
	return trials, err
}
