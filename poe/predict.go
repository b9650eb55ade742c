package poe

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

// blockSize is how many points an expert answers while its factor is in cache.
const blockSize = 240

type workspace struct {
	product, part  Product
	questions      []question
	index          []int
	x              []float64
	mean, variance [blockSize]float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Predict writes the mean and variance of the function, without observation noise, at each of the
// points x; both are NaN at a point that has a NaN. Working memory does not depend on their number.
// It panics if the model has no data or the lengths disagree.
func (m *Model) Predict(mean, variance, x []float64) {
	if len(m.experts) == 0 {
		panic("poe: the model has no data")
	}
	if len(variance) != len(mean) || len(x) != len(mean)*m.dim {
		panic(fmt.Sprintf("poe: %d means, %d variances and %d coordinates are not points of %d inputs", len(mean), len(variance), len(x), m.dim))
	}
	blocks := (len(mean) + blockSize - 1) / blockSize
	if workers := m.fitted.workers(blocks, m.cost(len(mean))); workers > 1 {
		parallel.Each(workers, blocks, func(block int) { m.predictBlock(mean, variance, x, block) })
		return
	}
	for block := range blocks { // without the closure, which would allocate
		m.predictBlock(mean, variance, x, block)
	}
}

// cost estimates the operations that n predictions take.
func (m *Model) cost(n int) float64 {
	size := float64(m.experts[0].Len())
	return float64(n) * float64(m.asked()) * size * (size + 60)
}

func (m *Model) predictBlock(mean, variance, x []float64, block int) {
	from, to := block*blockSize, min((block+1)*blockSize, len(mean))
	m.combine(mean[from:to], variance[from:to], x[from*m.dim:to*m.dim], nil)
	dataset.PassNaN(mean[from:to], variance[from:to], x[from*m.dim:to*m.dim])
}

// combine multiplies the experts at up to blockSize points. If known is an expert, mean and
// variance already hold its answers.
func (m *Model) combine(mean, variance, x []float64, known *expert) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	p := &w.product
	p.Weights, p.Calibrate, p.Unit = m.fitted.Weights, m.fitted.Calibration == calibrate.Information, m.unit
	p.Reset(len(mean))
	if m.asked() < len(m.experts) {
		m.addNearest(w, mean, variance, x, known)
	} else {
		for _, e := range m.experts {
			mu, v := mean, variance
			if e != known {
				mu, v = w.mean[:len(mean)], w.variance[:len(mean)]
				e.Predict(mu, v, x)
			}
			p.Add(mu, v, e.hyper.Variance, e.hyper.Noise)
		}
	}
	p.Result(mean, variance)
	for i := range variance {
		variance[i] *= m.scale
	}
}

// calibrate sets the scale from what the product predicts at points that their own expert has
// left out. To bound the cost it takes about 2,000 points, from up to 80 experts.
func (m *Model) calibrate(ctx context.Context) error {
	count := min(len(m.experts), 80)
	residuals, variances := make([][]float64, count), make([][]float64, count)
	share := min(blockSize, 2000/count)
	parallel.Each(m.fitted.workers(count, m.cost(count*share)), count, func(job int) {
		if ctx.Err() != nil {
			return
		}
		e := m.experts[job*len(m.experts)/count]
		n := len(e.y)
		mean, variance := make([]float64, n), make([]float64, n)
		e.LeaveOneOut(mean, variance)
		index := make([]int, min(n, share))
		for i := range index {
			index[i] = i * n / len(index)
		}
		mean, variance = dataset.Gather(nil, mean, 1, index), dataset.Gather(nil, variance, 1, index)
		m.combine(mean, variance, dataset.Gather(nil, e.x, m.dim, index), e)
		for i, at := range index {
			mean[i] -= e.y[at]
			variance[i] += m.noise
		}
		residuals[job], variances[job] = mean, variance
	})
	m.scale = calibrate.Scale(slices.Concat(residuals...), slices.Concat(variances...))
	// The left-out points helped to fit the hyperparameters, which flatters their residuals by
	// about Akaike's final prediction error.
	n := float64(m.experts[0].Len())
	fitted := min(float64(m.dim+3), n/3)
	m.scale *= (n + fitted) / (n - fitted)
	return ctx.Err()
}
