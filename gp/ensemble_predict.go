package gp

import (
	"github.com/bopro-go/bopro/internal/numeric/dataset"
)

// A mixture gathers the moments of equally likely distributions.
type mixture struct{ count, mean, squares float64 }

func (x *mixture) add(mean, variance float64) {
	x.count++
	gap := mean - x.mean
	x.mean += gap / x.count
	x.squares += variance + gap*(mean-x.mean)
}

func (x *mixture) variance() float64 { return x.squares / x.count }

func (e *Ensemble) checkPoints(x []float64, n int) {
	if e.Len() == 0 {
		panic("gp: the ensemble has no data")
	}
	checkPoints(&e.members[0].process, x, n)
}

// Predict is as for a [Model].
func (e *Ensemble) Predict(mean, variance, x []float64) {
	e.checkPoints(x, len(mean))
	checkVariances(mean, variance)
	const block = 48 // a multiple of every vector path's width
	dim := e.members[0].process.Dim()
	for at := 0; at < len(mean); at += block {
		var mixed [block]mixture
		var spare [block]float64
		means, variances := mean[at:min(at+block, len(mean))], []float64(nil)
		if variance != nil {
			variances = spare[:len(means)]
		}
		for _, m := range e.members {
			m.process.Predict(means, variances, x[at*dim:][:len(means)*dim])
			for i, own := range means {
				mixed[i].add(own, spare[i])
			}
		}
		for i := range means {
			if means[i] = mixed[i].mean; variance != nil {
				variance[at+i] = mixed[i].variance()
			}
		}
	}
	dataset.PassNaN(mean, variance, x)
}

// PredictGradient is as for a [Model].
func (e *Ensemble) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	e.checkPoints(x, 1)
	if !beginGradient(&e.members[0].process, dMean, dVariance, x) {
		return dMean[0], dMean[0]
	}
	var mixed mixture
	own := make([]float64, 2*len(x))
	byMean, byVariance, share := own[:len(x)], own[len(x):], 1/float64(len(e.members))
	for _, m := range e.members {
		mean, variance := m.process.PredictGradient(byMean, byVariance, x)
		gap := mean - mixed.mean
		mixed.add(mean, variance)
		// This is the derivative of the mixture's update.
		for d, slope := range byMean {
			change := slope - dMean[d]
			dMean[d] += change / mixed.count
			dVariance[d] += share * (byVariance[d] + 2*gap*change*(1-1/mixed.count))
		}
	}
	return mixed.mean, mixed.variance()
}

// Fitted is as for a [Model].
func (e *Ensemble) Fitted(mean []float64) {
	e.checkPoints(nil, 0)
	e.checkPoints(e.members[0].process.Data().X, len(mean))
	clear(mean)
	for _, m := range e.members {
		for i := range mean {
			mean[i] += m.process.Fitted(i) / float64(len(e.members))
		}
	}
}

// LeaveOneOut is as for a [Model].
func (e *Ensemble) LeaveOneOut(mean, variance []float64) {
	e.checkPoints(nil, 0)
	x, mixed := e.members[0].process.Data().X, make([]mixture, e.Len())
	e.checkPoints(x, len(mean))
	e.checkPoints(x, len(variance))
	for _, m := range e.members {
		m.process.LeaveOneOut(mean, variance)
		for i := range mixed {
			mixed[i].add(mean[i], variance[i])
		}
	}
	for i := range mixed {
		mean[i], variance[i] = mixed[i].mean, mixed[i].variance()
	}
}
