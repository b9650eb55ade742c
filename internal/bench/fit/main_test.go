package main

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

func TestRegressionFindsEffectsThroughLuck(t *testing.T) {
	rng, runs, luck := rand.New(rand.NewPCG(1, 1)), make([]run, 4000), 0.0
	for i := range runs {
		if i%block == 0 {
			luck = 100 * rng.NormFloat64()
		}
		a, b := float64(rng.IntN(3)-1), float64(rng.IntN(3)-1)
		runs[i] = run{levels: []float64{a, b}, loss: luck + 0.5*a + 0.3*b*b + 0.2*rng.NormFloat64()}
	}
	effects, stderr, err := regress(runs)
	check.OK(t, err)
	check.Close(t, "effects", effects, []float64{0.5, 0, 0, 0.3}, 0.025)
	check.Close(t, "error", []float64{stderr}, []float64{0.0045}, 0.0005)
}

func TestAPoorConstantIsMovedTheRightWay(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole studies")
	}
	var out strings.Builder // the trust region has too few turns to polish, unless they are raised
	check.OK(t, command(t.Context(), strings.Fields("-only ellipsoid -seeds 12 -set LocalShare=0.15 -vary LocalShare:2"), &out))
	if !strings.HasSuffix(out.String(), "LocalShare=1.11\n") { // a whole step
		t.Errorf("printed\n%s", &out)
	}
}

func TestBadFlagsAreNamed(t *testing.T) {
	for flags, want := range map[string]string{
		"-vary Gred": `"Gred"`, "-vary Margin:x": `"x"`, "-set Prior=1": `"Prior"`, "-set Margin=-1": `"-1"`,
		"-suites tables": "needs -data", "-only nothing": "no problem", "-seeds 0": "-seeds", "-without typo": `"trust region"`,
	} {
		if err := command(t.Context(), strings.Fields(flags), new(strings.Builder)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", flags, err)
		}
	}
}
