package frame

import (
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
)

func TestPrincipalFrameDiagonalisesAndTurnsBack(t *testing.T) {
	const n = 6
	a := check.Uniform(1, n*n)
	for i := range n {
		for j := range i {
			a[i*n+j] = a[j*n+i]
		}
	}
	diagonal := slices.Clone(a)
	f := Principal([]int{1, 2, 3, 4, 5, 6}, diagonal)
	x := check.Uniform(2, n+1)
	turned := slices.Clone(x)
	f.Apply(turned, n+1)
	plain, principal := 0.0, 0.0 // the quadratic form, in each frame
	for i := range n * n {
		plain += x[1+i/n] * a[i] * x[1+i%n]
	}
	for i := range n {
		principal += diagonal[i*n+i] * turned[1+i] * turned[1+i]
	}
	check.Close(t, "form, and the other axis", []float64{principal, turned[0]}, []float64{plain, x[0]}, 1e-8)
	f.Inverse().Apply(turned, n+1)
	check.Close(t, "turned back", turned, x, 1e-12)
}
