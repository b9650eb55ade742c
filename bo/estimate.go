package bo

import (
	"context"
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/strategy"
)

// estimateModel answers Predict and Recommend. It is apart from the search, so that asking never
// changes what is suggested.
type estimateModel struct {
	model
	estimator *estimator // nil until first used, and in a space of constants
	moments   []moments  // by goal, in a space of constants, whose one point needs no model
}

// moments holds the running count, mean and sum of squared deviations of some values.
type moments struct{ count, mean, squares float64 }

func (m *moments) add(v float64) {
	m.count++
	deviation := v - m.mean
	m.mean += deviation / m.count
	m.squares += deviation * (v - m.mean)
}

// Predict returns the model's mean and standard deviation for the value at p, without noise. It
// does not change what Ask suggests. It returns an error while there is no result to learn from.
// With Options.Goals, the value is that of the first.
func (o *Optimizer) Predict(ctx context.Context, p Point) (mean, stddev float64, err error) {
	return o.predict(ctx, p, 0)
}

func (o *Optimizer) predict(ctx context.Context, p Point, goal int) (mean, stddev float64, err error) {
	var x []float64
	if p, err = o.schema.adopt(p); err == nil {
		err = o.space.Distinguishes(p.values)
	}
	if err == nil {
		x, err = o.encode(p)
	}
	if err == nil {
		err = o.consult(ctx, func(m *estimateModel) (err error) {
			mean, stddev, err = m.predict(ctx, x, goal)
			return err
		})
	}
	if err != nil {
		return 0, 0, explain(ctx, "cannot predict", err)
	}
	return o.goals.signs[goal] * mean, stddev, nil
}

// explain says what err prevented. The context's own error stays bare, for callers that compare it.
func explain(ctx context.Context, what string, err error) error {
	if err == ctx.Err() {
		return err
	}
	return fmt.Errorf("bo: %s: %w", what, err)
}

// consult brings the estimating model up to date and calls use under its lock.
func (o *Optimizer) consult(ctx context.Context, use func(*estimateModel) error) error {
	m := &o.estimate
	if err := m.enter(ctx); err != nil {
		return err
	}
	defer m.leave()
	o.mu.Lock()
	endings, retractions := len(o.history.endings), o.history.retractions
	o.mu.Unlock()
	if m.outdated(retractions) || m.moments == nil {
		m.moments = make([]moments, o.goals.count())
		if o.space.Dims() > 0 {
			m.domain = space.NewDomain(o.space)
			m.estimator = newEstimator(o.config(m.domain))
		}
	}
	if err := o.feed(ctx, &m.model, endings, m.observe); err != nil {
		return err
	}
	return use(m)
}

func (m *estimateModel) observe(id int, r strategy.Result) {
	switch {
	case r.Lost: // it says nothing of the values
	case m.estimator != nil:
		m.estimator.Observe(r)
		m.ids = append(m.ids, int32(id))
	case !r.Failed && !r.Barred:
		m.moments[0].add(r.Value)
		for j := 1; j < len(r.Values); j++ {
			m.moments[j].add(r.Values[j])
		}
	}
}

func (m *estimateModel) predict(ctx context.Context, x []float64, goal int) (mean, stddev float64, err error) {
	if m.estimator != nil {
		return m.estimator.Predict(ctx, x, goal)
	}
	s := m.moments[goal]
	if s.count == 0 {
		return 0, 0, strategy.ErrNoData
	}
	return s.mean, math.Sqrt(s.squares / max(s.count-1, 1) / s.count), nil
}
