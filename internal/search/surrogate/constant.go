package surrogate

import (
	"context"
	"math"

	"github.com/bopro-go/bopro/internal/search"
)

// A Constant is the estimator of a space of one point, which needs no model. It has an entry for each goal.
type Constant []moments

// NewConstant returns one that has seen no result.
func NewConstant(goals int) Constant { return make(Constant, goals) }

// moments holds the running count, mean and sum of squared deviations of some values.
type moments struct{ count, mean, squares float64 }

func (m *moments) add(v float64) {
	m.count++
	deviation := v - m.mean
	m.mean += deviation / m.count
	m.squares += deviation * (v - m.mean)
}

// Observe implements [search.Estimator].
func (c Constant) Observe(r search.Result) {
	if r.Failed || r.Barred {
		return
	}
	c[0].add(r.Value)
	for j := 1; j < len(r.Values); j++ {
		c[j].add(r.Values[j])
	}
}

// Predict returns the mean of a goal's readings, and its standard error.
func (c Constant) Predict(_ context.Context, _ []float64, goal int) (mean, stddev float64, err error) {
	s := c[goal]
	if s.count == 0 {
		return 0, 0, search.ErrNoData
	}
	return s.mean, math.Sqrt(s.squares / max(s.count-1, 1) / s.count), nil
}

// Recommend prefers no result, since all are at one point.
func (Constant) Recommend(context.Context, []float64) (int, error) { return 0, search.ErrNoData }

// Compromise prefers none either.
func (Constant) Compromise(context.Context, [][]float64) (int, error) { return 0, search.ErrNoData }
