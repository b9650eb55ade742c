package bo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
)

// relate returns the results of Options.Related as the search sees them. It leaves out a study
// that has none.
func (o *Optimizer) relate(studies [][]Trial) (related [][]strategy.Result, err error) {
	for s, trials := range studies {
		var results []strategy.Result
		for i, t := range trials {
			if t.State == Pending || t.State == Abandoned {
				continue
			}
			r, err := o.hint(t)
			if err != nil {
				return nil, fmt.Errorf("the trial Options.Related[%d][%d]: %w", s, i, err)
			}
			if finite(r.Value) || t.State != Stopped { // a stopped trial may have no reading
				results = append(results, r)
			}
		}
		if results != nil {
			related = append(related, results)
		}
	}
	return related, nil
}

func (o *Optimizer) hint(t Trial) (strategy.Result, error) {
	if t.Point.schema == nil {
		return strategy.Result{}, errors.New("the point is empty: make one with Space.Point")
	}
	x := make([]float64, o.space.Dims())
	if !o.space.EncodeForeign(x, t.Point.schema.Schema, t.Point.values) {
		return strategy.Result{}, fmt.Errorf("its point, %v, has no parameter in common with the space", t.Point)
	}
	end, err := o.goals.ending(t)
	if err != nil {
		return strategy.Result{}, err
	}
	outside := slices.ContainsFunc(x, func(u float64) bool { return u < 0 || u > 1 })
	e := entry{Trial: end, barred: outside, estimate: end.Value}
	return o.result(&e, x, make([]float64, o.goals.count())), nil
}
