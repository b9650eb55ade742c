package bo_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// overSeeds returns a figure of each of several studies, in rising order.
func overSeeds(measure func(opts bo.Options, rng *rand.Rand) float64) []float64 {
	return overStudies(scaled(10, 1), measure)
}

func overStudies(count int, measure func(opts bo.Options, rng *rand.Rand) float64) (figures []float64) {
	for seed := range uint64(count) {
		figures = append(figures, measure(bo.Options{Seed: seed, Threads: 1}, rand.New(rand.NewPCG(seed, 77))))
	}
	slices.Sort(figures)
	return figures
}

func middle(sorted []float64) float64 { return sorted[len(sorted)/2] }

// ninth returns the figure that nine studies in ten reach.
func ninth(sorted []float64) float64 { return sorted[(len(sorted)*9-1)/10] }

func TestChanceFailuresCostOnlyTheirTrials(t *testing.T) {
	for name, fails := range map[string]func(trial int, rng *rand.Rand) bool{
		"a third": func(_ int, rng *rand.Rand) bool { return rng.IntN(3) == 0 },
		"a half":  func(_ int, rng *rand.Rand) bool { return rng.IntN(2) == 0 },
		"outage":  func(trial int, _ *rand.Rand) bool { return trial >= 15 && trial < 25 },
	} {
		for _, dim := range []int{2, 5}[:scaled(2, 1)] {
			best := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
				o, trial := newStudy(t, unitCube(dim), opts), -1
				playRounds(t, o, 30+14*dim, func(p bo.Point) float64 {
					if trial++; fails(trial, rng) {
						return math.NaN()
					}
					return bowl(0.3)(p)
				})
				return bestOf(t, o).Value
			})
			wantBelow(t, fmt.Sprint("best with ", name, " in ", dim), middle(best), 1e-6)
		}
	}
}

// edgeStudy minimises the sum of two inputs, which a constraint keeps above 0.8.
func edgeStudy(t *testing.T, opts bo.Options, rounds int, tell func(o *bo.Optimizer, id int, sum float64) error) *bo.Optimizer {
	o := newStudy(t, unitCube(2), opts)
	for range rounds {
		trial := askOne(t, o)
		check(t, tell(o, trial.ID, sumOf(trial.Point)))
	}
	return o
}

func TestRecommendKeepsANoisyConstraint(t *testing.T) {
	// One study is no median, so the short tests run them all too.
	sums := overStudies(10, func(opts bo.Options, rng *rand.Rand) float64 {
		o := edgeStudy(t, opts, 60, func(o *bo.Optimizer, id int, sum float64) error {
			return o.Tell(id, sum, 0.8-sum+0.05*rng.NormFloat64())
		})
		answer, err := o.Recommend(t.Context())
		check(t, err)
		return -sumOf(answer.Point)
	})
	wantBelow(t, "minus the sum", ninth(sums), -0.8)
	wantBelow(t, "the sum", -middle(sums), 0.85)
}

func TestPassOrFailConstraintIsLikeFailure(t *testing.T) {
	share := func(tell func(o *bo.Optimizer, id int, sum float64) error) float64 {
		return middle(overSeeds(func(opts bo.Options, _ *rand.Rand) float64 {
			o := edgeStudy(t, opts, 70, tell)
			wantBelow(t, "best", bestOf(t, o).Value, 0.83)
			later := o.Trials()[20:]
			return float64(len(slices.DeleteFunc(later, func(t bo.Trial) bool { return sumOf(t.Point) >= 0.8 }))) / 50
		}))
	}
	broken := share(func(o *bo.Optimizer, id int, sum float64) error { return o.Tell(id, sum, math.Copysign(1, 0.8-sum)) })
	failed := share(func(o *bo.Optimizer, id int, sum float64) error {
		if sum < 0.8 {
			sum = math.NaN()
		}
		return o.Tell(id, sum)
	})
	wantBelow(t, "share that failed", failed, 1.0/3)
	wantBelow(t, "share that broke the constraint", broken, 1.0/3)
}

