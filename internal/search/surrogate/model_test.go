package surrogate_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

func update(t *testing.T, g *surrogate.Global, focus int) *surrogate.Posterior {
	t.Helper()
	p := new(surrogate.Posterior)
	if !g.Update(t.Context(), p, focus) {
		t.Fatal("no model")
	}
	return p
}

// predicted returns the first goal at the points x, in its own units.
func predicted(p *surrogate.Posterior, x []float64) []float64 {
	return check.Values(p.PredictGoals(x)[0].Mean, 1, func(z []float64) float64 { return p.Transform(0).Invert(z[0]) })
}

// sample returns n points of a domain.
func sample(d search.Domain, seed uint64, n int) []float64 {
	x := check.Uniform(seed, n*len(d.Axes()))
	for point := range slices.Chunk(x, len(d.Axes())) {
		d.Snap(point)
	}
	return x
}

func observed(c search.Config, x []float64, f func([]float64) float64) *surrogate.History {
	h := surrogate.NewHistory(c, &tuning.Fitted)
	for point := range slices.Chunk(x, len(h.Axes)) {
		y := f(point)
		h.Observe(search.Result{X: point, Value: y, Failed: math.IsNaN(y)})
	}
	return h
}

func TestGlobalModelLearnsEveryKindOfAxis(t *testing.T) {
	f := func(x []float64) float64 { return fixture.Bowl(x[:2]) + 0.2*math.Sin(40*x[2]) + 1 }
	for name, d := range map[string]fixture.Domain{
		"mixed": fixture.Cube(1, fixture.Levels(8), fixture.Options(5)),
		"rough": fixture.Cube(0, fixture.Levels(9), fixture.Levels(8), fixture.Options(5)),
	} {
		at := sample(d, 2, 20)
		p := update(t, surrogate.NewGlobal(observed(fixture.Config(d), sample(d, 1, 110), f)), 0)
		check.Close(t, name, predicted(p, at), check.Values(at, 3, f), 0.08)
	}
}

func TestAProductOfExpertsIsExactNearItsFocusAndRoughElsewhere(t *testing.T) {
	d := fixture.Cube(2)
	x := slices.Concat(sample(d, 1, 20_000), slices.Repeat([]float64{0.9, 0.9}, 2000)) // a pile is no obstacle
	h, anywhere := observed(fixture.Config(d), x, check.Wave), sample(d, 2, 30)
	for _, focus := range []int{3, 500, 20_000} {
		g := surrogate.NewGlobal(h)
		p, near := update(t, g, focus), []float64{h.X(focus)[0] * 0.999, h.X(focus)[1] * 0.999}
		if !g.Divided() || !math.IsInf(p.GradientCost(), 1) {
			t.Error("the model is one process")
		}
		check.Close(t, "near the focus", predicted(p, near), []float64{check.Wave(near)}, 0.01)
		check.Within(t, "the mean squared error elsewhere", floats.SquaredDistance(predicted(p, anywhere), check.Values(anywhere, 2, check.Wave))/30, 0, 0.02)
	}
}

func TestPendingPointsAreForgotten(t *testing.T) {
	for _, n := range []int{12, 700} {
		d := fixture.Cube(2)
		g, x := surrogate.NewGlobal(observed(fixture.Config(d), sample(d, 1, n), check.Wave)), []float64{0.05, 0.95 + float64(n)/2000}
		p := update(t, g, 0)
		b := p.PredictGoals(x)[0]
		mean, variance := b.Mean[0], b.Variance[0]
		p.AddPending(x) // members and experts come to agree there, which moves their mean a little
		if b = p.PredictGoals(x)[0]; math.Abs(b.Mean[0]-mean) > 0.1*math.Sqrt(variance) || b.Variance[0] > variance/3 {
			t.Errorf("a pending point took %v ± %v to %v ± %v", mean, variance, b.Mean, b.Variance)
		}
		p.ClearPending()
		check.Close(t, "variance", update(t, g, 0).PredictGoals(x)[0].Variance, []float64{variance}, 1e-9)
	}
}

func TestFailureIsPutDownToPlaceOrToChance(t *testing.T) {
	d, rng := fixture.Cube(2), rand.New(rand.NewPCG(1, 1))
	model := func(fails func(x []float64) bool) *surrogate.Posterior {
		return update(t, surrogate.NewGlobal(observed(fixture.Config(d), sample(d, 1, 80), func(x []float64) float64 {
			if fails(x) {
				return math.NaN()
			}
			return fixture.Bowl(x)
		})), 0)
	}
	if p := model(func([]float64) bool { return rng.IntN(3) == 0 }); p.Accidental() < 0.1 {
		t.Errorf("coin tosses are accidents with probability %v", p.Accidental())
	}
	p := model(func(x []float64) bool { return x[0] > 0.6 })
	if b := p.PredictLimits([]float64{0.45, 0.5, 0.75, 0.5})[0]; !b.Failure || b.Mean[0] > 0 || b.Mean[1] < 0 || p.Accidental() > 1e-6 {
		t.Errorf("either side of an edge: %v, and accidents with probability %v", b.Mean, p.Accidental())
	}
}

