package acq_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/bopro-go/bopro/acq"
)

// An uncertain candidate can be worth more than one with a better mean, and
// hopeless ones still get a score that ranks them.
func Example() {
	const best = 1.0
	for _, c := range []struct{ mean, variance float64 }{{0.9, 0.01}, {1.2, 1}, {50, 1}} {
		fmt.Printf("log EI %.2f, LCB %.1f\n", acq.LogEI(c.mean, c.variance, best), acq.LCB(c.mean, c.variance, 2))
	}
	// Output:
	// log EI -2.22, LCB 0.7
	// log EI -1.18, LCB -0.8
	// log EI -1209.20, LCB 48.0
}

func ExampleMES() {
	mean, variance := []float64{0.9, 1.2, 3}, []float64{0.01, 1, 1}
	minima := make([]float64, 100)
	acq.SampleMinima(minima, mean, variance, rand.New(rand.NewPCG(1, 2)))
	fmt.Println(acq.MES(mean[1], variance[1], minima) > acq.MES(mean[2], variance[2], minima))
	// Output: true
}
