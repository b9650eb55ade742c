package problems

import (
	"math/rand/v2"
	"testing"
)

func TestDiscreteProblemsKeepTheirMinimum(t *testing.T) {
	f, err := discrete(Rotated("sphere-2", 0, 1, 0), 1, 1).Instance(rand.New(rand.NewPCG(1, 1)))
	if err != nil {
		t.Fatal(err)
	}
	least := 1.0
	for i := range 16 * 5 {
		least = min(least, f.Eval([]float64{float64(i / 5), float64(i % 5)}))
	}
	if least > 1e-20 {
		t.Errorf("the least value is %v", least)
	}
}
