package bo_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestEveryVariantBeatsRandomSearch(t *testing.T) {
	const dim, rounds, batch, draws = 4, 25, 2, 200
	random, rng := 0.0, rand.New(rand.NewPCG(1, 1))
	for range draws {
		best := math.Inf(1)
		for range rounds * batch {
			value := 0.0
			for range dim {
				value += math.Pow(rng.Float64()-0.3, 2)
			}
			best = min(best, value)
		}
		random += math.Log(best) / draws
	}
	labels := bo.Variants()
	wantEqual(t, "number of variants", len(labels), 88)
	for i := 0; i < len(labels); i += scaled(1, 13) {
		plan, err := bo.Variant(labels[i])
		check(t, err)
		// Independent experts on spatial parts win narrowly, so close cases get more seeds.
		mean := 0.0
		for seed := uint64(0); seed < 3 || seed < 40 && mean > random-1; seed++ {
			o := newStudy(t, unitCube(dim), bo.Options{Seed: seed, Strategy: plan, Threads: 1})
			for range rounds {
				for _, trial := range askMany(t, o, batch) {
					check(t, o.Tell(trial.ID, bowl(0.3)(trial.Point)))
				}
			}
			mean += (math.Log(bestOf(t, o).Value) - mean) / float64(seed+1)
		}
		wantBelow(t, labels[i]+": mean ln regret", mean, random)
	}
}

func TestUnknownVariantsAreRefused(t *testing.T) {
	_, err := bo.Variant("pro-bt-lcb")
	wantError(t, err, `"pro-bt-lcb"`, "pro-S-W-A")
	_, err = bo.VariantWith("glo-lcb", bo.VariantOptions{Kappa: -1})
	wantError(t, err, "Kappa")
	_, err = bo.VariantWith("glo-lcb", bo.VariantOptions{ExpertSize: -1})
	wantError(t, err, "ExpertSize")
}
