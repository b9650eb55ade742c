package kernel_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/kernel"
)

var formulas = map[kernel.Kind]func(r float64) float64{
	kernel.Matern52: func(r float64) float64 { return (1 + math.Sqrt(5)*r + 5*r*r/3) * math.Exp(-math.Sqrt(5)*r) },
	kernel.Matern32: func(r float64) float64 { return (1 + math.Sqrt(3)*r) * math.Exp(-math.Sqrt(3)*r) },
	kernel.RBF:      func(r float64) float64 { return math.Exp(-r * r / 2) },
}

func TestBlockFollowsFormula(t *testing.T) {
	for kind, formula := range formulas {
		for rows := 0; rows < 30; rows += 7 {
			const columns = 27
			k := kernel.Kernel{Kind: kind, LengthScales: []float64{0.3, 2}, Variance: 1.5}
			a, b := check.Uniform(1, 2*rows), check.Uniform(2, 2*columns)
			got, want := make([]float64, rows*columns), make([]float64, rows*columns)
			k.Block(got, a, b)
			for at := range want {
				p, q := a[at/columns*2:], b[at%columns*2:]
				want[at] = 1.5 * formula(math.Hypot((p[0]-q[0])/0.3, (p[1]-q[1])/2))
			}
			check.Close(t, fmt.Sprint("kind ", kind), got, want, 1e-14)
		}
	}
}

func TestSlopesAreDerivatives(t *testing.T) {
	const h = 1e-6
	for kind, formula := range formulas {
		values := check.Uniform(3, 31)
		slopes := make([]float64, len(values))
		want := check.Values(values, 1, func(r2 []float64) float64 {
			return 2 * (formula(math.Sqrt(r2[0]-h)) - formula(math.Sqrt(r2[0]+h))) / h
		})
		kind.Profile(values, slopes, 2)
		check.Close(t, fmt.Sprint("kind ", kind), slopes, want, 1e-7)
	}
}

func Example() {
	k := kernel.Kernel{Kind: kernel.Matern52, LengthScales: []float64{1, 10}, Variance: 1}
	covariance := make([]float64, 3)
	k.Block(covariance, []float64{0, 0}, []float64{0, 0, 1, 0, 0, 1})
	fmt.Printf("%.3f\n", covariance)
	// Output: [1.000 0.524 0.992]
}

func TestWarpIntegratesItsSlopes(t *testing.T) {
	w := kernel.Warp{Knots: []float64{1, 3, 4}, Slopes: []float64{2, 4, 1}}
	for _, c := range [][3]float64{{0, -2, 2}, {1, 0, 2}, {2, 2.5, 3}, {3, 6, 4}, {3.5, 7.625, 2.5}, {6, 10.5, 1}} {
		value, slope := w.At(c[0])
		check.Close(t, "value and slope", []float64{value, slope}, c[1:], 1e-15)
	}
	if value, slope := (kernel.Warp{}).At(7); value != 7 || slope != 1 {
		t.Errorf("a warp without knots gives %v and %v at 7", value, slope)
	}
}
