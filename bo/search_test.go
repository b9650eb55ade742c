package bo_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// eachSeed runs a test of the default strategy's search with several seeds.
func eachSeed(t *testing.T, test func(t *testing.T, opts bo.Options)) {
	t.Helper()
	for seed := range uint64(scaled(5, 1)) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { test(t, bo.Options{Seed: seed, Threads: 1}) })
	}
}

func unitCube(dim int) bo.Space {
	return bo.Box(make([]float64, dim), slices.Repeat([]float64{1}, dim))
}

// bowl returns the squared distance from the point whose every coordinate is centre.
func bowl(centre float64) func(bo.Point) float64 {
	return func(p bo.Point) float64 {
		x := p.Vector()
		return floats.SquaredDistance(x, slices.Repeat([]float64{centre}, len(x)))
	}
}

func wantBelow(t testing.TB, what string, got, limit float64) {
	t.Helper()
	if !(got < limit) {
		t.Errorf("%s is %v, want below %v", what, got, limit)
	}
}

func wantApart(t testing.TB, trials []bo.Trial, gap float64) {
	t.Helper()
	for i, a := range trials {
		for _, b := range trials[:i] {
			if floats.SquaredDistance(a.Point.Vector(), b.Point.Vector()) < gap*gap {
				t.Errorf("%v and %v are within %v", a.Point, b.Point, gap)
			}
		}
	}
}

func TestNearlyEqualPointsDoNotStopTheSearch(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		crowd, cliff := newStudy(t, unitLine(), opts), newStudy(t, unitLine(), opts)
		for i := range 60 {
			check(t, crowd.Add(atX(t, 0.5+float64(i)*1e-12), float64(i%7)))
		}
		check(t, cliff.Add(atX(t, 0.5), 0))
		check(t, cliff.Add(atX(t, 0.5+1e-9), 100))
		for _, o := range []*bo.Optimizer{crowd, cliff} {
			wantDistinct(t, playRounds(t, o, 12, bowl(0.3)))
		}
	})
}

func TestUninformativeResultsGiveSpreadPoints(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, results := range []int{0, 1, 5, 20} {
			o := newStudy(t, unitCube(3), opts)
			playRounds(t, o, results, func(bo.Point) float64 { return 7 })
			wantApart(t, askMany(t, o, 15), 0.08)
		}
	})
}

func TestAnOutlierDoesNotHideTheMinimum(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		for _, at := range []float64{0.9, 0.35} {
			o := newStudy(t, unitLine(), opts)
			check(t, o.Add(atX(t, at), 1e12))
			playRounds(t, o, 30, bowl(0.3))
			wantBelow(t, "best", bestOf(t, o).Value, 1e-5)
		}
	})
}

func TestProgressDoesNotDependOnScale(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		for _, affine := range [][2]float64{{1, 0}, {1e-6, 1}, {1e-200, 0}, {1e200, 0}, {1e308, -1e308}} {
			o := newStudy(t, unitCube(2), opts)
			playRounds(t, o, 35, func(p bo.Point) float64 { return affine[0]*bowl(0.3)(p) + affine[1] })
			wantBelow(t, fmt.Sprint("regret under ", affine), bowl(0.3)(bestOf(t, o).Point), 1e-6)
		}
	})
}

func TestSlopeEndsOnItsBoundOnce(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, unitLine(), opts)
		wantDistinct(t, playRounds(t, o, 100, sumOf))
		wantEqual(t, "best", bestOf(t, o).Value, 0)
	})
}

func TestFacesDoNotGatherPoints(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		rounds, onFace := scaled(100, 50), 0.0
		for _, trial := range playRounds(t, newStudy(t, unitCube(10), opts), rounds, bowl(0.4)) {
			for _, x := range trial.Point.Vector() {
				if x == 0 || x == 1 {
					onFace++
				}
			}
		}
		wantBelow(t, "share on a bound", onFace/float64(10*rounds), 0.1)
	})
}

func TestTwoValuesAtOnePointAreNoise(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{})
	for i := range 11 {
		x := float64(i) / 10
		check(t, o.Add(atX(t, x), x-0.2))
		check(t, o.Add(atX(t, x), x+0.2))
	}
	mean, _, err := o.Predict(t.Context(), atX(t, 0.5))
	check(t, err)
	wantBelow(t, "error of the mean", math.Abs(mean-0.5), 0.06)
	wantDistinct(t, askMany(t, o, 5))
}

