package main

import (
	"math"
	"slices"
)

func mean(x []float64) float64 {
	var sum float64
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

func median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// An estimate is a mean and its standard error. Either is NaN where the sample is too small.
type estimate struct{ mean, stderr float64 }

func estimateOf(x []float64) estimate {
	m, n := mean(x), float64(len(x))
	var squares float64
	for _, v := range x {
		squares += (v - m) * (v - m)
	}
	return estimate{m, math.Sqrt(squares / (n - 1) / n)}
}

// pairedTest returns the mean of a-b and the two-sided p-value of Student's paired t-test.
// The p-value is NaN for a single pair, and when a equals b throughout.
func pairedTest(a, b []float64) (difference estimate, p float64) {
	d := make([]float64, len(a))
	for i := range d {
		d[i] = a[i] - b[i]
	}
	difference = estimateOf(d)
	return difference, studentTails(difference.mean/difference.stderr, float64(len(d)-1))
}

// studentTails returns P(|T| > |t|) for Student's distribution with df degrees of freedom.
func studentTails(t, df float64) float64 {
	if math.IsNaN(t) {
		return t
	}
	return incompleteBeta(df/2, 0.5, df/(df+t*t))
}

// incompleteBeta returns the regularised incomplete beta function, by its hypergeometric series
//
//	I_x(a, b) = x^a (1-x)^b / (a B(a, b)) · Σ_n (a+b)_n / (a+1)_n · x^n.
//
// The terms are positive, so a tiny tail keeps its relative precision. Beyond the distribution's
// bulk they would shrink slowly, and the symmetry I_x(a, b) = 1 - I_{1-x}(b, a) takes over.
func incompleteBeta(a, b, x float64) float64 {
	if x > (a+1)/(a+b+2) {
		return 1 - betaSeries(b, a, 1-x)
	}
	return betaSeries(a, b, x)
}

func betaSeries(a, b, x float64) float64 {
	sum := 0.0
	for n, term := 0.0, 1.0; term > sum*1e-17; n++ {
		sum += term
		term *= (a + b + n) / (a + 1 + n) * x
	}
	lnGamma := func(v float64) float64 { g, _ := math.Lgamma(v); return g }
	return sum / a * math.Exp(a*math.Log(x)+b*math.Log1p(-x)+lnGamma(a+b)-lnGamma(a)-lnGamma(b))
}
