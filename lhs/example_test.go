package lhs_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/lhs"
)

func Example() {
	const n, dim = 5, 2
	x := make([]float64, n*dim)
	lhs.Fill(x, dim, rand.New(rand.NewPCG(1, 2)))

	var counts [dim][n]int // points in each fifth of each axis
	for p := range slices.Chunk(x, dim) {
		counts[0][int(p[0]*n)]++
		counts[1][int(p[1]*n)]++
	}
	fmt.Println(counts)
	// Output: [[1 1 1 1 1] [1 1 1 1 1]]
}
