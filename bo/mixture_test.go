package bo_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestEquationIsAsGoodAsLeavingOutAShare(t *testing.T) {
	shares, f := copiesOf(4, unitFloat), distanceFrom(0.1, 0.2, 0.3, 0.4)
	byHand := func(p bo.Point) float64 { return f(pointAt(t, shares, append(p.Vector(), 1-sumOf(p))...)) }
	seeds, excess := scaled(4, 1), 0.0
	for seed := range uint64(seeds) {
		whole := newStudy(t, shares, bo.Options{Seed: seed, Budget: 50, Linear: sumBetween(shares, 1, 1)})
		short := newStudy(t, shares[:3], bo.Options{Seed: seed, Budget: 50, Linear: sumBetween(shares[:3], math.Inf(-1), 1)})
		playRounds(t, whole, 50, f)
		playRounds(t, short, 50, byHand)
		excess += math.Log10(max(bestOf(t, whole).Value, 1e-7) / max(bestOf(t, short).Value, 1e-7))
	}
	if excess /= float64(seeds); excess > 1 {
		t.Errorf("with the equation, the best is %.1f orders of magnitude worse", excess)
	}
}

func TestSparseMixtureIsSearched(t *testing.T) {
	const trials = 50
	shares, f := copiesOf(8, unitFloat), distanceFrom(0.5, 0, 0.3, 0, 0.2)
	three := func(p bo.Point) bool {
		return len(slices.DeleteFunc(p.Vector(), func(v float64) bool { return v == 0 })) <= 3
	}
	var searched, random float64
	for seed := range uint64(scaled(5, 3)) {
		opts := bo.Options{Seed: seed, Budget: trials, Linear: sumBetween(shares, 1, 1), Allowed: three}
		o, known := newStudy(t, shares, opts), pointAt(t, shares, 0, 0.4, 0, 0.3, 0, 0, 0.3, 0)
		check(t, o.Add(known, f(known)))
		least := math.Inf(1)
		for _, trial := range playRounds(t, o, trials, f) {
			if !three(trial.Point) || math.Abs(sumOf(trial.Point)-1) > 1e-12 {
				t.Fatalf("%v breaks a rule", trial.Point)
			}
		}
		for _, trial := range askMany(t, newStudy(t, shares, opts), trials) { // with no results, these are blind
			least = min(least, f(trial.Point))
		}
		searched, random = searched+math.Log(bestOf(t, o).Value), random+math.Log(least)
	}
	if searched >= random {
		t.Errorf("the search scores %.1f, and blind points %.1f", searched, random)
	}
}
