package score_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/pareto"
	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/search/fixture"
	"github.com/bopro-go/bopro/internal/search/score"
	"github.com/bopro-go/bopro/internal/search/surrogate"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// posterior models some goals of two inputs, a constraint, and failure in one corner.
func posterior(t *testing.T, goals int) *surrogate.Posterior {
	c := fixture.Config(fixture.Cube(2))
	if goals > 1 {
		c.Worst = slices.Repeat([]float64{math.Inf(1)}, goals)
	}
	h := surrogate.NewHistory(c, &tuning.Fitted)
	for x := range slices.Chunk(check.Uniform(1, 2*16), 2) {
		r := search.Result{X: x, Value: check.Wave(x), Constraints: []float64{math.Sin(7*x[0]) - x[1]}, Failed: x[0]+x[1] > 1.4}
		for g := 0; g < goals && goals > 1; g++ {
			r.Values = append(r.Values, r.Value+float64(g)*math.Cos(9*x[g%2]))
		}
		h.Observe(r)
	}
	p := new(surrogate.Posterior)
	if !surrogate.NewGlobal(h).Update(t.Context(), p, 0) {
		t.Fatal("no model")
	}
	return p
}

// hypervolume returns a gain over a random front, that front, and the reference.
func hypervolume(p *surrogate.Posterior) (gain *score.Hypervolume, front, reference []float64) {
	var transforms []surrogate.Transform
	for g := range p.Goals() {
		transforms, reference = append(transforms, p.Transform(g)), append(reference, p.Transform(g).Invert(0.2))
	}
	for i, u := range check.Uniform(3, 25*p.Goals()) {
		front = append(front, transforms[i%p.Goals()].Invert(1.3*u-1))
	}
	return score.NewHypervolume(transforms, front, reference, slices.Repeat([]float64{1}, p.Goals())), front, reference
}

func TestHypervolumeGainMatchesSampling(t *testing.T) {
	for goals := 2; goals <= 4; goals++ {
		p, rng := posterior(t, goals), rand.New(rand.NewPCG(1, 1))
		gain, front, reference := hypervolume(p)
		mean, variance := slices.Repeat([]float64{-0.85}, goals), slices.Repeat([]float64{0.04}, goals)
		before, _ := pareto.Hypervolume(front, reference)
		const draws = 1500
		sampled := 0.0
		for range draws {
			with := slices.Clone(front)
			for g := range goals {
				with = append(with, p.Transform(g).Invert(mean[g]+math.Sqrt(variance[g])*rng.NormFloat64()))
			}
			after, _ := pareto.Hypervolume(with, reference)
			sampled += (after - before) / draws
		}
		check.Close(t, "log gain", []float64{gain.Log(mean, variance) - math.Log(sampled)}, []float64{0}, 0.1)

		certain := slices.Repeat([]float64{1e-12}, goals)
		had := gain.Log(mean, certain)
		if gain.AddPending(mean, certain); !(gain.Log(mean, certain) < had-8) {
			t.Errorf("%d goals: a pending point still gains %v, after %v", goals, gain.Log(mean, certain), had)
		}
	}
}

func TestSlopeMatchesDifferencesOfRate(t *testing.T) {
	for goals := 1; goals <= 2; goals++ {
		s := score.Score{Posterior: posterior(t, goals), Gain: &score.Improvement{Target: 0.3}, SuccessExponent: 3}
		if goals > 1 {
			s.Gain, _, _ = hypervolume(s.Posterior)
		}
		for x := range slices.Chunk(check.Uniform(9, 2*6), 2) {
			gradient := make([]float64, 2)
			value := s.Slope(gradient, x)
			at := func(dx, dy float64) float64 { return s.Rate(nil, []float64{x[0] + dx, x[1] + dy})[0] }
			const h = 1e-6
			check.Close(t, "score and gradient", append(gradient, value), []float64{(at(h, 0) - at(-h, 0)) / 2 / h, (at(0, h) - at(0, -h)) / 2 / h, at(0, 0)}, 0.01)
		}
	}
}

func TestTheBestScoresOfABlockAreExact(t *testing.T) {
	s, x := score.Score{Posterior: posterior(t, 1), Gain: &score.Improvement{Target: 0.3}, SuccessExponent: 3}, check.Uniform(4, 2*400)
	together, alone := s.Rate(nil, x), check.Values(x, 2, func(p []float64) float64 { return s.Rate(nil, p)[0] })
	slices.Sort(together)
	slices.Sort(alone)
	check.Close(t, "best four", together[396:], alone[396:], 1e-6)
}

func TestAPendingPointPromisesLittle(t *testing.T) {
	s, x := score.Score{Posterior: posterior(t, 1), Gain: &score.Improvement{Target: 2, PendingVariance: 0.2}, SuccessExponent: 1}, []float64{0.6, 0.3}
	plain := s.Rate(nil, x)[0]
	if s.AddPending(x); !(s.Rate(nil, x)[0] < plain-2) {
		t.Errorf("the score went from %v to %v", plain, s.Rate(nil, x))
	}
}