func TestLocalModelSeesDetailAlongAValley(t *testing.T) {
	d := fixture.Cube(2)
	valley := func(x []float64) float64 { return 1e4*math.Pow(x[0]-x[1], 2) + math.Pow(x[0]+x[1]-1, 2) }
	near := check.Values(sample(d, 2, 41), 1, func(u []float64) float64 { return 0.5 + (u[0]-0.5)*1e-4 })
	h := observed(fixture.Config(d), sample(d, 1, 40), valley)
	l, p := surrogate.NewLocal(h, 0, []float64{1, 1}), new(surrogate.Posterior)
	for x := range slices.Chunk(near[2:], 2) {
		h.Observe(search.Result{X: x, Value: valley(x)})
		if l.Centre = h.Best(); !l.Update(t.Context(), p) {
			t.Fatal("no model")
		}
	}
	check.Close(t, "millionths", []float64{1e6 * predicted(p, near[:2])[0]}, []float64{1e6 * valley(near)}, 0.02)
	if len(p.Frame().Axes) != 2 || l.Noisy() || !l.Covers(h.Best()) || l.Covers(0) {
		t.Errorf("frame %v, noisy %v, radius %v", p.Frame(), l.Noisy(), l.Radius())
	}
}

func TestRelatedStudiesTeachInAnyUnitsAndEitherWay(t *testing.T) {
	d := fixture.Cube(3)
	f := func(x []float64) float64 { return math.Sin(9*x[0]) + math.Cos(8*x[1]) }
	at := sample(d, 3, 40)
	misfit := func(scale float64) float64 {
		c := fixture.Config(d)
		for study := 0; study < 8 && scale != 0; study++ {
			var results []search.Result
			for x := range slices.Chunk(sample(d, 10+uint64(study), 50+130*(study/7)), 3) {
				x[2] = math.NaN() // a parameter that it lacked
				results = append(results, search.Result{X: x, Value: scale*f(x) + 7})
			}
			c.Related = append(c.Related, results)
		}
		sum := 0.0
		for i, y := range predicted(update(t, surrogate.NewGlobal(observed(c, sample(d, 1, 10), f)), 0), at) {
			sum += math.Abs(y - f(at[3*i:]))
		}
		return sum
	}
	if cold, alike, reversed := misfit(0), misfit(1000), misfit(-0.01); alike > cold/2 || reversed > cold {
		t.Errorf("errors: %v cold, %v with like studies, %v with reversed ones", cold, alike, reversed)
	}
}

func TestIntervalsAfterRepeatsCoverTheTruth(t *testing.T) {
	d, covered, total := fixture.Cube(0, fixture.Levels(5), fixture.Options(3)), 0.0, 0.0
	for seed := range uint64(12) {
		e, rng := surrogate.NewEstimator(fixture.Config(d), &tuning.Fitted), rand.New(rand.NewPCG(seed, 1))
		x := sample(d, seed, 60)
		for point := range slices.Chunk(x, 2) {
			e.Observe(search.Result{X: point, Value: fixture.Bowl(point) + 0.05*rng.NormFloat64()})
		}
		for point := range slices.Chunk(x[:30], 2) {
			mean, stddev, err := e.Predict(t.Context(), point, 0)
			check.OK(t, err)
			if total++; math.Abs(mean-fixture.Bowl(point)) < 1.96*stddev && stddev < 0.05 {
				covered++
			}
		}
	}
	if covered/total < 0.88 {
		t.Errorf("%v of %v intervals are narrower than a reading's and cover the truth", covered, total)
	}
}

func TestALongHistoryRecallsThePointsThatItSheds(t *testing.T) {
	const n = 70_000
	d := fixture.Cube(2)
	for name, x := range map[string][]float64{"spread": sample(d, 1, n), "coincident": slices.Repeat([]float64{0.3, 0.6, 0.3, 0.7}, n/2)} {
		c, recalled, at := fixture.Config(d), new(atomic.Int64), x[n:][:2]
		want := predicted(update(t, surrogate.NewGlobal(observed(c, x, fixture.Bowl)), n/2), at)
		c.Recall = func(i int, dst []float64) { recalled.Add(int64(copy(dst, x[2*i:]))) }
		h := observed(c, x, fixture.Bowl)
		check.Close(t, name, predicted(update(t, surrogate.NewGlobal(h), n/2), at), want, 0)
		check.Close(t, name, want, []float64{fixture.Bowl(at)}, 0.01)
		if !slices.Equal(h.X(33_000), x[66_000:][:2]) || recalled.Load() == 0 {
			t.Errorf("%s: %d numbers were recalled", name, recalled.Load())
		}
	}
}

func TestARelatedStudyKnowsALevelThatStandsOutAndWhereItFailed(t *testing.T) {
	d := fixture.Cube(2, fixture.Levels(16))
	level := func(k int) float64 { return (float64(k) + 0.5) / 16 }
	var results []search.Result
	for x := range slices.Chunk(sample(d, 1, 150), 3) {
		r := search.Result{X: x, Value: x[0] + x[1], Failed: x[0] < 0.2}
		if int(16*x[2])%4 == 3 {
			r.Value -= 0.5
		}
		results = append(results, r)
	}
	c := fixture.Config(d)
	c.Related = [][]search.Result{results}
	advice := surrogate.NewGlobal(surrogate.NewHistory(c, &tuning.Fitted)).Advice(t.Context())[0]
	scores := advice.Rate(nil, []float64{0.4, 0.4, level(7), 0.4, 0.4, level(8), 0.8, 0.8, level(8), 0.05, 0.4, level(8)})
	if !slices.IsSortedFunc(scores, func(a, b float64) int { return cmp.Compare(b, a) }) {
		t.Errorf("scores of a good level, its neighbour, a poor place and a failing one: %v", scores)
	}
}
