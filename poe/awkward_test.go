package poe_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/poe"
)

// awkwardColumn returns a source of valid numbers, of a random kind and size.
func awkwardColumn(rng *rand.Rand) func() float64 {
	scale := []float64{1, 1, 1e-9, 1e9, 1e-120, 1e-310, 1e55}[rng.IntN(7)]
	draw := []func() float64{
		rng.Float64,
		rng.NormFloat64,
		func() float64 { return 3 },
		func() float64 { return float64(rng.IntN(2)) },
		func() float64 { return math.Exp(min(8*rng.NormFloat64(), 30)) },
		func() float64 { return 1 + 2e-16*float64(rng.IntN(9)) },
		func() float64 { return rng.Float64() * float64(rng.IntN(20)/19) },
		func() float64 { return rng.Float64() + 1e13*float64(rng.IntN(3)) },
	}[rng.IntN(8)]
	return func() float64 { return scale * draw() }
}

// Whatever the valid data, every model fits, predicts finite numbers, takes more rows and can be saved.
func TestAwkwardData(t *testing.T) {
	check.Long(t)
	for seed := range uint64(160) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n, dim := []int{1, 2, 3, 7, 25, 70}[rng.IntN(6)], 1+rng.IntN(4)
		if seed%40 == 39 {
			n = manyRows
		}
		o := gp.Options{Robust: rng.IntN(4) == 0, Categorical: rng.Perm(dim)[:rng.IntN(2)*rng.IntN(dim+1)]}
		columns := make([]func() float64, dim+2)
		for d := range columns {
			columns[d] = awkwardColumn(rng)
		}
		var x, y, noise []float64
		for range n + 4 {
			for _, next := range columns[:dim] {
				x = append(x, next())
			}
			y, noise = append(y, columns[dim]()), append(noise, math.Pow(columns[dim+1](), 2)*float64(seed%3/2))
		}
		models := [][2]check.Learner{
			{&poe.Model{Options: poe.Options{Expert: o}}, new(poe.Model)},
			{&poe.Model{Options: poe.Options{Expert: o, ExpertSize: 30}}, new(poe.Model)},
			{&gp.Model{Options: o}, new(gp.Model)},
		}
		for kind, pair := range models[:3-n/manyRows] {
			m := pair[0]
			err := m.FitNoisy(t.Context(), x[:n*dim], y[:n], noise[:n])
			for i := n; i < n+2 && err == nil; i++ {
				err = m.Add(x[i*dim:][:dim], y[i])
			}
			var data []byte
			if err == nil {
				data, err = m.MarshalBinary()
			}
			if err == nil {
				err = pair[1].UnmarshalBinary(data)
			}
			if err != nil {
				t.Errorf("seed %d, model %d: %v", seed, kind, err)
				continue
			}
			for i, v := range check.Predictions(pair[1], x[(n-1)*dim:], dim) {
				if isVariance := i/5%2 == 1; !floats.Finite(v) || isVariance && v <= 0 {
					t.Errorf("seed %d, model %d: number %d of the predictions is %v", seed, kind, i, v)
					break
				}
			}
		}
	}
}
