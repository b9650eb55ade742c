package bo

import (
	"context"
	"fmt"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/space"
)

// estimateModel answers Predict and Recommend. It is apart from the search, so that asking never
// changes what is suggested.
type estimateModel struct {
	model
	search.Estimator // nil until first used
}

// Predict returns the model's estimate of the value at p without noise, and its uncertainty. The model may work on
// a logarithmic scale, so mean is really its median, and stddev is half of its central 68% interval. It
// does not change what Ask suggests. It returns an error while there is no result to learn from.
// With Options.Goals, the value is that of the first.
func (o *Optimizer) Predict(ctx context.Context, p Point) (mean, stddev float64, err error) {
	return o.PredictGoal(ctx, p, 0)
}

// PredictGoal is like [Optimizer.Predict] for the goal at an index of Options.Goals.
func (o *Optimizer) PredictGoal(ctx context.Context, p Point, goal int) (mean, stddev float64, err error) {
	if n := o.goals.Count(); goal < 0 || goal >= n {
		return 0, 0, fmt.Errorf("bo: cannot predict goal %d: the study has %d, numbered from 0", goal, n)
	}
	var x []float64
	point, err := p.in(o.space.Schema)
	if err == nil {
		err = o.space.Distinguishes(point)
	}
	if err == nil {
		x, err = o.space.Coordinates(point)
	}
	if err == nil {
		err = o.consult(ctx, func(m *estimateModel) (err error) {
			mean, stddev, err = m.Predict(ctx, x, goal)
			return err
		})
	}
	if err != nil {
		return 0, 0, explain(ctx, "cannot predict", err)
	}
	return o.goals.Signs[goal] * mean, stddev, nil
}

// consult brings the estimating model up to date and calls use under its lock.
func (o *Optimizer) consult(ctx context.Context, use func(*estimateModel) error) error {
	m := &o.estimate
	if err := m.enter(ctx); err != nil {
		return err
	}
	defer m.leave()
	tally := o.ledger.Tally()
	if m.outdated(tally.Retractions) || m.Estimator == nil {
		m.Estimator = newEstimator(o.config(&m.model, space.NewDomain(o.space)))
	}
	err := o.feed(ctx, &m.model, tally.Endings, func(id int, r search.Result) {
		if !r.Lost { // that says nothing of the values
			m.Observe(r)
			m.ids = append(m.ids, int32(id))
		}
	})
	if err != nil {
		return err
	}
	return use(m)
}
