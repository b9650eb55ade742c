package bo_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestRetractedResultCanBeToldAgain(t *testing.T) {
	var heard []float64
	opts := bo.Options{Journal: tempJournal(t, ""), OnTrial: func(t bo.Trial) { heard = append(heard, t.Value) }}
	o := newStudy(t, unitLine(), opts)
	askMany(t, o, 4)
	check(t, errors.Join(o.Tell(0, 5), o.Tell(1, -100, -1), o.Fail(2, nil)))
	wantError(t, o.Retract(3), "trial 3", "pending")
	wantError(t, o.Retract(4), "no trial 4")
	check(t, errors.Join(o.Retract(1), o.Retract(1), o.Retract(2)))
	wantEqual(t, "best", bestOf(t, o).ID, 0)
	wantEqual(t, "what is left", fmt.Sprint(o.Trials()[1].State, o.Trials()[1].Outcome, o.Trials()[2].Err), "abandoned {0 []} <nil>")

	o = reopened(t, o, opts)
	wantEqual(t, "best after resuming", bestOf(t, o).ID, 0)
	check(t, o.Tell(1, 4))
	wantEqual(t, "best after the correction", bestOf(t, reopened(t, o, opts)).ID, 1)
	wantEqual(t, "OnTrial", fmt.Sprint(heard), "[5 -100 0 4]")
	wantError(t, o.Retract(0), "closed")
}

func TestRetractionFreesBudgetPointAndTarget(t *testing.T) {
	target := 0.0
	o := newStudy(t, bo.Space{bo.Int("n", 1, 2)}, bo.Options{Budget: 2, Target: &target})
	check(t, errors.Join(o.Tell(askOne(t, o).ID, 9), o.Tell(askOne(t, o).ID, -1)))
	wantExhausted(t, o)
	check(t, o.Retract(1))
	best, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "ID of the best", best.ID, 2)
	wantEqual(t, "its point", pointsOf(best), pointsOf(o.Trials()[1]))
}

// Whatever the wrong value was, nothing of it is left.
func TestModelsForgetARetractedResult(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		play := func(wrong float64) string {
			o := newStudy(t, unitLine(), opts)
			for i := range 12 {
				check(t, o.Add(atX(t, float64(i)/11), math.Sin(float64(i)/2)))
			}
			check(t, o.Add(atX(t, 0.3), wrong))
			check(t, o.Retract(playRounds(t, o, 1, func(bo.Point) float64 { return wrong })[0].ID))
			_, err := o.Recommend(t.Context())
			check(t, errors.Join(err, o.Retract(12)))
			recommended, err := o.Recommend(t.Context())
			check(t, err)
			mean, stddev, err := o.Predict(t.Context(), atX(t, 0.3))
			check(t, err)
			return fmt.Sprint(recommended.ID, mean, stddev, askOne(t, o).Point)
		}
		wantEqual(t, "answers", play(-100), play(100))
	})
}
