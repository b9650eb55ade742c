package strategy

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/lbfgsb"
	"github.com/bopro-go/bopro/linalg"
)

// A trend looks under the ripples of a rugged function. It draws points from a normal cloud, fits
// a quadratic to their values, and moves the cloud to that quadratic's minimum. Ripples average
// out over thousands of points, which is more than any one expert holds.
type trend struct {
	h      *history
	free   []int     // the axes that the cloud spans
	centre []float64 // nil before the first draw
	width  float64   // the cloud's standard deviation

	members []int   // results drawn from the cloud, oldest first
	fitted  int     // members at the last fit
	landing int     // points still to be drawn close to the centre, for a scout to start from
	doubt   float64 // roughly, how far off the centre may be
}

const (
	widestCloud    = 0.25
	narrowestCloud = 0.01
	trendMemory    = 4096 // members
	maxTrendAxes   = 100
	maxCrossedAxes = 16 // beyond this the quadratic has no products of two axes
)

func newTrend(h *history) trend {
	t := trend{h: h}
	for i, a := range h.axes {
		if a.Kind != Unordered && !a.Conditional {
			t.free = append(t.free, i)
		}
	}
	return t
}

func (t *trend) usable() bool { return len(t.free) > 1 && len(t.free) <= maxTrendAxes }

// draw writes a point to x, and reports whether it is one of a landing rather than of the cloud.
func (t *trend) draw(x []float64, rng *rand.Rand) (landing bool) {
	best := t.h.results[t.h.best].X
	switch {
	case t.centre == nil:
		t.centre, t.width = slices.Clone(best), widestCloud
	case t.width < narrowestCloud: // nothing rugged here, so begin again anywhere
		t.members, t.fitted, t.width = t.members[:0], 0, widestCloud
		for _, i := range t.free {
			t.centre[i] = rng.Float64()
		}
	case len(t.members) >= t.fitted+max(4*len(t.free)+4, t.fitted/6):
		t.fit()
	}
	width := t.width
	if landing = t.landing > 0; landing {
		t.landing--
		width = t.doubt * float64(t.landing) / float64(len(t.free)) / 2
	}
	copy(x, best)
	for _, i := range t.free {
		x[i] = math.Abs(math.Remainder(t.centre[i]+width*rng.NormFloat64(), 2)) // mirrored at the faces
	}
	t.h.Domain.Snap(x)
	return landing
}

// terms writes the quadratic's terms at the offsets u: 1, each u, each square, and if there is
// room each product of two.
func terms(dst, u []float64) {
	dst[0] = 1
	rest := dst[1+2*len(u):]
	for i, v := range u {
		dst[1+i], dst[1+len(u)+i] = v, v*v
		for j := 0; j < i && len(rest) > 0; j++ {
			rest[0], rest = v*u[j], rest[1:]
		}
	}
}

// fit moves the cloud, and sets its width so that the quadratic explains about half of the
// variance: ripples would drown a narrower one, and a wider one sees more than one bowl.
func (t *trend) fit() {
	t.members = slices.Delete(t.members, 0, max(0, len(t.members)-trendMemory))
	t.fitted = len(t.members)
	coefficients, unexplained := t.regress()
	if coefficients == nil {
		return
	}
	n := len(t.free)
	u, low, high := make([]float64, n), make([]float64, n), make([]float64, n)
	for k, i := range t.free {
		low[k], high[k] = max(-t.centre[i]/t.width, -1), min((1-t.centre[i])/t.width, 1)
	}
	new(lbfgsb.Minimizer).Minimize(func(u, gradient []float64) (value float64) {
		crossed := coefficients[1+2*n:]
		for i, v := range u {
			slope, curve := coefficients[1+i], coefficients[1+n+i]
			value, gradient[i] = value+v*(slope+curve*v), slope+2*curve*v
			for j := 0; j < i && len(crossed) > 0; j, crossed = j+1, crossed[1:] {
				value += crossed[0] * v * u[j]
				gradient[i], gradient[j] = gradient[i]+crossed[0]*u[j], gradient[j]+crossed[0]*v
			}
		}
		return value
	}, u, low, high, lbfgsb.Options{MaxEvaluations: 60})
	for k, i := range t.free {
		t.centre[i] += u[k] * t.width
	}
	t.landing, t.doubt = n+1, t.width*math.Sqrt(float64(n)/float64(t.fitted))
	switch settled := dataset.SquaredDistance(u, make([]float64, n)) < 0.1*float64(n); {
	case unexplained < 0.15 && settled:
		t.width *= 0.6
		t.members = slices.Delete(t.members, 0, len(t.members)*2/3)
		t.fitted = len(t.members)
	case unexplained > 0.7:
		t.width = min(t.width*1.2, widestCloud)
	}
}

// regress fits the quadratic by ridge regression, in units of the cloud. It also returns the share
// of the variance that is left.
func (t *trend) regress() (coefficients []float64, unexplained float64) {
	n := len(t.free)
	size := 1 + 2*n
	if full := size + n*(n-1)/2; n <= maxCrossedAxes && len(t.members) > 2*full {
		size = full
	}
	var values []float64
	for _, i := range t.members {
		values = append(values, t.h.results[i].Value)
	}
	w := measure(values, slices.Min(values)).warp(8)
	normal, moments, row, u := make([]float64, size*size), make([]float64, size), make([]float64, size), make([]float64, n)
	for at, i := range t.members {
		for k, axis := range t.free {
			u[k] = (t.h.results[i].X[axis] - t.centre[axis]) / t.width
		}
		terms(row, u)
		values[at] = w.apply(values[at])
		for j, a := range row {
			moments[j] += a * values[at]
			sums := normal[j*size+j : (j+1)*size]
			for k, b := range row[j:] {
				sums[k] += a * b
			}
		}
	}
	for j := 1; j < size; j++ {
		normal[j*size+j] += 1
	}
	var factor linalg.Cholesky
	if factor.Factorize(normal, size) != nil {
		return nil, 0
	}
	coefficients = make([]float64, size)
	factor.Solve(coefficients, moments, 1)
	_, stddev := dataset.Moments(values)
	left := dataset.SquaredDistance(values, make([]float64, len(values)))
	for j, c := range coefficients {
		left -= c * moments[j]
	}
	return coefficients, left / float64(max(len(values)-size, 1)) / (stddev * stddev)
}
