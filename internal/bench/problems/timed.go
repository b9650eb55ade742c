package problems

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// Timed is the search of a table whose first column is a time, within an allowance of 15 times its median.
// A trial costs its value, and at least a tenth of the median, which is also what a failure costs.
type Timed struct {
	*Table
	Uncut bool // no trial is cut off
	Blind bool // the study is not told its allowance
}

func (p Timed) String() string { return p.Name }

// Run implements [Problem]. The figure is the ln rank of the best, before the first trial that does not fit.
func (p Timed) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	median, options := floats.Quantile(p.sorted[0], 0.5), c.options(seed, 0)
	left, best := 15*median, math.Inf(1)
	if !p.Blind {
		options.Allowance = left
	}
	o, err := bo.New(p.space(), options)
	for err == nil {
		var t bo.Trial
		if t, err = o.Ask(ctx); err != nil {
			break
		}
		value, cutoff, cost := p.value(t.Point, 0), o.Cutoff(), median/10
		if p.Uncut {
			cutoff = math.Inf(1)
		}
		if !math.IsNaN(value) {
			cost = max(cost, min(value, cutoff))
		}
		if left -= cost; left < 0 {
			break
		}
		if value > cutoff {
			err = o.Fail(t.ID, bo.Censored(cutoff))
		} else if err = o.Tell(t.ID, value); value < best {
			best = value
		}
		err = cmp.Or(err, o.Charge(t.ID, cost))
	}
	if errors.Is(err, bo.ErrExhausted) {
		err = nil
	}
	return []float64{p.lnRank(0, best)}, err
}

// TimedColumns returns the problem of every column that is positive and minimised, as a time is.
func TimedColumns(tables []*Table) (all []Timed) {
	for _, t := range tables {
		for c, g := range t.Goals {
			if g.Sign() > 0 && t.sorted[c][0] > 0 {
				all = append(all, Timed{Table: t.column(c)})
			}
		}
	}
	return all
}

// column returns a table of one of t's columns.
func (t *Table) column(c int) *Table {
	if c == 0 {
		return t
	}
	one := &Table{Name: t.Name + ", " + t.Goals[c].Name, Goals: t.Goals[c:], params: t.params, rows: map[int][]float64{}, sorted: t.sorted[c:]}
	for place, row := range t.rows {
		one.rows[place] = row[c:]
	}
	return one
}
