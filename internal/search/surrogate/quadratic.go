package surrogate

import (
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
	"github.com/bopro-go/bopro/linalg"
)

// A Quadratic is a response surface: a model that is cheap for thousands of results, and sees only
// their broad shape.
type Quadratic struct {
	Unexplained  float64 // the share of the variance that it leaves
	coefficients []float64
}

// maxCrossedAxes is the most inputs of a quadratic that has products of two.
const maxCrossedAxes = 16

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

// FitQuadratic fits the values, in order of arrival, at points x of about unit spread, by ridge
// regression. It returns nil if it cannot.
func FitQuadratic(x, values []float64) *Quadratic {
	n := len(x) / len(values)
	size := 1 + 2*n
	if full := size + n*(n-1)/2; n <= maxCrossedAxes && len(values) > 2*full {
		size = full
	}
	w, warped := compress(values), make([]float64, len(values))
	normal, moments, row := make([]float64, size*size), make([]float64, size), make([]float64, size)
	for at, y := range values {
		terms(row, x[at*n:][:n])
		warped[at] = w.Apply(y)
		for j, a := range row {
			moments[j] += a * warped[at]
			sums := normal[j*size+j : (j+1)*size]
			for k, b := range row[j:] {
				sums[k] += a * b
			}
		}
	}
	for j := 1; j < size; j++ {
		normal[j*size+j]++
	}
	var factor linalg.Cholesky
	if factor.Factorize(normal, size) != nil {
		return nil
	}
	q := &Quadratic{coefficients: make([]float64, size)}
	factor.Solve(q.coefficients, moments, 1)
	_, stddev := floats.Moments(warped)
	left := floats.SquaredDistance(warped, make([]float64, len(warped)))
	for j, c := range q.coefficients {
		left -= c * moments[j]
	}
	q.Unexplained = left / float64(max(len(warped)-size, 1)) / (stddev * stddev)
	return q
}

// Minimum returns the lowest point of a box that descent from the origin reaches.
func (q *Quadratic) Minimum(low, high []float64) []float64 {
	n := len(low)
	u := make([]float64, n)
	new(lbfgsb.Minimizer).Minimize(func(u, gradient []float64) (value float64) {
		crossed := q.coefficients[1+2*n:]
		for i, v := range u {
			slope, curve := q.coefficients[1+i], q.coefficients[1+n+i]
			value, gradient[i] = value+v*(slope+curve*v), slope+2*curve*v
			for j := 0; j < i && len(crossed) > 0; j, crossed = j+1, crossed[1:] {
				value += crossed[0] * v * u[j]
				gradient[i], gradient[j] = gradient[i]+crossed[0]*u[j], gradient[j]+crossed[0]*v
			}
		}
		return value
	}, u, low, high, lbfgsb.Options{MaxEvaluations: 60})
	return u
}
