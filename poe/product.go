package poe

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// A Weighting says how much each expert counts at a point. Weights come from the uncalibrated
// variance, and are normalised to sum to 1.
type Weighting int

// The weightings.
const (
	Entropy  Weighting = iota // ½ ln(prior variance / posterior variance); uniform where all are zero
	Variance                  // exp(-8 · posterior variance / Product.Unit)
	Uniform
)

// A Product combines experts' predictions at a block of points: its precision is the weighted
// sum of theirs, and its mean the average of theirs by weighted precision. Call Reset, then Add
// for each expert, then Result. Model does this for its own experts.
type Product struct {
	Weights   Weighting
	Calibrate bool    // apply calibrate.Ratio to each expert's variance
	Unit      float64 // the variance of the data, for Variance weights; 0 means 1

	n                        int
	total, precision, moment []float64
	scratch                  []float64
}

// chunkRows is how many panel rows go through all the steps while they are in cache.
const chunkRows = 32

// Reset starts a product over n points.
func (p *Product) Reset(n int) {
	size := simd.Padded(n)
	p.n, p.total, p.precision, p.moment = n, panel.Zeros(p.total, size), panel.Zeros(p.precision, size), panel.Zeros(p.moment, size)
	p.scratch = panel.Resize(p.scratch, 4*chunkRows*simd.Width())
}

func (p *Product) checkLengths(mean, variance []float64) {
	if len(mean) != p.n || len(variance) != p.n {
		panic(fmt.Sprintf("poe: %d means and %d variances for %d points", len(mean), len(variance), p.n))
	}
}

// Add takes one expert's posterior means and positive latent variances, with the variance of its
// prior and of its noise.
func (p *Product) Add(mean, variance []float64, prior, noise float64) {
	p.checkLengths(mean, variance)
	size := chunkRows * simd.Width()
	weights, logRatios := p.scratch[:size], p.scratch[size:2*size]
	for at := 0; at < p.n; at += size {
		m, v := mean[at:], variance[at:]
		rows := min(chunkRows, simd.Panels(len(m)))
		if len(m) < size {
			m, v = padded(p.scratch[2*size:3*size], m), padded(p.scratch[3*size:], v)
		}
		switch p.Weights {
		case Entropy:
			simd.Log(rows, -0.5, 0, prior, weights, v)
		case Variance:
			simd.Exp(rows, -8/cmp.Or(p.Unit, 1), weights, v)
		default:
			clear(weights) // Pool raises them all alike
		}
		if p.Calibrate {
			simd.Log(rows, calibrate.Exponent*math.Log2E, 1, max(noise, 1e-100*prior), logRatios, v)
			simd.PoolScaled(rows, weights, m, v, logRatios, p.total[at:], p.precision[at:], p.moment[at:])
		} else {
			simd.Pool(rows, weights, m, v, p.total[at:], p.precision[at:], p.moment[at:])
		}
	}
}

// padded copies src to dst, and fills the last panel row with ones.
func padded(dst, src []float64) []float64 {
	for i := copy(dst, src); i < simd.Padded(len(src)); i++ {
		dst[i] = 1
	}
	return dst
}

// Result writes the product of the experts added since Reset.
func (p *Product) Result(mean, variance []float64) {
	p.checkLengths(mean, variance)
	p.quotient(mean, p.moment)
	p.quotient(variance, p.total)
}

// quotient sets dst to sums over the precisions.
func (p *Product) quotient(dst, sums []float64) {
	copy(dst, sums)
	rows := p.n / simd.Width()
	simd.Divide(rows, dst, p.precision)
	for i := rows * simd.Width(); i < p.n; i++ {
		dst[i] /= p.precision[i]
	}
}
