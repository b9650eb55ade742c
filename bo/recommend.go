package bo

import (
	"context"
	"errors"
	"slices"

	"github.com/bopro-go/bopro/internal/pareto"
	"github.com/bopro-go/bopro/internal/strategy"
	"github.com/bopro-go/bopro/internal/surrogate"
)

var errNoBest = errors.New("the study has no feasible result")

// Recommend returns the trial that the model holds to be best and feasible. Where values or
// constraints are noisy it is a better answer than [Optimizer.Best], which favours a lucky
// measurement. The trial has the numbers that were observed; [Optimizer.Predict] gives the model's.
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
	best, ok := o.Best()
	if !ok && (!o.opts.Noisy || o.goals.several()) {
		return Trial{}, errNoBest
	}
	if o.goals.several() && !o.opts.Noisy {
		return best, ctx.Err()
	}
	var choice entry
	err := o.consult(ctx, func(m *estimateModel) error {
		id, err := o.choose(ctx, m)
		choice, _ = o.entry(id)
		return err
	})
	switch {
	case err == nil && choice.State == Done: // it may just have been retracted
		return choice.detached(), nil
	case err != nil && !errors.Is(err, strategy.ErrNoData):
		return Trial{}, err
	}
	if best, ok = o.Best(); !ok {
		return Trial{}, errNoBest
	}
	return best, nil
}

// choose returns the ID of the model's choice, or strategy.ErrNoData if it has none.
func (o *Optimizer) choose(ctx context.Context, m *estimateModel) (int, error) {
	if m.estimator == nil {
		return 0, strategy.ErrNoData
	}
	if o.goals.several() {
		return o.modelledCompromise(ctx, m)
	}
	i, err := m.estimator.Recommend(ctx)
	if err != nil {
		return 0, err
	}
	return int(m.ids[i]), nil
}

// modelledCompromise returns the best compromise of the front that the model's values make, among the
// trials of the best standing.
func (o *Optimizer) modelledCompromise(ctx context.Context, m *estimateModel) (int, error) {
	var fronts [surrogate.Doubtful + 1]*pareto.Archive
	for i := range fronts {
		fronts[i] = pareto.NewArchive(o.goals.count())
	}
	costs := make([]float64, o.goals.count())
	for _, e := range o.contenders() {
		var standing surrogate.Standing
		x, err := o.encode(e.Point)
		if err == nil {
			standing, err = m.estimator.Standing(ctx, x)
		}
		for j := 0; j < len(costs) && err == nil; j++ {
			costs[j], _, err = m.predict(ctx, x, j)
		}
		if err != nil {
			return 0, err
		}
		if !slices.ContainsFunc(costs, func(c float64) bool { return !finite(c) }) {
			fronts[standing].Add(e.ID, costs)
		}
	}
	for _, front := range fronts {
		if ids, points := front.Front(); len(ids) > 0 {
			return ids[pareto.Compromise(points, o.goals.worst)], nil
		}
	}
	return 0, strategy.ErrNoData
}

// contenders returns a bounded number of eligible trials, at distinct points, that may be on the
// true front: a spread of the observed front, and then the latest, which the search chose to lie near it.
func (o *Optimizer) contenders() (entries []entry) {
	const most = 512
	o.mu.Lock()
	defer o.mu.Unlock()
	h, seen := &o.history, map[int32]bool{}
	consider := func(id int) {
		if e, point := h.at(id), h.rows[id].point; e.eligible() && !seen[point] {
			seen[point], entries = true, append(entries, e)
		}
	}
	ids, _ := h.standing.front.Front()
	for i, n := 0, min(len(ids), most/2); i < n; i++ {
		consider(ids[int64(i)*int64(len(ids)-1)/int64(max(n-1, 1))])
	}
	for id := h.len() - 1; id >= 0 && len(entries) < most; id-- {
		consider(id)
	}
	return entries
}
