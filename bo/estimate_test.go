package bo_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestEstimatesKeepTheDirectionAndTheBounds(t *testing.T) {
	space := bo.Space{bo.Float("x", 1, 2).Log()}
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, sign := range []float64{1, -1} {
			opts.Maximize = sign < 0
			o := newStudy(t, space, opts)
			check(t, o.Add(atX(t, -1), 0)) // has no logarithm, so the model skips it
			check(t, o.Fail(askOne(t, o).ID, nil))
			for i := range 16 {
				x := 2 - float64(i)/10 // the best values are below the bounds
				check(t, o.Add(atX(t, x), sign*10*x))
			}
			mean, stddev, err := o.Predict(t.Context(), atX(t, 1.55))
			check(t, err)
			if math.Abs(mean-sign*15.5) > 0.5 || !(stddev >= 0 && stddev < 2) {
				t.Errorf("prediction = %v ± %v, want %v", mean, stddev, sign*15.5)
			}
			recommended, err := o.Recommend(t.Context())
			check(t, err)
			wantEqual(t, "recommended", recommended.Point.String(), "x=1")
		}
	})
}

func TestEstimatesSayWhyTheyCannotAnswer(t *testing.T) {
	o := newStudy(t, bo.Space{bo.Float("x", 1, 2).Log()}, bo.Options{})
	_, _, err := o.Predict(t.Context(), atX(t, 1))
	wantError(t, err, "cannot predict")
	check(t, o.Add(atX(t, 1), 1))
	_, _, err = o.Predict(t.Context(), atX(t, 0))
	wantError(t, err, `"x"`, "no place for 0")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err = o.Predict(ctx, atX(t, 1))
	wantEqual(t, "error of Predict", err, context.Canceled)
	_, err = o.Recommend(ctx)
	wantEqual(t, "error of Recommend", err, context.Canceled)
}

func TestEqualResultsSayLittleOfOtherPlaces(t *testing.T) {
	for _, value := range []float64{500, 0, -3e-9} {
		o := newStudy(t, unitLine(), bo.Options{})
		for i := range 4 {
			check(t, o.Add(atX(t, float64(i)/20), value))
			mean, stddev, err := o.Predict(t.Context(), atX(t, 1))
			check(t, err)
			if size := math.Abs(value); math.Abs(mean-value) > 1e-9*max(size, 1) || !(stddev > size/10 && stddev < 100*max(size, 1)) {
				t.Errorf("after %d results of %v: %v ± %v", i+1, value, mean, stddev)
			}
		}
	}
}

func TestPredictFollowsAFineWaveAtItsTriedPoints(t *testing.T) {
	missed := overSeeds(func(opts bo.Options, _ *rand.Rand) (missed float64) {
		o := newStudy(t, unitLine(), opts)
		playRounds(t, o, 60, func(p bo.Point) float64 { return math.Sin(50*p.Float("x")) + p.Float("x") })
		for _, trial := range o.Trials() {
			mean, stddev, err := o.Predict(t.Context(), trial.Point)
			if check(t, err); math.Abs(mean-trial.Value) > max(2*stddev, 0.05) {
				missed++
			}
		}
		return missed
	})
	wantBelow(t, "readings that are neither near nor within their intervals", missed[len(missed)-1], 1)
}

func TestWatchingChangesNoAnswer(t *testing.T) {
	answers := func(watched bool) string {
		o, rng := newStudy(t, unitCube(2), bo.Options{Noisy: true, Budget: 75}), rand.New(rand.NewPCG(1, 1))
		for i := range scaled(75, 14) {
			trial := askOne(t, o)
			check(t, o.Tell(trial.ID, bowl(0.3)(trial.Point)+0.1*rng.NormFloat64()))
			if watched && (i%8 == 4 || i > 70) {
				_, _, err := o.Predict(t.Context(), trial.Point)
				check(t, err)
			}
		}
		answer, err := o.Recommend(t.Context())
		check(t, err)
		mean, stddev, err := o.Predict(t.Context(), answer.Point)
		return fmt.Sprint(answer.ID, mean, stddev, err)
	}
	wantEqual(t, "the answer, and its prediction", answers(true), answers(false))
}

func TestPredictionsStayNearHugeReadings(t *testing.T) {
	for name, c := range map[string]struct {
		f     func(x float64) float64
		noisy bool
	}{
		"a rare penalty":   {func(x float64) float64 { return []float64{1 + x, math.MaxFloat64}[int(x+0.1)] }, false},
		"a common penalty": {func(x float64) float64 { return []float64{1 + x, math.MaxFloat64}[int(x+0.7)] }, false},
		"huge and noisy":   {func(x float64) float64 { return 1e300 * (1 + x) }, true},
	} {
		o, rng := newStudy(t, unitLine(), bo.Options{Noisy: c.noisy, Budget: 20}), rand.New(rand.NewPCG(1, 1))
		playRounds(t, o, 20, func(p bo.Point) float64 {
			if c.noisy {
				return c.f(p.Float("x")) * (1 + 0.01*rng.NormFloat64())
			}
			return c.f(p.Float("x"))
		})
		best := bestOf(t, o)
		mean, stddev, err := o.Predict(t.Context(), best.Point)
		if check(t, err); !(math.Abs(mean/best.Value-1) < 0.05 && stddev < 0.1*best.Value) {
			t.Errorf("%s: %v ± %v at a reading of %v", name, mean, stddev, best.Value)
		}
	}
}
