package poe_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/internal/bench/coverage"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/poe"
)

func TestIntervalsCoverFreshObservations(t *testing.T) {
	check.Long(t)
	for _, c := range coverage.Cases() {
		share, err := c.Measure(t.Context(), poe.Options{}, rand.New(rand.NewPCG(1, 1)))
		check.OK(t, err)
		if !(math.Abs(share-0.95) <= 0.03) {
			t.Errorf("%+v: 95%% intervals cover %.1f%%", c, 100*share)
		}
	}
}
