package main

import (
	"math"
	"testing"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*math.Abs(want) }

// The expected values are from scipy.stats: ttest_rel, sem and t.sf.
func TestPairedTestAgreesWithSciPy(t *testing.T) {
	for _, c := range []struct {
		a, b      []float64
		t, p, sem float64
	}{
		{[]float64{1.2, 2.3, 3.1, 4.8, 5}, []float64{1, 2.9, 3.9, 5.1, 6.2}, -2.2901101101359216, 0.08384691010688111, 0.7275987905432498},
		{[]float64{1, 2}, []float64{2, 5}, -2, 0.2951672353008664, 0.5},
		{[]float64{10, 11, 12.5, 9, 10.2, 11.1}, []float64{1, 2.2, 3.1, 0.3, 1.1, 2.4}, 80.0512335944924, 5.764184412738547e-09, 0.48625553410161265},
		{[]float64{1, 2, 3}, []float64{1.5, 1, 3.501}, -0.0006664444074937157, 0.9995287526925032, 0.5773502691896258},
	} {
		d, p := pairedTest(c.a, c.b)
		if sem := estimateOf(c.a).stderr; !near(d.mean/d.stderr, c.t) || !near(p, c.p) || !near(sem, c.sem) {
			t.Errorf("t = %v, p = %v, standard error %v; want %+v", d.mean/d.stderr, p, sem, c)
		}
	}
	for _, c := range [][3]float64{
		{0.01, 234, 0.9920298076261618}, {1.7, 234, 0.09045964511232725}, {12, 234, 3.5909263184541756e-26},
		{2, 10000, 0.045527260661435455}, {50, 3, 1.761715204127195e-05}, {0, 5, 1}, {math.Inf(1), 5, 0},
	} {
		if got := studentTails(c[0], c[1]); !near(got, c[2]) {
			t.Errorf("t = %v with %v degrees of freedom: p = %v, want %v", c[0], c[1], got, c[2])
		}
	}
}

func TestPairedTestWithoutEvidence(t *testing.T) {
	for _, c := range [][2][]float64{{{1}, {2}}, {{1, 2}, {1, 2}}} {
		if _, p := pairedTest(c[0], c[1]); pValue(p).Text != missing {
			t.Errorf("%v: p = %v, want none", c, p)
		}
	}
}

func TestMedian(t *testing.T) {
	if odd, even := median([]float64{9, 1, 2}), median([]float64{9, 1, 2, 4}); odd != 2 || even != 3 {
		t.Errorf("medians %v and %v, want 2 and 3", odd, even)
	}
}
