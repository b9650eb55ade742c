package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/bo"
)

const (
	minModelTrials = 5
	maxPredictions = 6000 // for the curves; screening a wide space may take as many again
	curvePoints    = 17
	screenPoints   = 3
	maxAnchors     = 32
)

var errNotFinite = errors.New("a prediction is not finite")

// A predictor is Optimizer.Predict.
type predictor func(context.Context, bo.Point) (mean, stddev float64, err error)

// An effect is what the model predicts as one parameter sweeps its range while the others stay as
// they were in a trial, its anchor. Anchoring on trials keeps to where the model has data.
type effect struct {
	param        param
	grid         []float64
	mean, stddev []float64 // at each point of the grid, averaged over the anchors

	// swing is the standard deviation of the prediction along a sweep, as a root mean square over
	// the anchors, and scaled down for a parameter that is often inactive. Its square is the
	// parameter's importance, which includes its interactions with the others.
	swing float64
	// doubt is the standard error of the importance between anchors, as a fraction of it.
	doubt float64
}

// effects returns the effect of every parameter that varies and has been active, largest first.
// In a wide space, only the first maxPanels have more than a rough estimate.
func (s *study) effects(ctx context.Context, predict predictor) ([]effect, error) {
	if len(s.done) < minModelTrials {
		return nil, fmt.Errorf("they need at least %d trials with a value", minModelTrials)
	}
	sw := newSweeper(s, predict)
	params := slices.DeleteFunc(s.varying(), func(p param) bool { return len(sw.active(p)) == 0 })
	if len(params) <= maxPanels {
		return sw.sweepAll(ctx, params, curvePoints)
	}
	rough, err := sw.sweepAll(ctx, params, screenPoints)
	if err != nil {
		return nil, err
	}
	params = nil
	for _, e := range rough[:maxPanels] {
		params = append(params, e.param)
	}
	fine, err := sw.sweepAll(ctx, params, curvePoints)
	if err != nil {
		return nil, err
	}
	return append(fine, rough[maxPanels:]...), nil
}

type sweeper struct {
	*study
	predict predictor
	pool    []*bo.Trial // from which anchors come
}

func newSweeper(s *study, predict predictor) sweeper {
	pool := slices.Concat(s.feasible, s.infeasible)
	if len(pool) == 0 {
		pool = s.done
	}
	return sweeper{s, predict, spread(pool, 1000)}
}

func (sw sweeper) active(p param) []*bo.Trial {
	return slices.DeleteFunc(slices.Clone(sw.pool), func(t *bo.Trial) bool { return !t.Point.Has(p.Name) })
}

// sweepAll shares maxPredictions among the parameters, and sorts their effects.
func (sw sweeper) sweepAll(ctx context.Context, params []param, points int) ([]effect, error) {
	var effects []effect
	for _, p := range params {
		anchors := min(max(maxPredictions/(len(params)*points), 1), maxAnchors)
		e, err := sw.sweep(ctx, p, spread(p.grid(points), points), anchors)
		if err != nil {
			return nil, err
		}
		effects = append(effects, e)
	}
	slices.SortStableFunc(effects, func(a, b effect) int { return cmp.Compare(b.swing, a.swing) })
	return effects, nil
}

func (sw sweeper) sweep(ctx context.Context, p param, grid []float64, anchorCount int) (effect, error) {
	active := sw.active(p)
	anchors := spread(active, anchorCount)
	n := float64(len(anchors))
	e := effect{param: p, grid: grid, mean: make([]float64, len(grid)), stddev: make([]float64, len(grid))}
	means, swings := make([]float64, len(grid)), make([]float64, len(anchors))
	for a, anchor := range anchors {
		values := sw.values(anchor)
		for i, x := range grid {
			values[p.Name] = p.value(x)
			mean, stddev, err := sw.predictAt(ctx, values)
			if err != nil {
				return e, err
			}
			means[i] = mean
			e.mean[i] += mean / n
			e.stddev[i] += stddev / n
		}
		swings[a] = deviation(means)
	}
	if rms := rootMeanSquare(swings); rms > 0 {
		e.swing = rms * math.Sqrt(float64(len(active))/float64(len(sw.pool)))
		for a, swing := range swings {
			swings[a] = (swing / rms) * (swing / rms)
		}
		e.doubt = deviation(swings) / math.Sqrt(max(n-1, 1))
	}
	return e, nil
}

func (sw sweeper) predictAt(ctx context.Context, values map[string]any) (mean, stddev float64, err error) {
	if err := ctx.Err(); err != nil {
		return 0, 0, err
	}
	point, err := sw.space.Point(values)
	if err != nil {
		return 0, 0, err
	}
	mean, stddev, err = sw.predict(ctx, point)
	if err == nil && !(math.Abs(mean) <= math.MaxFloat64) {
		err = errNotFinite
	}
	return sw.capped(mean), stddev, err
}

// values returns a value for every parameter, since a sweep of a choice can make any active. One
// that the trial lacks takes the middle of its range.
func (sw sweeper) values(t *bo.Trial) map[string]any {
	values := t.Point.Values()
	for _, p := range sw.params {
		if !t.Point.Has(p.Name) {
			grid := p.grid(3)
			values[p.Name] = p.value(grid[len(grid)/2])
		}
	}
	return values
}

// rootMeanSquare squares nothing, so values near 1e±200 neither overflow nor vanish.
func rootMeanSquare(x []float64) float64 {
	var rms float64
	for _, v := range x {
		rms = math.Hypot(rms, v/math.Sqrt(float64(len(x))))
	}
	return rms
}

// deviation returns the standard deviation of x as a population; exactly 0 if all are equal.
func deviation(x []float64) float64 {
	halves := make([]float64, len(x))
	var mean float64
	for i, v := range x {
		halves[i] = v/2 - x[0]/2
		mean += halves[i] / float64(len(x))
	}
	for i := range halves {
		halves[i] -= mean
	}
	return 2 * rootMeanSquare(halves)
}
