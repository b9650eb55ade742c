// Package paired estimates how much lower one series of readings lies than another, from a few pairs of them.
//
// A pair is read at about one time, so a drift moves both readings alike and leaves their difference alone. The
// differences are taken to be normal, but for outliers, which have a Cauchy distribution several times as wide.
// With a flat prior on their centre and on the logarithm of their scale, and no outliers, that gives Student's distribution.
package paired

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// tail is the posterior probability beyond each end of an interval. It is half of 2.5%, since an ordinary reading is
// now and then taken for an outlier, and a comparison may stop on a lucky run. Under normal noise 5% of intervals then miss.
const tail = 0.0125

// A Shift is the posterior of the typical difference.
type Shift struct {
	Low, Median, High float64 // a 95% interval and its middle
	Positive          float64 // the probability that it is above zero
}

// Estimate returns the shift from the readings a down to the readings b, of which there are as many, and at least one.
// An accident is expected to raise a reading. One pair gives an infinite interval.
func Estimate(a, b []float64) Shift {
	differences := make([]float64, len(a))
	for i := range a {
		differences[i] = a[i] - b[i]
	}
	centre := median(differences)
	_, stddev := floats.Moments(differences)
	switch {
	case len(a) == 1:
		return Shift{math.Inf(-1), centre, math.Inf(1), 0.5}
	case !(stddev > 1e-12*math.Abs(centre)): // they agree but for rounding
		return Shift{centre, centre, centre, 0.5 + 0.5*sign(centre)}
	}
	for i, d := range differences {
		differences[i] = (d - centre) / stddev
	}
	at, below := distribution(differences, outlierChances(a, b))
	quantile := func(p float64) float64 { return centre + stddev*interpolate(below, at, p) }
	return Shift{quantile(tail), quantile(0.5), quantile(1 - tail), 1 - interpolate(at, below, -centre/stddev)}
}

// outlierChances returns each pair's prior chance to be an outlier. It is high if one of its readings stands above the others
// of its series. That does not depend on the shift.
func outlierChances(a, b []float64) []float64 {
	const least, most, edge = 0.02, 0.8, 3.2 // the last is in standard deviations
	heights, sizes := make([]float64, len(a)), []float64(nil)
	for _, series := range [][]float64{a, b} {
		middle := median(series)
		for i, y := range series {
			heights[i], sizes = max(heights[i], y-middle), append(sizes, math.Abs(y-middle))
		}
	}
	stddev := max(1.7*median(sizes), math.SmallestNonzeroFloat64)
	for i, height := range heights {
		heights[i] = least + (most-least)/(1+math.Exp(2*(edge-height/stddev)))
	}
	return heights
}

// distribution returns the posterior probability that the centre of some standardised differences is below each of some places.
func distribution(differences, outlierChances []float64) (at, below []float64) {
	const (
		places, finest, reach = 121, 0.03, 1e3 // they crowd round zero
		scales, least, ratio  = 24, 0.03, 1.5
		outlierWidth          = 6
	)
	logs := make([]float64, 0, places*scales)
	for k := range places {
		u := math.Asinh(reach/finest) * (2*float64(k)/(places-1) - 1)
		at = append(at, finest*math.Sinh(u))
		for j, scale := 0, least; j < scales; j, scale = j+1, scale*ratio {
			product, total := math.Cosh(u), 0.0
			for i, d := range differences {
				z, chance := (d-at[k])/scale, outlierChances[i]
				normal, cauchy := math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), outlierWidth/(math.Pi*(outlierWidth*outlierWidth+z*z))
				if product *= ((1-chance)*normal + chance*cauchy) / scale; product < 1e-200 || product > 1e200 {
					product, total = 1, total+math.Log(product)
				}
			}
			logs = append(logs, total+math.Log(product))
		}
	}
	top, sum := slices.Max(logs), 0.0
	for row := range slices.Chunk(logs, scales) {
		mass := 0.0
		for _, v := range row {
			mass += math.Exp(v - top)
		}
		below, sum = append(below, sum+mass/2), sum+mass
	}
	for k := range below {
		below[k] /= sum
	}
	return at, below
}

// interpolate returns the y at x, along the line through points whose xs rise. Beyond its ends it is level.
func interpolate(xs, ys []float64, x float64) float64 {
	switch k, _ := slices.BinarySearch(xs, x); k {
	case 0:
		return ys[0]
	case len(xs):
		return ys[k-1]
	default:
		return ys[k-1] + (ys[k]-ys[k-1])*(x-xs[k-1])/(xs[k]-xs[k-1])
	}
}

func median(values []float64) float64 {
	return floats.Quantile(slices.Sorted(slices.Values(values)), 0.5)
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
