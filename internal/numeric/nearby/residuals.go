// Package nearby calibrates a predictive variance by place. A process assumes the same noise and
// roughness everywhere, and its left-out residuals show where that is wrong.
//
// The residuals round a point are averaged with Shepard's inverse-distance weights, at several powers, from
// nearly global to nearly the closest one alone. Each average gives an estimate of the variance. The
// calibrated variance is a weighted sum of the estimates, and held-out values choose the weights.
package nearby

import (
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// Estimates are those of a fresh reading's variance. The first is the model's own. The next four are
// that times the mean squared standardised residual nearby, at the powers 1, 2, 4 and 8. The last is the
// mean square of the closest values about the prediction.
type Estimates [6]float64

// A Site sums up the readings at one point.
type Site struct {
	Count    float64 // of readings; 0 for an outlier
	Mean     float64 // of their values
	Scatter  float64 // the sum of their squares about that mean
	Surprise float64 // the sum of their squared standardised left-out residuals
	Known    float64 // the mean of their known noise variances
}

// Residuals holds sites. Points are in a metric where a squared distance, times Unit, is a variance.
type Residuals struct {
	Unit float64

	dim    int
	points []float64 // packed, with one more coordinate, which is zero
	centre float64   // is taken from the values, so that their squares keep precision

	// The sums over each site's readings.
	counts, surprises, values, squares, known []float64
}

// Clone returns a copy.
func (r Residuals) Clone() Residuals {
	for _, list := range []*[]float64{&r.points, &r.counts, &r.surprises, &r.values, &r.squares, &r.known} {
		*list = slices.Clone(*list)
	}
	return r
}

// Reserve makes room for so many more sites, of dim coordinates.
func (r *Residuals) Reserve(sites, dim int) {
	r.points = slices.Grow(r.points, simd.Padded(sites)*(dim+1))
	for _, list := range []*[]float64{&r.counts, &r.surprises, &r.values, &r.squares, &r.known} {
		*list = slices.Grow(*list, sites)
	}
}

// maxSurprise keeps the sums finite.
const maxSurprise = 1e50

// Add takes one more site.
func (r *Residuals) Add(point []float64, s Site) {
	n, width := len(r.counts), simd.Width()
	if n == 0 {
		r.dim, r.centre = len(point), s.Mean
	}
	if n%width == 0 {
		r.points = append(r.points, make([]float64, (r.dim+1)*width)...)
	}
	for d, v := range point {
		r.points[(n/width*(r.dim+1)+d)*width+n%width] = v
	}
	v := s.Mean - r.centre
	r.counts, r.surprises, r.known = append(r.counts, s.Count), append(r.surprises, min(s.Surprise, maxSurprise)), append(r.known, s.Count*s.Known)
	r.values, r.squares = append(r.values, s.Count*v), append(r.squares, s.Count*v*v+s.Scatter)
}

type workspace struct{ query, distances, weights, sums []float64 }

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Estimate writes the estimates at each point, given the model's mean there and its variance of a
// reading without known noise. The known noise nearby is added to that variance.
func (r *Residuals) Estimate(dst []Estimates, points, mean, variance []float64) {
	r.estimate(dst, points, mean, variance, false)
}

// EstimateOwn is Estimate at the sites themselves, in order, each without its own readings.
func (r *Residuals) EstimateOwn(dst []Estimates, points, mean, variance []float64) {
	r.estimate(dst, points, mean, variance, true)
}

func (r *Residuals) estimate(dst []Estimates, points, mean, variance []float64, own bool) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	n, width := len(r.counts), simd.Width()
	for at := 0; at < len(dst); at += width {
		lanes := min(width, len(dst)-at)
		r.weigh(w, points[at*r.dim:], variance[at:][:lanes])
		for lane := 0; own && lane < lanes; lane++ {
			w.weights[(at+lane)*width+lane] = 0
		}
		// Rows of sums: the counts and the surprises at each power, and then the known noise, the values and their squares.
		w.sums = panel.Zeros(w.sums, 11*width)
		for power := range 4 {
			if power > 0 {
				simd.Multiply(n, w.weights, w.weights)
			}
			simd.Combine(r.counts, w.weights, w.sums[2*power*width:])
			simd.Combine(r.surprises, w.weights, w.sums[(2*power+1)*width:])
			if power == 2 {
				simd.Combine(r.known, w.weights, w.sums[8*width:])
			}
		}
		simd.Combine(r.values, w.weights, w.sums[9*width:])
		simd.Combine(r.squares, w.weights, w.sums[10*width:])
		for lane := range lanes {
			dst[at+lane] = finish(w.sums[lane:], mean[at+lane]-r.centre, variance[at+lane])
		}
	}
}

// weigh sets the weights of up to a panel of points to 1/(squared distance + 4·variance). The variance
// keeps sites that differ by less than two standard deviations at about the same weight.
func (r *Residuals) weigh(w *workspace, points, variance []float64) {
	n, width := len(r.counts), simd.Width()
	w.query = panel.Zeros(w.query, (r.dim+1)*width)
	for lane := range width {
		w.query[r.dim*width+lane] = 1
	}
	for lane, v := range variance {
		for d, coordinate := range points[lane*r.dim:][:r.dim] {
			w.query[d*width+lane] = coordinate
		}
		w.query[r.dim*width+lane] = math.Sqrt(min(max(4*v/r.Unit, 1e-16), 1e16))
	}
	w.distances, w.weights = panel.Resize(w.distances, simd.Padded(n)*width), panel.Resize(w.weights, n*width)
	simd.Distances(simd.Panels(n), r.dim+1, r.points, w.query, w.distances)
	w.weights[0] = 1
	for filled := 1; filled < len(w.weights); {
		filled += copy(w.weights[filled:], w.weights[:filled])
	}
	simd.Divide(n, w.weights, w.distances)
}

// finish turns one lane of the sums into estimates.
func finish(sums []float64, mean, variance float64) Estimates {
	row := func(i int) float64 { return sums[i*simd.Width()] }
	if !(row(6) > 0) { // no other site counts
		return Estimates{variance, variance, variance, variance, variance, variance}
	}
	variance += row(8) / row(4)
	e := Estimates{0: variance, 5: max((row(10)-2*mean*row(9))/row(6)+mean*mean, 0)}
	for power := range 4 {
		e[1+power] = variance * (row(2*power+1) / row(2*power))
	}
	return e
}
