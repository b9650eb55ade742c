package bo

import (
	"context"
	"errors"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/study/trial"
)

var errNoBest = errors.New("the study has no feasible result")

// Recommend returns the trial that the model holds to be best and feasible. Where values or
// constraints are noisy it is a better answer than [Optimizer.Best], which favours a lucky
// measurement. The trial has the numbers that were observed; [Optimizer.Predict] gives the model's.
//
// Once there is a [Comparison], that decides. The answer is then a trial at the default, unless the challenger
// is better with a probability of 96%, which is a little less than it takes to show a gain.
//
// With Options.Goals it returns the same compromise as Best, but if the study is Noisy it judges
// the trials by the model's values and constraints. A point that has failed more often than it has
// been read is recommended only if there is no other.
func (o *Optimizer) Recommend(ctx context.Context) (Trial, error) {
	t, err := o.recommend(ctx)
	if err != nil {
		return Trial{}, explain(ctx, "cannot recommend", err)
	}
	return t, nil
}

func (o *Optimizer) recommend(ctx context.Context) (Trial, error) {
	if v, ok := o.ledger.Verdict(); ok {
		if t, _ := o.ledger.Trial(v.Answer); t.State == trial.Done { // it may just have been retracted
			return o.public(t), ctx.Err()
		}
	}
	best, ok := o.Best()
	if !ok && (!o.opts.Noisy || o.goals.Several()) {
		return Trial{}, errNoBest
	}
	if o.goals.Several() && !o.opts.Noisy {
		return best, ctx.Err()
	}
	var choice trial.Trial
	err := o.consult(ctx, func(m *estimateModel) error {
		id, err := o.choose(ctx, m)
		choice, _ = o.ledger.Trial(id)
		return err
	})
	switch {
	case err == nil && choice.State == trial.Done: // it may just have been retracted
		return o.public(choice), nil
	case err != nil && !errors.Is(err, search.ErrNoData):
		return Trial{}, err
	}
	if best, ok = o.Best(); !ok {
		return Trial{}, errNoBest
	}
	return best, nil
}

// choose returns the ID of the model's choice, or search.ErrNoData if it has none.
func (o *Optimizer) choose(ctx context.Context, m *estimateModel) (int, error) {
	if !o.goals.Several() {
		i, err := m.Recommend(ctx, nil)
		if err != nil {
			return 0, err
		}
		return int(m.ids[i]), nil
	}
	contenders := o.ledger.Contenders()
	i, err := m.Compromise(ctx, convert(contenders, func(t trial.Trial) []float64 {
		x, _ := o.space.Coordinates(t.Point) // every point of the space has them
		return x
	}))
	if err != nil {
		return 0, err
	}
	return contenders[i].ID, nil
}
