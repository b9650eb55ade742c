package pareto

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBoxesCoverWhatTheFrontLeaves(t *testing.T) {
	const side = 9
	values := make([]float64, side+1)
	for i := range values {
		values[i] = float64(i)
	}
	for goals := 2; goals <= 4; goals++ {
		points := lattice(rand.New(rand.NewPCG(1, uint64(goals))), 30, goals, side)
		whole := Boxes(slices.Repeat([]uint16{0, side}, goals))
		boxes := slices.Clone(whole)
		for point := range slices.Chunk(points, goals) {
			var corner []uint16
			for _, v := range point {
				corner = append(corner, uint16(v))
			}
			boxes = boxes.Carve(nil, corner)
		}
		left := boxes.Volume(goals, values)
		dominated, _ := Hypervolume(points, slices.Repeat([]float64{side}, goals))
		if want := whole.Volume(goals, values) - dominated; left != want {
			t.Errorf("%d goals: the boxes have the volume %v, want %v", goals, left, want)
		}
		count := len(boxes) / (2 * goals)
		if half := boxes.Largest((count+1)/2, goals, values).Volume(goals, values); half < left/2 || half >= left {
			t.Errorf("%d goals: the larger half of the boxes has %v of %v", goals, half, left)
		}
	}
}
