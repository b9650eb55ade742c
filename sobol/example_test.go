package sobol_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/sobol"
)

func Example() {
	s, err := sobol.New(2)
	if err != nil {
		log.Fatal(err)
	}
	x := make([]float64, 4*2)
	s.Fill(x)
	fmt.Println(slices.Collect(slices.Chunk(x, 2)))
	// Output: [[0 0] [0.5 0.5] [0.75 0.25] [0.25 0.75]]
}

// Scrambled points give an unbiased estimate of an integral: here of xy over the
// unit square.
func ExampleSequence_Scramble() {
	s, err := sobol.New(2)
	if err != nil {
		log.Fatal(err)
	}
	s.Scramble(rand.New(rand.NewPCG(1, 2)))
	x := make([]float64, 4096*2)
	s.Fill(x)
	sum := 0.0
	for p := range slices.Chunk(x, 2) {
		sum += p[0] * p[1]
	}
	fmt.Printf("%.4f\n", sum/4096)
	// Output: 0.2500
}
