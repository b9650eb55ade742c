package panel

import (
	"fmt"
	"math"
	"testing"

	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// Package linalg checks the numerics. These benchmarks time the sizes that a search works at.

func covariance(n int) *Factor {
	f := new(Factor)
	f.Resize(n)
	for j := range n {
		for i := range j + 1 {
			*f.At(i, j) = math.Exp(float64(i-j) / 50)
		}
		*f.At(j, j) += 0.1
	}
	return f
}

func bySize(b *testing.B, prepare func(f *Factor) (work func())) {
	for _, n := range []int{30, 60, 100, 200} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			work := prepare(covariance(n))
			for b.Loop() {
				work()
			}
		})
	}
}

func BenchmarkFactorize(b *testing.B) {
	bySize(b, func(f *Factor) func() {
		matrix := append([]float64(nil), f.data...)
		return func() { copy(f.data, matrix); f.Factorize() }
	})
}

func BenchmarkSolvePanel(b *testing.B) {
	bySize(b, func(f *Factor) func() {
		f.Factorize()
		panel := make([]float64, simd.Padded(f.n)*simd.Width())
		return func() { f.SolvePanel(panel, simd.Width()) }
	})
}

func BenchmarkSolveVector(b *testing.B) {
	bySize(b, func(f *Factor) func() {
		f.Factorize()
		x := make([]float64, simd.Padded(f.n))
		return func() { f.Forward(x); f.Backward(x) }
	})
}

func BenchmarkInvert(b *testing.B) {
	bySize(b, func(f *Factor) func() {
		f.Factorize()
		var inverse Triangle
		var work []float64
		return func() { work = f.Invert(&inverse, work) }
	})
}
