package bo_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// These are spaces and histories as users bring them: small, far too wide, narrowed, or with gaps.

func TestASmallGridIsNoWorseThanRandomSearch(t *testing.T) {
	for _, optimum := range [][]int{{4, 6, 5, 3}, {5, 5, 5, 5}, {2, 8, 7, 3}} {
		loss := func(level func(i int) int) (sum float64) {
			for i, at := range optimum {
				sum += math.Pow(float64(level(i)-at), 2)
			}
			return sum
		}
		for _, trials := range []int{10, 15} {
			var ours, random []float64
			for seed := range uint64(scaled(60, 15)) {
				var space bo.Space
				for i := range optimum {
					space = append(space, bo.Int(fmt.Sprint("x", i), 1, 9))
				}
				o := newStudy(t, space, bo.Options{Seed: seed, Budget: trials, Threads: 1})
				playRounds(t, o, trials, func(p bo.Point) float64 { return loss(func(i int) int { return p.Int(fmt.Sprint("x", i)) }) })
				ours = append(ours, bestOf(t, o).Value)
			}
			for rng := rand.New(rand.NewPCG(1, 1)); len(random) < 1000; {
				best := math.Inf(1)
				for range trials {
					best = min(best, loss(func(int) int { return 1 + rng.IntN(9) }))
				}
				random = append(random, best)
			}
			slices.Sort(ours)
			slices.Sort(random)
			wantBelow(t, fmt.Sprint("median after ", trials, " round ", optimum), middle(ours), middle(random)+0.5)
		}
	}
}

func TestDefaultsTellTheScaleOfAWideRange(t *testing.T) {
	for _, today := range []float64{10, 0.5} {
		left := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
			var space bo.Space
			var optimum []float64
			for i := range 5 {
				at := today * (0.8 + 0.4*rng.Float64())
				space, optimum = append(space, bo.Float(fmt.Sprint("x", i), 0, 1000).Default(at)), append(optimum, at*math.Pow(1.5, 2*rng.Float64()-1))
			}
			opts.Budget = 30
			o := newStudy(t, space, opts)
			playRounds(t, o, opts.Budget, func(p bo.Point) (sum float64) {
				for i, v := range p.Vector() {
					sum += math.Pow(math.Log(max(v, 1e-9)/optimum[i]), 2)
				}
				return sum
			})
			return bestOf(t, o).Value / o.Trials()[0].Value
		})
		wantBelow(t, fmt.Sprint("part of the loss left by defaults near ", today), middle(left), 1.0/6)
	}
}

func TestSettingsThatDoNothingMostlyKeepTheirDefaults(t *testing.T) {
	var bests []float64
	changed := overStudies(scaled(10, 5), func(opts bo.Options, _ *rand.Rand) (changed float64) {
		var space bo.Space
		for i := range 12 {
			space = append(space, bo.Float(fmt.Sprint("x", i), 0, 1).Default(0.3))
		}
		o := newStudy(t, space, opts)
		playRounds(t, o, 40, func(p bo.Point) float64 { return math.Hypot(p.Float("x0")-0.8, p.Float("x1")-0.6) })
		bests = append(bests, bestOf(t, o).Value)
		for _, v := range bestOf(t, o).Point.Vector()[2:] {
			if v != 0.3 {
				changed++
			}
		}
		return changed
	})
	wantBelow(t, "best", middle(slices.Sorted(slices.Values(bests))), 0.1)
	wantBelow(t, "changed, of ten", middle(changed), 3)
}

func TestAFloatThatDoesNothingWastesFewTrials(t *testing.T) {
	const budget = 30
	options := strings.Fields("a b c d e f g h")
	repeats := overSeeds(func(opts bo.Options, _ *rand.Rand) float64 {
		opts.Budget = budget
		o := newStudy(t, bo.Space{bo.Choice("p", options...), bo.Choice("q", options...), bo.Float("idle", 0, 1)}, opts)
		seen := map[[2]float64]bool{}
		playRounds(t, o, budget, func(p bo.Point) float64 {
			x := p.Vector()
			seen[[2]float64(x)] = true
			return math.Sin(3*x[0]) + math.Sin(5*x[1]+1) + math.Sin(x[0]*x[1])/2
		})
		return float64(budget - len(seen))
	})
	wantBelow(t, "trials that changed only the idle float", middle(repeats), 4)
}

