package dataset_test

import (
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
)

func TestSitesNameTheFirstEqualRow(t *testing.T) {
	x := check.Values(check.Uniform(1, 2*500), 1, func(u []float64) float64 { return math.Round(10*u[0] - 5) }) // with 0 and -0
	rows, distinct := slices.Collect(slices.Chunk(x, 2)), 0
	first, count := dataset.Sites(nil, x, 2)
	for i, row := range rows {
		want := slices.IndexFunc(rows, func(other []float64) bool { return slices.Equal(row, other) })
		if int(first[i]) != want {
			t.Fatalf("row %d repeats %d, not %d", i, want, first[i])
		} else if want == i {
			distinct++
		}
	}
	if count != distinct {
		t.Errorf("%d sites, want %d", count, distinct)
	}
}

func TestCopiesAreToldFromChance(t *testing.T) {
	for name, c := range map[string]struct {
		x, y []float64
		kept []int
	}{
		"no repeats":     {[]float64{1, 2}, []float64{5, 5}, nil},
		"true repeats":   {[]float64{1, 1, 2}, []float64{5, 6, 7}, nil},
		"a copy":         {[]float64{1, 2, 1}, []float64{5, 5, 5}, []int{0, 1}},
		"copied repeats": {[]float64{1, 1, 2, 1, 1}, []float64{5, 6, 7, 5, 6}, []int{0, 1, 2}},
		"pass or fail":   {[]float64{1, 1, 2, 2, 2, 3, 3}, []float64{0, 0, 0, 1, 1, 1, 0}, nil},
	} {
		if copies, found := dataset.FindCopies(c.x, c.y); found != (c.kept != nil) || found && !slices.Equal(copies.Kept, c.kept) {
			t.Errorf("%s: %v, %v", name, copies.Kept, found)
		}
	}
}
