package linalg_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/bopro-go/bopro/internal/check"
	"github.com/bopro-go/bopro/linalg"
)

// positiveDefinite returns a covariance matrix with uneven variances.
func positiveDefinite(n int) []float64 {
	a, scale := make([]float64, n*n), check.Uniform(uint64(n), n)
	for i := range n {
		for j := range n {
			a[i*n+j] = (1 + scale[i]) * (1 + scale[j]) * math.Exp(-math.Abs(float64(i-j))/50)
		}
		a[i*n+i] += 0.1
	}
	return a
}

// textbook returns L by the unblocked algorithm.
func textbook(a []float64, n int) []float64 {
	l := make([]float64, n*n)
	for i := range n {
		for j := range i + 1 {
			v := a[i*n+j]
			for k := range j {
				v -= l[i*n+k] * l[j*n+k]
			}
			if i == j {
				l[i*n+i] = math.Sqrt(v)
			} else {
				l[i*n+j] = v / l[j*n+j]
			}
		}
	}
	return l
}

func times(a, b []float64, n, columns int) []float64 {
	c := make([]float64, n*columns)
	for i := range n {
		for k := range n {
			for j := range columns {
				c[i*columns+j] += a[i*n+k] * b[k*columns+j]
			}
		}
	}
	return c
}

func TestAgainstTextbook(t *testing.T) {
	sizes := []int{97, 200, 344, 411}
	if testing.Short() {
		sizes = []int{312}
	}
	for n := range 51 {
		sizes = append(sizes, n)
	}
	var c linalg.Cholesky // reused, so stale numbers would show
	for _, n := range sizes {
		a, got := positiveDefinite(n), make([]float64, n*n)
		l, upper := textbook(a, n), slices.Clone(a)
		logDet := 0.0
		for i := range n {
			logDet += 2 * math.Log(l[i*n+i])
			for j := range i {
				upper[i*n+j] = math.NaN()
			}
		}
		check.OK(t, c.Factorize(upper, n))
		c.Lower(got)
		check.Close(t, fmt.Sprint("L of ", n), got, l, 1e-12)
		check.Close(t, "LogDet", []float64{c.LogDet()}, []float64{logDet}, 1e-11)
		c.Inverse(got)
		for _, rhs := range []int{1, 29} {
			b, x := check.Uniform(1, n*rhs), make([]float64, n*rhs)
			c.SolveLower(x, b, rhs)
			check.Close(t, fmt.Sprint("SolveLower of ", n), times(l, x, n, rhs), b, 1e-11)
			copy(x, b)
			c.Solve(x, x, rhs)
			check.Close(t, fmt.Sprint("Solve of ", n), times(a, x, n, rhs), b, 1e-10)
			check.Close(t, fmt.Sprint("Inverse of ", n), times(got, b, n, rhs), x, 1e-10)
		}
	}
}

func TestExtendMatchesFactorize(t *testing.T) {
	const n = 60
	a, got := positiveDefinite(n), make([]float64, n*n)
	var c linalg.Cholesky
	for i := range n {
		bad := append(slices.Clone(a[i*n:][:i]), -1)
		var pivot *linalg.PivotError
		if err := c.Extend(bad); !errors.As(err, &pivot) || pivot.Pivot != i {
			t.Fatalf("row %d: got %v", i, err)
		}
		check.OK(t, c.Extend(a[i*n:][:i+1]))
	}
	c.Lower(got)
	check.Close(t, "L", got, textbook(a, n), 1e-12)
	b, x := check.Uniform(2, n), make([]float64, n)
	c.Solve(x, b, 1)
	check.Close(t, "Solve", times(a, x, n, 1), b, 1e-10)
}

func TestBadMatrixNamesPivot(t *testing.T) {
	const n = 30
	for row := range n {
		for _, v := range []float64{-1, 0, math.NaN(), math.Inf(1)} {
			a := positiveDefinite(n)
			a[row*n+row] = v
			var c linalg.Cholesky
			var pivot *linalg.PivotError
			if err := c.Factorize(a, n); !errors.As(err, &pivot) || pivot.Pivot != row || c.Len() != 0 {
				t.Fatalf("%v in row %d: got %v, and %d rows", v, row, err, c.Len())
			}
		}
	}
}

func TestLogDetOfExtremeScales(t *testing.T) {
	for _, v := range []float64{1e-300, 1e300} {
		var c linalg.Cholesky
		check.OK(t, c.Factorize([]float64{v, 0, 0, 0, v, 0, 0, 0, v}, 3))
		check.Close(t, "LogDet", []float64{c.LogDet()}, []float64{3 * math.Log(v)}, 1e-14)
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	const n = 40
	a, x := positiveDefinite(n), make([]float64, n*n)
	var c linalg.Cholesky
	check.NoAllocations(t, func() {
		check.OK(t, c.Factorize(a, n))
		c.Solve(x, a, n)
		c.Inverse(x)
	})
}

func reportRate(b *testing.B, operations int) {
	b.ReportMetric(float64(operations)*float64(b.N)/float64(b.Elapsed()), "GFLOP/s")
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range []int{200, 1000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			a := positiveDefinite(n)
			var c linalg.Cholesky
			check.OK(b, c.Factorize(a, n))
			for b.Loop() {
				if err := c.Factorize(a, n); err != nil {
					b.Fatal(err)
				}
			}
			reportRate(b, n*n*n/3)
		})
	}
}

func BenchmarkSolve(b *testing.B) {
	const n, rhs = 200, 1000
	b.Run("n=200/rhs=1000", func(b *testing.B) {
		var c linalg.Cholesky
		check.OK(b, c.Factorize(positiveDefinite(n), n))
		src, dst := check.Uniform(1, n*rhs), make([]float64, n*rhs)
		for b.Loop() {
			c.SolveLower(dst, src, rhs)
		}
		reportRate(b, n*n*rhs)
	})
}

func Example() {
	var c linalg.Cholesky
	if err := c.Factorize([]float64{4, 2, 2, 3}, 2); err != nil {
		fmt.Println(err)
	}
	x := []float64{8, 8}
	c.Solve(x, x, 1)
	fmt.Printf("x = %.3f, det = %.3f\n", x, math.Exp(c.LogDet()))
	fmt.Println(c.Extend([]float64{4, 2, 1}))
	// Output:
	// x = [1.000 2.000], det = 8.000
	// linalg: matrix is not positive definite at pivot 2
}