func TestHistoryHelpsAfterARangeIsNarrowedOrPinned(t *testing.T) {
	loss := func(p bo.Point) float64 {
		return 4*math.Pow(p.Float("x0")-0.5, 2) + math.Pow(p.Float("x1")-0.2, 2) + math.Pow(p.Float("x2")-0.7, 2) + math.Pow(p.Float("x3")-0.35, 2)
	}
	for name, width := range map[string]float64{"narrowed": 1e-4, "pinned": 0} {
		first := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
			space := unitCube(4)
			space[0] = bo.Float("x0", 0.5, 0.5+width)
			o := newStudy(t, space, opts)
			for range 60 {
				p := pointOf(t, unitCube(4), map[string]any{"x0": rng.Float64(), "x1": rng.Float64(), "x2": rng.Float64(), "x3": rng.Float64()})
				check(t, o.Add(p, loss(p)))
			}
			return loss(askOne(t, o).Point)
		})
		wantBelow(t, name+": the first suggestion, where a random one has 0.4", ninth(first), 0.03)
	}
}

func TestAPoorResultOnTheGridDoesNotHideBetterOnesBetweenItsSteps(t *testing.T) {
	loss := func(p bo.Point) float64 { return 100 * bowl(0.31)(p) }
	space := bo.Space{bo.Float("x0", 0, 1).Step(0.1), bo.Float("x1", 0, 1).Step(0.1), bo.Float("x2", 0, 1).Step(0.1)}
	for _, budget := range []int{0, 47} {
		best := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
			opts.Budget = budget
			o, poor := newStudy(t, space, opts), pointAt(t, space, 0.9, 0.9, 0.8)
			for range 40 {
				p := pointAt(t, unitCube(3), rng.Float64(), rng.Float64(), rng.Float64())
				check(t, o.Add(p, loss(p)))
			}
			check(t, o.Add(poor, loss(poor)))
			least := math.Inf(1)
			for _, trial := range askMany(t, o, 6) {
				least = min(least, loss(trial.Point))
			}
			return least
		})
		wantBelow(t, "the best of a batch, where the grid's best is 0.03", ninth(best), 0.04)
	}
}

var lowBoth = []bo.Goal{{Name: "a"}, {Name: "b"}}

func TestACompromiseKeepsANoisyConstraint(t *testing.T) {
	excess := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
		opts.Goals, opts.Noisy, opts.Budget = lowBoth, true, 50
		o := newStudy(t, unitCube(2), opts)
		for range opts.Budget {
			trial := askOne(t, o)
			x := trial.Point.Vector()
			check(t, o.TellValues(trial.ID, x, 1-x[0]-x[1]+0.1*rng.NormFloat64()))
		}
		answer, err := o.Recommend(t.Context())
		check(t, err)
		return 1 - sumOf(answer.Point)
	})
	wantBelow(t, "excess", ninth(excess), 0)
	wantBelow(t, "slack", -middle(excess), 0.25)
}

// tradeOff has the front b = 1 - a, where x1 is 0.5.
func tradeOff(p bo.Point) []float64 {
	return []float64{p.Float("x0"), 1 - p.Float("x0") + 2*math.Abs(p.Float("x1")-0.5)}
}

// missed returns the part of the area that tradeOff's front dominates, up to (1, 1), which the study's does not.
func missed(o *bo.Optimizer) float64 {
	area, above := 0.0, 1.0
	for _, trial := range o.Front() {
		if a, b := trial.Values[0], trial.Values[1]; a < 1 && b < above {
			area, above = area+(1-a)*(above-b), b
		}
	}
	return 1 - area/0.5
}

func TestAFlatPenaltyOnEveryGoalIsLikeFailure(t *testing.T) {
	outside := func(value float64) float64 {
		return middle(overSeeds(func(opts bo.Options, _ *rand.Rand) float64 {
			opts.Goals = lowBoth
			o := newStudy(t, unitCube(2), opts)
			for range 50 {
				trial := askOne(t, o)
				values := tradeOff(trial.Point)
				if math.Abs(trial.Point.Float("x1")-0.55) > 0.15 {
					values = []float64{value, value}
				}
				check(t, o.TellValues(trial.ID, values))
			}
			return missed(o)
		}))
	}
	wantBelow(t, "missed", outside(100), 1.25*outside(math.NaN()))
}

func TestResultsThatLackAGoalTrainTheOthers(t *testing.T) {
	with := func(partial bool) float64 {
		return middle(overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
			opts.Goals = lowBoth
			o := newStudy(t, unitCube(2), opts)
			for i := range 20 {
				trial := bo.Trial{Point: pointOf(t, unitCube(2), map[string]any{"x0": rng.Float64(), "x1": rng.Float64()})}
				if trial.Values = tradeOff(trial.Point); i >= 6 {
					trial.Values[i%2] = math.NaN()
				}
				if i < 6 || partial {
					check(t, o.AddAll([]bo.Trial{trial}))
				}
			}
			for range 15 {
				trial := askOne(t, o)
				check(t, o.TellValues(trial.ID, tradeOff(trial.Point)))
			}
			return missed(o)
		}))
	}
	wantBelow(t, "missed", with(true), with(false))
}

