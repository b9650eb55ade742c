package poe

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/outlier"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

type workspace struct {
	product, one   Product
	questions      []question
	index          []int
	x              []float64
	mean, variance [blockSize]float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (s *separate) predict(mean, variance, x []float64, reading bool) {
	blocks := (len(mean) + blockSize - 1) / blockSize
	if workers := s.options.workers(blocks, s.cost(len(mean))); workers > 1 {
		parallel.Each(workers, blocks, func(block int) { s.predictBlock(mean, variance, x, block, reading) })
		return
	}
	for block := range blocks { // without the closure, which would allocate
		s.predictBlock(mean, variance, x, block, reading)
	}
}

// cost estimates the operations that n predictions take.
func (s *separate) cost(n int) float64 {
	size := float64(s.parts[0].model.Len())
	return float64(n) * float64(s.asked()) * size * (size + 60)
}

func (s *separate) predictBlock(mean, variance, x []float64, block int, reading bool) {
	from, to := block*blockSize, min((block+1)*blockSize, len(mean))
	s.combine(mean[from:to], variance[from:to], x[from*s.dim:to*s.dim], nil)
	var point []float64
	for i := from; reading && i < to; i++ { // the noise of a place is that of its nearest expert
		point = s.axes.append(point[:0], x[i*s.dim:][:s.dim])
		p := s.nearest(point)
		variance[i] += s.scale*p.own + p.known
	}
}

// combine multiplies the experts at up to blockSize points. If known is an expert, mean and
// variance already hold its answers.
func (s *separate) combine(mean, variance, x []float64, known *part) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	p := &w.product
	p.Weights, p.Calibrate, p.Unit = s.options.Weights, s.options.Calibration == calibrate.Information, s.unit
	p.Reset(len(mean))
	if s.asked() < len(s.parts) {
		s.addNearest(w, mean, variance, x, known)
	} else {
		for _, e := range s.parts {
			mu, v := mean, variance
			if e != known {
				mu, v = w.mean[:len(mean)], w.variance[:len(mean)]
				e.model.Predict(mu, v, x)
			}
			p.Add(mu, v, e.prior, e.own)
		}
	}
	p.Result(mean, variance)
	for i := range variance {
		variance[i] *= s.scale
	}
}

// calibrate sets the scale from what the product predicts at points that their own expert has
// left out. To bound the cost it takes about 2,000 points, from up to 80 experts.
func (s *separate) calibrate(ctx context.Context) {
	count := min(len(s.parts), 80)
	residuals, variances := make([][]float64, count), make([][]float64, count)
	share := min(blockSize, 2000/count)
	parallel.Each(s.options.workers(count, s.cost(count*share)), count, func(job int) {
		if ctx.Err() != nil {
			return
		}
		e := s.parts[job*len(s.parts)/count]
		t, n := e.table(), e.model.Len()
		mean, variance := make([]float64, n), make([]float64, n)
		e.model.LeaveOneOut(mean, variance)
		index := make([]int, min(n, share))
		for i := range index {
			index[i] = i * n / len(index)
		}
		mean, variance = dataset.Gather(nil, mean, 1, index), dataset.Gather(nil, variance, 1, index)
		s.combine(mean, variance, dataset.Gather(nil, t.x, s.dim, index), e)
		for i, at := range index {
			mean[i] -= t.y[at]
			if variance[i] += s.meanNoise; len(t.known) > 0 {
				variance[i] += t.known[at]
			}
		}
		residuals[job], variances[job] = mean, variance
	})
	all, expected := slices.Concat(residuals...), slices.Concat(variances...)
	for i, r := range all {
		if s.options.Expert.Robust && r*r > 2*outlier.Limit*expected[i] {
			all[i] = math.NaN() // which Scale leaves out
		}
	}
	s.scale = calibrate.Scale(all, expected)
	// The left-out points helped to fit the hyperparameters, which flatters their residuals by
	// about Akaike's final prediction error.
	n := float64(s.parts[0].model.Len())
	fitted := min(float64(s.dim+3), n/3)
	s.scale *= (n + fitted) / (n - fitted)
}