func TestPendingPointsAreUsefulAndApart(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, unitCube(3), opts)
		playRounds(t, o, 10, bowl(0.3))
		for round := range 6 {
			var trials []bo.Trial
			for range 8 {
				trials = append(trials, askOne(t, o))
			}
			if round == 0 {
				wantApart(t, trials, 0.002)
			}
			for _, trial := range slices.Backward(trials) {
				check(t, o.Tell(trial.ID, bowl(0.3)(trial.Point)))
			}
		}
		wantBelow(t, "best", bestOf(t, o).Value, 1e-4)
	})
}

func TestSearchSteersAwayFromFailures(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		for _, openingFails := range []bool{false, true} {
			opts.Budget = 60
			o, calls := newStudy(t, unitLine(), opts), 0
			best, err := o.Run(t.Context(), bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
				if calls++; p.Float("x") > 0.8 || openingFails && calls <= 4 {
					return 0, errors.New("crashed")
				}
				return -p.Float("x"), nil
			}))
			check(t, err)
			later := o.Trials()[10:]
			failed := slices.DeleteFunc(slices.Clone(later), func(t bo.Trial) bool { return t.State != bo.Failed })
			wantBelow(t, "share of failures", float64(len(failed))/float64(len(later)), 1.0/3)
			if !openingFails {
				wantBelow(t, "best", best.Value, -0.79)
			}
		}
	})
}

func TestRecommendSeesThroughLuck(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		space, rng := bo.Space{bo.Float("x", -1, 1)}, rand.New(rand.NewPCG(opts.Seed, 9))
		o := newStudy(t, space, opts)
		playRounds(t, o, 60, func(p bo.Point) float64 { return bowl(0)(p) + max(0.3*rng.NormFloat64(), -0.9) })
		check(t, o.Add(pointOf(t, space, map[string]any{"x": 0.7}), -1))
		wantEqual(t, "best", bestOf(t, o).Point.Float("x"), 0.7)
		recommended, err := o.Recommend(t.Context())
		check(t, err)
		wantBelow(t, "distance from 0", math.Abs(recommended.Point.Float("x")), 0.35)
	})
}

func TestSearchFindsASmallFeasibleRegion(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, unitCube(3), opts)
		for range 60 { // a ball of 0.05% of the cube
			trial := askOne(t, o)
			check(t, o.Tell(trial.ID, sumOf(trial.Point), bowl(0.8)(trial.Point)-0.05*0.05))
		}
		wantBelow(t, "regret", bestOf(t, o).Value-(2.4-0.05*math.Sqrt(3)), 0.01)
	})
}

func TestResultsOutsideTheBoundsGuideTheSearch(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{})
	for _, x := range []float64{-0.6, -0.4, -0.2, -0.1, 1.1, 1.2, 1.4, 1.6} {
		check(t, o.Add(atX(t, x), bowl(0.3)(atX(t, x))))
	}
	playRounds(t, o, 3, bowl(0.3))
	wantBelow(t, "best", bestOf(t, o).Value, 0.002)
}

func TestSearchFindsTheRightBranch(t *testing.T) {
	eachSeed(t, func(t *testing.T, opts bo.Options) {
		o := newStudy(t, mixedSpace(), opts)
		playRounds(t, o, 70, func(p bo.Point) float64 {
			loss := math.Abs(p.Float("drop")-0.3) + math.Abs(math.Log(p.Float("size")/2.5))/10
			if p.Bool("cache") {
				loss += 0.2
			}
			if p.Has("depth") {
				return loss + 0.5 + math.Abs(float64(p.Int("depth")-7))/10
			}
			return loss + math.Pow(math.Log10(p.Float("rate"))+3, 2)
		})
		wantBelow(t, "best", bestOf(t, o).Value, 0.01)
	})
}

func TestSearchGoesOnPastOneExpert(t *testing.T) {
	f := function(t, "hartmann-3")
	var histories []string
	for _, threads := range []int{1, 4} {
		o := withResults(t, f, scaled(3000, 600), bo.Options{Threads: threads})
		for range scaled(20, 8) {
			playBatch(t, o, f, 3)
		}
		wantBelow(t, "regret", bestOf(t, o).Value-f.Minimum, 1e-3)
		histories = append(histories, describe(o.Trials()...))
	}
	if histories[0] != histories[1] {
		t.Error("the suggestions depend on the number of threads")
	}
}
