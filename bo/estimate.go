package bo

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/strategy"
)

var errNoBest = errors.New("the study has no feasible result")

// estimateModel answers Predict and Recommend. It is apart from the search, so that asking never
// changes what is suggested.
type estimateModel struct {
	model
	estimator *estimator // nil until first used, and in a space of constants
	ids       []int      // of the results observed, in order

	// A space of constants has one point, whose values need no model: these are their running
	// count, mean and sum of squared deviations.
	count, mean, squares float64
}

// Predict returns the model's mean and standard deviation for the value at p, without noise. It
// does not change what Ask suggests. It returns an error while there is no result to learn from.
func (o *Optimizer) Predict(ctx context.Context, p Point) (mean, stddev float64, err error) {
	var x []float64
	if p, err = o.schema.adopt(p); err == nil {
		err = o.space.Distinguishes(p.values)
	}
	if err == nil {
		x, err = o.encode(p)
	}
	if err == nil {
		err = o.consult(ctx, func(m *estimateModel) (err error) {
			mean, stddev, err = m.predict(ctx, x)
			return err
		})
	}
	if err != nil {
		return 0, 0, explain(ctx, "cannot predict", err)
	}
	return o.opts.sign() * mean, stddev, nil
}

// Recommend returns the feasible trial that the model holds to be best. Where values are noisy it
// is a better answer than [Optimizer.Best], which favours a lucky measurement. The trial's Value is
// the one observed; [Optimizer.Predict] gives the model's.
func (o *Optimizer) Recommend(ctx context.Context) (Trial, error) {
	best, ok := o.Best()
	err := errNoBest
	if ok {
		err = o.consult(ctx, func(m *estimateModel) error {
			if m.estimator == nil {
				return nil
			}
			i, err := m.estimator.Recommend(ctx)
			if err == nil {
				e, _ := o.entry(m.ids[i])
				best = e.detached()
			}
			return err
		})
	}
	if err != nil {
		return Trial{}, explain(ctx, "cannot recommend", err)
	}
	return best, nil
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
	if m.estimator == nil && o.space.Dims() > 0 {
		m.domain = space.NewDomain(o.space)
		m.estimator = newEstimator(o.config(m.domain))
	}
	o.mu.Lock()
	finished := len(o.history.finished)
	o.mu.Unlock()
	if err := o.feed(ctx, &m.model, finished, m.observe); err != nil {
		return err
	}
	return use(m)
}

func (m *estimateModel) observe(id int, r strategy.Result) {
	switch {
	case m.estimator != nil:
		m.estimator.Observe(r)
		m.ids = append(m.ids, id)
	case !r.Failed:
		m.count++
		deviation := r.Value - m.mean
		m.mean += deviation / m.count
		m.squares += deviation * (r.Value - m.mean)
	}
}

func (m *estimateModel) predict(ctx context.Context, x []float64) (mean, stddev float64, err error) {
	switch {
	case m.estimator != nil:
		return m.estimator.Predict(ctx, x, 0)
	case m.count == 0:
		return 0, 0, strategy.ErrNoData
	}
	return m.mean, math.Sqrt(m.squares / max(m.count-1, 1) / m.count), nil
}
