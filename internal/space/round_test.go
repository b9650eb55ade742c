package space

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/internal/numeric/floats"
)

func TestRoundingStaysWithinItsSlack(t *testing.T) {
	schema, err := NewSchema([]Spec{
		{Name: "a", Kind: Float, Low: -1e-7, High: 3e-7}, {Name: "b", Kind: Float, Low: 1e-9, High: 1e9, Log: true},
		{Name: "c", Kind: Float, Low: 1000, High: 1000.01}, {Name: "d", Kind: Int, Low: 1e6, High: 5e9, Log: true, Duration: true},
	})
	check.OK(t, err)
	s, err := New(schema, Rules{})
	check.OK(t, err)
	rng, d := rand.New(rand.NewPCG(1, 1)), NewDomain(s)
	x, values, rounded := make([]float64, 4), make([]float64, 4), make([]float64, 4)
	for range 2000 {
		d.Sample(x, rng)
		s.Decode(values, x)
		slack := math.Pow(10, -2-6*rng.Float64())
		s.round(rounded, values, slack)
		y, _ := s.Coordinates(rounded)
		if moved := math.Sqrt(floats.SquaredDistance(x, y)); moved > slack*1.01 || !s.Contains(rounded) || rounded[1] == values[1] {
			t.Fatalf("%v becomes %v, which is %g away with a slack of %g", values, rounded, moved, slack)
		}
	}
}
