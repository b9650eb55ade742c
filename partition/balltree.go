package partition

import (
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

const (
	sampleSize      = 256 // points from which a direction is estimated
	powerIterations = 8
)

// Bisect is one step of [BallTree], for callers that keep a tree of their own.
// It writes to direction the unit vector along which the points listed in index
// spread most, and reorders index so that the first rank of them have the lowest
// projections on it. It returns the projection midway between the two sides.
// Points that project exactly there, as repeated ones can, may be on either side.
//
// The direction is an estimate of the first principal axis from at most 256 of
// the points, and is the first coordinate axis if all points coincide. The
// coordinates must be finite. Bisect panics unless direction has length dim and
// 0 < rank < len(index).
func Bisect(direction, x []float64, dim int, index []int, rank int) (threshold float64) {
	if dim < 1 || len(direction) != dim {
		panic(fmt.Sprintf("partition: direction of length %d for dimension %d", len(direction), dim))
	}
	if rank < 1 || rank >= len(index) {
		panic(fmt.Sprintf("partition: rank %d leaves one side of %d points empty", rank, len(index)))
	}
	return newBisector(points{x, dim}, len(index)).bisect(direction, index, rank)
}

// A bisector holds the working memory for cutting up to a given number of points.
type bisector struct {
	points
	projections []float64
	sample      []float64
	scratch     []float64 // one point
}

func newBisector(p points, n int) *bisector {
	return &bisector{p, make([]float64, n), make([]float64, min(n, sampleSize)*p.dim), make([]float64, p.dim)}
}

// divide orders index so that each index[starts[p]:starts[p+1]] is a leaf.
func (b *bisector) divide(direction []float64, index, starts []int) {
	parts := len(starts) - 1
	if parts == 1 {
		return
	}
	half := parts / 2
	b.bisect(direction, index[starts[0]:starts[parts]], starts[half]-starts[0])
	b.divide(direction, index, starts[:half+1])
	b.divide(direction, index, starts[half:])
}

func (b *bisector) bisect(direction []float64, index []int, rank int) float64 {
	b.principalAxis(direction, b.centredSample(index))
	keys := b.projections[:len(index)]
	for i, p := range index {
		keys[i] = floats.Dot(direction, b.at(p))
	}
	selectRank(keys, index, rank)
	below := slices.Max(keys[:rank])
	return below + (keys[rank]-below)/2
}

// centredSample copies some of the indexed points, less their mean and scaled so
// that squares neither overflow nor underflow. It is empty if all coincide.
func (b *bisector) centredSample(index []int) points {
	n := min(len(index), sampleSize)
	sample := points{b.sample[:n*b.dim], b.dim}
	first := b.at(index[0])
	varied := false
	for i := range n {
		// One point from each of n runs, at offsets that follow the golden
		// ratio, so that a period in the data cannot match the stride.
		from, to := int64(i)*int64(len(index))/int64(n), int64(i+1)*int64(len(index))/int64(n)
		_, offset := math.Modf(float64(i) * math.Phi)
		copy(sample.at(i), b.at(index[from+int64(offset*float64(to-from))]))
		varied = varied || !slices.Equal(sample.at(i), first)
	}
	if !varied {
		other := slices.IndexFunc(index, func(p int) bool { return !slices.Equal(b.at(p), first) })
		if other < 0 {
			return points{nil, b.dim}
		}
		copy(sample.at(1), b.at(index[other]))
	}

	// Measuring from one of the points first keeps tiny differences exact.
	mean := b.scratch
	clear(mean)
	for i := range n {
		floats.AddScaled(sample.at(i), -1, first)
	}
	divideBy(sample.x, max(slices.Max(sample.x), -slices.Min(sample.x)))
	for i := range n {
		floats.AddScaled(mean, 1/float64(n), sample.at(i))
	}
	for i := range n {
		floats.AddScaled(sample.at(i), -1, mean)
	}
	return sample
}

// principalAxis runs power iterations on the sample's covariance without forming
// it, starting from the point farthest from the mean.
func (b *bisector) principalAxis(direction []float64, sample points) {
	n, farthest := sample.len(), 0.0
	for i := range n {
		if p := sample.at(i); floats.Dot(p, p) > farthest {
			farthest = floats.Dot(p, p)
			copy(direction, p)
		}
	}
	if farthest == 0 {
		clear(direction)
		direction[0] = 1
		return
	}
	for range powerIterations {
		next := b.scratch
		clear(next)
		for i := range n {
			p := sample.at(i)
			floats.AddScaled(next, floats.Dot(p, direction), p)
		}
		divideBy(next, math.Sqrt(floats.Dot(next, next)))
		copy(direction, next)
	}
}
