package bo_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/dataset"
)

func TestEveryVariantBeatsRandomSearch(t *testing.T) {
	const rounds, batch, draws = 12, 3, 200
	random, rng := 0.0, rand.New(rand.NewPCG(1, 1))
	for range draws {
		best := math.Inf(1)
		for range rounds * batch {
			best = min(best, dataset.SquaredDistance([]float64{rng.Float64(), rng.Float64()}, []float64{0.3, 0.3}))
		}
		random += math.Log(best) / draws
	}
	labels := bo.Variants()
	wantEqual(t, "number of variants", len(labels), 88)
	for i := 0; i < len(labels); i += scaled(1, 13) {
		plan, err := bo.Variant(labels[i])
		check(t, err)
		const seeds = 4
		mean := 0.0
		for seed := range uint64(seeds) {
			o := newStudy(t, unitCube(2), bo.Options{Seed: seed, Strategy: plan, Threads: 1})
			for range rounds {
				for _, trial := range askMany(t, o, batch) {
					check(t, o.Tell(trial.ID, bowl(0.3)(trial.Point)))
				}
			}
			mean += math.Log(bestOf(t, o).Value) / seeds
		}
		wantBelow(t, labels[i]+": mean ln regret", mean, random-math.Ln2)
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
