package bo_test

import (
	"context"
	"math"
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
