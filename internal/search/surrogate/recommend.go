package surrogate

import (
	"context"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/pareto"
	"github.com/bopro-go/bopro/internal/search"
)

// maxContenders is how many results near the best one Recommend chooses among, beside the leaders.
const maxContenders = 1024

// Recommend returns the result whose true value is surest to be low, among the feasible ones of the best standing,
// as its position among all the results observed. It passes over the point except.
func (e *Estimator) Recommend(ctx context.Context, except []float64) (int, error) {
	defer e.Team.Rest()
	e.steady(ctx)
	if e.Screen(0); e.Best() < 0 || !e.Feasible(e.Best()) {
		return 0, search.ErrNoData
	}
	r, err := e.regression(ctx, 0)
	if err != nil {
		return 0, err
	}
	e.pool = pool{} // which would remember earlier questions
	m := metric{centre: e.X(e.Best()), scales: slices.Repeat([]float64{1}, len(e.Axes))}
	results := slices.DeleteFunc(union(m.nearest(e.History, e.searchable(&m), maxContenders), e.leaders), func(i int) bool {
		return !e.Feasible(i) || slices.Equal(e.X(i), except)
	})
	var x []float64
	for _, i := range results {
		x = append(x, e.X(i)...)
	}
	places, err := e.mostReliable(ctx, x)
	if err != nil {
		return 0, err
	}
	for k, place := range places {
		results[k] = results[place]
	}
	results = results[:len(places)]
	bounds, stddevs := r.predict(r.inputs(e.History, results), len(results))
	for k, i := range results {
		if c := e.Constants; e.readings > 0 {
			bounds[k] += c.RepeatKappa * stddevs[k]
		} else { // no repeat tells noise from true detail, so a part of the residual is taken for the second
			bounds[k] += c.Kappa*stddevs[k] + c.NuggetShare*(r.transform.Apply(e.Value(i))-bounds[k])
		}
	}
	choice := results[slices.Index(bounds, slices.Min(bounds))]
	if e.Ordered() == 0 || e.readings > 0 && e.noise[0] > 0 {
		return choice, nil
	}
	// Without noise, the readings themselves tell close results apart better than any model.
	local := NewLocal(e.History, choice, m.scales)
	if local.Update(ctx, new(Posterior)) && !local.Noisy() {
		for _, i := range local.members {
			if _, reliable := slices.BinarySearch(results, i); reliable && e.Better(i, choice) {
				choice = i
			}
		}
	}
	return choice, ctx.Err()
}

// Compromise returns the best compromise of the front that the model's values make, among those
// points of feasible results that have the best standing.
func (e *Estimator) Compromise(ctx context.Context, points [][]float64) (int, error) {
	x := slices.Concat(points...)
	places, err := e.mostReliable(ctx, x)
	if err != nil {
		return 0, err
	}
	means := make([][]float64, e.Goals())
	for goal := range means {
		r, err := e.regression(ctx, goal)
		if err != nil {
			return 0, err
		}
		means[goal], _ = r.predict(r.queries(e.History, new([]float64), x), len(points))
		for i, z := range means[goal] {
			means[goal][i] = r.transform.Invert(z)
		}
	}
	front, costs := pareto.NewArchive(e.Goals()), make([]float64, e.Goals())
	for _, i := range places {
		for goal := range costs {
			costs[goal] = means[goal][i]
		}
		front.Add(i, costs)
	}
	members, values := front.Front()
	return members[pareto.Compromise(values, e.Worst)], nil
}

// mostReliable returns the places of those of the results' points x that have the best standing.
func (e *Estimator) mostReliable(ctx context.Context, x []float64) (places []int, err error) {
	dim := len(e.Axes)
	standings := make([]standing, len(x)/dim)
	if len(standings) == 0 {
		return nil, search.ErrNoData
	}
	for k := range standings {
		places = append(places, k)
		if i := e.At(x[k*dim:][:dim]); i >= 0 && e.mostlyFails(i) {
			standings[k] = doubtful
		}
	}
	for column := e.Goals(); column < len(e.columns); column++ {
		if !e.graded(column) {
			continue
		}
		r, err := e.regression(ctx, column)
		if err == search.ErrNoData || err == nil && r.Noise() < leastNoiseShare {
			continue
		} else if err != nil {
			return nil, err
		}
		means, stddevs := r.predict(r.queries(e.History, new([]float64), x), len(standings))
		for k, mean := range means {
			standings[k] = max(standings[k], e.standing(mean, stddevs[k]))
		}
	}
	return surest(places, standings), nil
}
