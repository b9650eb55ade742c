package spill_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/spill"
)

const dim, size = 3, 64

func build(x []float64, n, threads int) *spill.Tree {
	listed := make([]int, n)
	for i := range listed {
		listed[i] = i
	}
	return spill.New(x, dim, listed, size, threads)
}

// checkMembers checks that each point is in just the leaves that it visits, and in one's own cell.
func checkMembers(t *testing.T, tree *spill.Tree, x []float64, largest int) {
	t.Helper()
	want := make([][]int32, tree.Leaves())
	for i := range len(x) / dim {
		most := 0.0
		for _, v := range tree.Route(nil, x[i*dim:][:dim]) {
			want[v.Leaf], most = append(want[v.Leaf], int32(i)), max(most, v.Weight)
		}
		check.Close(t, "the greatest weight", []float64{most}, []float64{1}, 0)
	}
	for leaf := range want {
		members, _ := tree.Members(leaf)
		if !slices.Equal(slices.Sorted(slices.Values(members)), want[leaf]) || len(members) == 0 || len(members) > largest {
			t.Fatalf("leaf %d has %d members, and %d points visit it", leaf, len(members), len(want[leaf]))
		}
	}
}

func TestLeavesHoldThePointsThatVisitThem(t *testing.T) {
	const n = 3000
	grid := make([]float64, 0, n*dim)
	for i := range n {
		grid = append(grid, float64(i%3)*100, float64(i/3%10), float64(i/30)/100)
	}
	for _, x := range [][]float64{check.Uniform(1, n*dim), grid} {
		checkMembers(t, build(x, n, 3), x, 2*size)
	}
	same := make([]float64, 300*dim)
	checkMembers(t, build(same, 300, 1), same, 300)
}

func TestInsertingKeepsLeavesSmall(t *testing.T) {
	x := check.Uniform(1, 1500*dim)
	for i := 300; i < 1500; i++ {
		x[i*dim] += float64(i) / 300 // the points drift away
	}
	original := build(x, 300, 1)
	tree := original.Clone()
	for i := 300; i < 1500; i++ {
		for _, v := range tree.Route(nil, x[i*dim:][:dim]) {
			if tree.Insert(v.Leaf, int32(i)) {
				members, _ := tree.Members(v.Leaf)
				var rows []int
				for _, row := range members {
					rows = append(rows, int(row))
				}
				tree.Divide(v.Leaf, dataset.Gather(nil, x, dim, rows))
			}
		}
	}
	checkMembers(t, tree, x, 3*size/2)
	checkMembers(t, original, x[:300*dim], 3*size/2)
}

func TestWeightsAreContinuous(t *testing.T) {
	tree := build(check.Uniform(1, 1000*dim), 1000, 1)
	var before []float64
	for _, u := range check.Steps(5000, -0.2, 1.4/5000) {
		weights := make([]float64, tree.Leaves())
		for _, v := range tree.Route(nil, []float64{u, u * u, math.Abs(0.5 - u)}) {
			weights[v.Leaf] = v.Weight
		}
		if before != nil {
			check.Close(t, "weights", weights, before, 0.03)
		}
		before = weights
	}
}
