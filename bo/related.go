package bo

import (
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/space"
)

// relate returns the results of Options.Related as the search sees them. It leaves out a study
// that has none.
func (o *Optimizer) relate(studies [][]Trial) (related [][]search.Result, err error) {
	for s, trials := range studies {
		var results []search.Result
		for i, t := range trials {
			if t.State == Pending || t.State == Abandoned {
				continue
			}
			r, err := o.hint(t)
			if err != nil {
				return nil, fmt.Errorf("the trial Options.Related[%d][%d]: %w", s, i, err)
			}
			if floats.Finite(r.Value) || t.State != Stopped { // a stopped trial may have no reading
				results = append(results, r)
			}
		}
		if results != nil {
			related = append(related, results)
		}
	}
	return related, nil
}

func (o *Optimizer) hint(t Trial) (search.Result, error) {
	if t.Point.schema == nil {
		return search.Result{}, space.ErrEmptyPoint
	}
	x := make([]float64, o.space.Dims())
	if !o.space.EncodeForeign(x, t.Point.schema, t.Point.values) {
		return search.Result{}, fmt.Errorf("its point, %v, has no parameter in common with the space", t.Point)
	}
	end, err := o.goals.Ending(t.inner(nil))
	if err != nil {
		return search.Result{}, err
	}
	end.Estimate = end.Value
	end.Barred = slices.ContainsFunc(x, func(u float64) bool { return u < 0 || u > 1 })
	return o.result(&end, x, make([]float64, o.goals.Count())), nil
}
