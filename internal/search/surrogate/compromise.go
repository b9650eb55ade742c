package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/pareto"
	"github.com/bopro-go/bopro/internal/search"
)

// Compromise returns the best compromise of the front that the model's values make, among those
// points of feasible results that have the best standing.
func (e *Estimator) Compromise(ctx context.Context, points [][]float64) (int, error) {
	var fronts [Doubtful + 1]*pareto.Archive
	for i := range fronts {
		fronts[i] = pareto.NewArchive(e.Goals())
	}
	costs := make([]float64, e.Goals())
	for i, x := range points {
		standing, err := e.Standing(ctx, x)
		for j := 0; j < len(costs) && err == nil; j++ {
			costs[j], _, err = e.Predict(ctx, x, j)
		}
		if err != nil {
			return 0, err
		}
		if !slices.ContainsFunc(costs, func(c float64) bool { return !floats.Finite(c) }) {
			fronts[standing].Add(i, costs)
		}
	}
	for _, front := range fronts {
		if members, values := front.Front(); len(members) > 0 {
			return members[pareto.Compromise(values, e.Worst)], nil
		}
	}
	return 0, search.ErrNoData
}

// A Standing says how far a result can be relied on.
type Standing int

// The standings, best first.
const (
	Sure     Standing = iota // it keeps every noisy constraint with a margin
	Likely                   // it keeps them, but without
	Doubtful                 // it probably breaks one, or mostly fails
)

// Standing returns that of a result at x whose readings are feasible.
func (e *Estimator) Standing(ctx context.Context, x []float64) (Standing, error) {
	defer e.Team.Rest()
	p, standing := &e.posterior, Sure
	if i := e.At(x); i >= 0 && e.mostlyFails(i) {
		return Doubtful, nil
	}
	if e.valued == 0 || !e.global.Consult(ctx, p, x) {
		return Doubtful, cmp.Or(ctx.Err(), search.ErrNoData)
	}
	for _, b := range p.PredictLimits(x) {
		switch {
		case !b.output.noisyLimit():
		case b.Mean[0] > 0:
			return Doubtful, nil
		case b.Mean[0]+e.Constants.FeasibleMargin*math.Sqrt(b.Variance[0]) > 0:
			standing = Likely
		}
	}
	return standing, nil
}
