package bo_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// pointAt returns the point of a space of numbers that has the values.
func pointAt(t testing.TB, space bo.Space, values ...float64) bo.Point {
	t.Helper()
	named := map[string]any{}
	for i, v := range values {
		named[space[i].Info().Name] = v
	}
	return pointOf(t, space, named)
}

// scatter returns n uniform points of the unit cube.
func scatter(t testing.TB, space bo.Space, n int) []bo.Point {
	rng := rand.New(rand.NewPCG(1, 2))
	points, values := make([]bo.Point, n), make([]float64, len(space))
	for i := range points {
		for j := range values {
			values[j] = rng.Float64()
		}
		points[i] = pointAt(t, space, values...)
	}
	return points
}

// distanceFrom returns the squared distance from a point whose last coordinates are zero.
func distanceFrom(centre ...float64) func(bo.Point) float64 {
	return func(p bo.Point) (sum float64) {
		for i, v := range p.Vector() {
			if i < len(centre) {
				v -= centre[i]
			}
			sum += v * v
		}
		return sum
	}
}

func TestPoolGivesEachRowOnce(t *testing.T) {
	space := bo.Space{bo.Float("a", 1e-9, 3).Log(), bo.Float("b", -0.7, 1.1)}
	pool := scatter(t, space, 30)
	allowed := func(p bo.Point) bool { return p.Float("b") < 0.8 }
	var want []string
	for _, p := range pool {
		if allowed(p) {
			want = append(want, p.String())
		}
	}
	slices.Sort(want)
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Pool, opts.Allowed, opts.Budget, opts.Workers = slices.Concat(pool, pool[:5]), allowed, 100, 3
		o := newStudy(t, space, opts)
		check(t, o.Abandon(askMany(t, o, 4)[1].ID))
		best, err := o.Run(t.Context(), infallible(sumOf))
		check(t, err)
		var got []string
		for _, trial := range o.Trials() {
			if trial.State == bo.Done {
				got = append(got, trial.Point.String())
			}
		}
		slices.Sort(got)
		wantEqual(t, "points", fmt.Sprint(got), fmt.Sprint(want))
		wantExhausted(t, o)

		check(t, o.Add(pointAt(t, space, 0.5, 0.5), -1))
		wantEqual(t, "best after a result outside the pool", bestOf(t, o).ID, best.ID)
	})
}

func TestPoolNamesABadRow(t *testing.T) {
	for cause, row := range map[string]bo.Point{
		`"x": 2 is outside`: atX(t, 2),
		"empty":             {},
		`"y"`:               pointAt(t, bo.Space{unitFloat("y")}, 0),
	} {
		_, err := bo.New(unitLine(), bo.Options{Pool: []bo.Point{atX(t, 0), row}})
		wantError(t, err, "Options.Pool[1]", cause)
	}
	_, err := bo.New(unitLine(), bo.Options{Pool: make([]bo.Point, 1_000_001)})
	wantError(t, err, "Options.Pool", "limit")
}

func BenchmarkPoolRound(b *testing.B) {
	space := copiesOf(10, unitFloat)
	f := distanceFrom(slices.Repeat([]float64{0.4}, len(space))...)
	for _, rows := range []int{0, 2000, 100_000} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			opts := bo.Options{Threads: 1}
			if rows > 0 {
				opts.Pool = scatter(b, space, rows)
			}
			var o *bo.Optimizer
			b.ResetTimer()
			for i := range b.N {
				if i%100 == 0 { // the rounds are the second hundred of a study
					b.StopTimer()
					o = newStudy(b, space, opts)
					playRounds(b, o, 100, f)
					b.StartTimer()
				}
				playRounds(b, o, 1, f)
			}
		})
	}
}