func TestOneWrongReadingIsSetAside(t *testing.T) {
	truth := func(p bo.Point) float64 { return 1 + 2*bowl(0.3)(p) }
	for _, right := range []int{0, 1, 3} {
		regrets := overSeeds(func(opts bo.Options, _ *rand.Rand) float64 {
			o, wrong := newStudy(t, unitCube(2), opts), pointOf(t, unitCube(2), map[string]any{"x0": 0.8, "x1": 0.7})
			playRounds(t, o, 12, truth)
			check(t, o.Add(wrong, -100))
			for range right {
				check(t, o.Add(wrong, truth(wrong)))
			}
			at, err := o.Recommend(t.Context())
			check(t, err)
			wantBelow(t, "truth of the answer at once", truth(at.Point), 1.2)
			playRounds(t, o, 45, truth)
			at, err = o.Recommend(t.Context())
			check(t, err)
			return truth(at.Point) - 1
		})
		wantBelow(t, "regret", ninth(regrets), 1e-4)
	}
}

func TestATrueNarrowPeakIsFound(t *testing.T) {
	peak := func(p bo.Point) float64 { return 1 + 2*bowl(0.3)(p) - 110*math.Exp(-bowl(0.75)(p)/2/0.01/0.01) }
	values := overSeeds(func(opts bo.Options, _ *rand.Rand) float64 {
		o, near := newStudy(t, unitCube(2), opts), pointOf(t, unitCube(2), map[string]any{"x0": 0.755, "x1": 0.745})
		playRounds(t, o, 20, peak)
		check(t, o.Add(near, peak(near)))
		playRounds(t, o, 50, peak)
		answer, err := o.Recommend(t.Context())
		check(t, err)
		return answer.Value
	})
	wantBelow(t, "value", ninth(values), -107)
}

func TestOneGoodOptionAmongManyIsFound(t *testing.T) {
	for _, count := range []int{20, 100}[:scaled(2, 1)] {
		for _, told := range []bool{true, false} {
			options := make([]string, count)
			for i := range options {
				options[i] = strconv.Itoa(i)
			}
			best := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
				if told {
					opts.Budget = 3 * count
				}
				o, good := newStudy(t, bo.Space{bo.Choice("kind", options...), bo.Float("x", 0, 1)}, opts), strconv.Itoa(rng.IntN(count))
				for range 3 * count {
					trial := askOne(t, o)
					if trial.Point.Choice("kind") == good {
						return 0
					}
					check(t, o.Tell(trial.ID, math.Pow(trial.Point.Float("x")-0.3, 2)))
				}
				return 1
			})
			wantBelow(t, fmt.Sprint("misses among ", count), ninth(best), 1)
		}
	}
}

func TestAFlatPenaltyIsLikeFailure(t *testing.T) {
	best := overSeeds(func(opts bo.Options, _ *rand.Rand) float64 {
		o := newStudy(t, unitCube(3), opts)
		playRounds(t, o, 80, func(p bo.Point) float64 {
			if bowl(0.35)(p) > 0.4*0.4 {
				return 1
			}
			return bowl(0.3)(p)
		})
		return bestOf(t, o).Value
	})
	wantBelow(t, "best", ninth(best), 1e-3)
}

func TestSearchSteersAwayFromAPointThatIsAlwaysLost(t *testing.T) {
	for name, space := range map[string]bo.Space{"grid": {bo.Int("x0", 0, 10), bo.Int("x1", 0, 10)}, "floats": bo.Box([]float64{0, 0}, []float64{10, 10})} {
		losses := overSeeds(func(opts bo.Options, _ *rand.Rand) (lost float64) {
			o := newStudy(t, space, opts)
			for range 60 {
				if trial := askOne(t, o); bowl(3)(trial.Point) < 0.8 {
					lost++
					check(t, o.Abandon(trial.ID))
				} else {
					check(t, o.Tell(trial.ID, bowl(3)(trial.Point)))
				}
			}
			return lost
		})
		wantBelow(t, name+": losses", ninth(losses), map[string]float64{"grid": 7, "floats": 25}[name])
	}
}
