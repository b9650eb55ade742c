package partition_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/bopro-go/bopro/partition"
)

func Example() {
	x := []float64{
		0, 0,
		9, 8,
		4, 5,
		1, 0,
		5, 5,
		9, 9,
	}
	parts, err := partition.Split(partition.BallTree, x, 2, 3, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, part := range parts {
		slices.Sort(part)
		fmt.Println(part)
	}
	// Unordered output:
	// [0 3]
	// [2 4]
	// [1 5]
}

func ExampleBisect() {
	x := []float64{0, 7, 9, 7, 1, 7, 2, 7}
	index := []int{0, 1, 2, 3}
	direction := make([]float64, 2)
	threshold := partition.Bisect(direction, x, 2, index, 3)
	fmt.Println(direction, threshold, index[3:])
	// Output: [1 0] 5.5 [1]
}