func TestAResultThatLacksAGoalIsKeptButNeverOnTheFront(t *testing.T) {
	opts := bo.Options{Goals: lowBoth, Journal: tempJournal(t, "")}
	o := newStudy(t, unitLine(), opts)
	_, err := o.ImportCSV(strings.NewReader("x,a,b\n0.1,5,5\n0.2,1,\n0.3,NA,1\n0.4,,\n"))
	check(t, err)
	var sheet strings.Builder
	check(t, o.WriteCSV(&sheet))
	copied := newStudy(t, unitLine(), bo.Options{Goals: lowBoth})
	_, err = copied.ImportCSV(strings.NewReader(sheet.String()))
	check(t, err)
	for _, o := range []*bo.Optimizer{copied, reopened(t, o, opts)} {
		trials := o.Trials()
		wantEqual(t, "results", fmt.Sprint(trials[1].State, trials[1].Values, trials[2].Values, trials[3].State), "done [1 NaN] [NaN 1] failed")
		wantEqual(t, "front", idsOf(o.Front()), idsOf(trials[:1]))
	}
}

func TestARelatedRowWithAnUnknownOptionAffectsOnlyItself(t *testing.T) {
	spaceOf := func(options ...string) bo.Space { return bo.Space{bo.Choice("kind", options...), bo.Float("x", 0, 1)} }
	options := strings.Fields("0 1 2 3 4 5 6 7")
	wider := spaceOf(append(slices.Clone(options), "other")...)
	misses := overSeeds(func(opts bo.Options, rng *rand.Rand) float64 {
		good := strconv.Itoa(rng.IntN(8))
		related := []bo.Trial{{Point: pointOf(t, wider, map[string]any{"kind": "other", "x": 0.9}), Outcome: bo.Outcome{Value: -1}}}
		for i := range 40 {
			trial := bo.Trial{Point: pointOf(t, wider, map[string]any{"kind": options[i%8], "x": rng.Float64()})}
			if trial.Value = math.Abs(trial.Point.Float("x") - 0.3); options[i%8] != good {
				trial.Value++
			}
			related = append(related, trial)
		}
		opts.Related = [][]bo.Trial{related}
		if first := askOne(t, newStudy(t, spaceOf(options...), opts)).Point; first.Choice("kind") == good {
			return math.Abs(first.Float("x") - 0.3)
		}
		return 1
	})
	wantBelow(t, "the first suggestion's miss", ninth(misses), 0.15)
}

func TestAPointThatMostlyFailsIsNotRecommended(t *testing.T) {
	space := bo.Space{bo.Choice("kind", "flaky", "steady")}
	for _, goals := range [][]bo.Goal{nil, lowBoth} {
		for failures, want := range map[int]string{8: "steady", 1: "flaky"} {
			o := newStudy(t, space, bo.Options{Noisy: true, Goals: goals})
			add := func(kind string, times int, value float64) {
				trial := bo.Trial{Point: pointOf(t, space, map[string]any{"kind": kind}), Values: []float64{value, value}[:max(len(goals), 1)]}
				check(t, o.AddAll(slices.Repeat([]bo.Trial{trial}, times)))
			}
			add("flaky", 2, 9.5)
			add("flaky", failures, math.NaN())
			add("steady", 10, 10)
			answer, err := o.Recommend(t.Context())
			check(t, err)
			wantEqual(t, fmt.Sprint("the answer after failures: ", failures), answer.Point.Choice("kind"), want)
		}
	}
}

func TestRepeatsThatAgreeByLuckDoNotHideTheNoise(t *testing.T) {
	for seed := range uint64(4) {
		o := newStudy(t, bo.Space{bo.Int("a", 0, 9), bo.Int("b", 0, 9), bo.Int("c", 0, 9)}, bo.Options{Seed: seed, Noisy: true, Budget: 60})
		first, repeats, rng := map[string]float64{}, 0, rand.New(rand.NewPCG(seed, 1))
		playRounds(t, o, 60, func(p bo.Point) float64 {
			reading := sumOf(p) + rng.NormFloat64()
			earlier, seen := first[p.String()]
			if !seen {
				first[p.String()] = reading
			} else if repeats++; repeats == 1 {
				return earlier + 1e-6
			}
			return reading
		})
		answer, err := o.Recommend(t.Context())
		check(t, err)
		_, stddev, err := o.Predict(t.Context(), answer.Point)
		check(t, err)
		wantBelow(t, "a tenth of the noise, against the answer's doubt", 0.1, stddev)
	}
}
