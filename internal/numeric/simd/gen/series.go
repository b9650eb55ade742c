package main

import "math"

// Products are rounded by float64() wherever a sum follows, so that the output is the same on
// processors that would fuse them.

// exp2Series returns the coefficients of a polynomial of degree 11 that is within 4e-16 of 2^x for
// |x| <= ½, and exact at 0. It is Taylor's of degree 12, whose last term is traded for lower ones
// by the Chebyshev polynomial T₁₂(2x), less its constant.
func exp2Series() []float64 {
	series := []float64{1}
	for k := 1; k <= 12; k++ {
		series = append(series, float64(series[k-1]*math.Ln2)/float64(k))
	}
	for i, c := range []float64{-72, 840, -3584, 6912, -6144} {
		k := 2*i + 2
		series[k] -= float64(series[12] * math.Ldexp(c/2048, k-12))
	}
	return series[:12]
}

// logSeries returns the coefficients of a polynomial of degree 6 in z = f² that, times f, is within
// 5e-16 of 2·atanh(f) in relative terms for |f| <= 3 - √8. It is Taylor's of degree 9, whose last
// three terms are traded for lower ones by Chebyshev polynomials on z's range.
func logSeries() []float64 {
	const end = (3 - 2*math.Sqrt2) * (3 - 2*math.Sqrt2)
	var series []float64
	for k := range 10 {
		series = append(series, 2/float64(2*k+1))
	}
	for n := 9; n > 6; n-- {
		// The coefficients of Tₙ(2z/end - 1), scaled to cancel the last term, from the top down.
		for k, c := n, series[n]; k > 0; k-- {
			c = float64(c * (-end * float64(k*(2*k-1)) / float64(2*(n+k-1)*(n-k+1))))
			series[k-1] -= c
		}
	}
	return series[:7]
}
