package poe

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
)

// A table holds rows.
type table struct {
	x, y  []float64
	known []float64 // each value's known noise variance; or empty
}

// with returns the table with one more row, in the same memory if there is room.
func (t table) with(x []float64, y, noise float64) table {
	if len(t.known) > 0 || noise > 0 {
		t.known = append(append(t.known, make([]float64, len(t.y)-len(t.known))...), noise)
	}
	t.x, t.y = append(t.x, x...), append(t.y, y)
	return t
}

func (t table) clone() table {
	return table{slices.Clone(t.x), slices.Clone(t.y), slices.Clone(t.known)}
}

func (t table) dim() int { return len(t.x) / len(t.y) }

func (t table) row(i int) []float64 { return t.x[i*t.dim():][:t.dim()] }

// knownAt returns the known noise of a row.
func (t table) knownAt(row int32) float64 {
	if len(t.known) == 0 {
		return 0
	}
	return t.known[row]
}

// check says what is wrong with the table, for the given options.
func (t table) check(o *Options) error {
	dim, err := dataset.Check(t.x, t.y)
	switch {
	case err != nil:
		return err
	case len(t.y) >= math.MaxInt32:
		return fmt.Errorf("%d rows; there must be fewer than %d", len(t.y), math.MaxInt32)
	case t.known != nil:
		err = dataset.CheckNoise(t.known, len(t.y))
	}
	return cmp.Or(err, dataset.CheckCategorical(o.Expert.Categorical, dim))
}
