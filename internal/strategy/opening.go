package strategy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/lhs"
)

// take offers x, and on success counts it as pending.
func (r *Request) take(x []float64) bool {
	if !r.Claim(x) {
		return false
	}
	r.N, r.Trials, r.Pending = r.N-1, r.Trials+1, append(r.Pending, slices.Clone(x))
	return true
}

// open serves the part of r that falls within a Latin hypercube of the given size. The design
// depends on the seed alone, and trial k gets its row k, so a resumed study carries on with it.
func (h *history) open(ctx context.Context, r *Request, size int, rng *rand.Rand) {
	r.Pending = slices.Clip(r.Pending) // take appends to it
	if r.Trials >= size {
		return
	}
	dim := len(h.axes)
	design := make([]float64, size*dim)
	lhs.Fill(design, dim, rand.New(rand.NewPCG(h.Seed, 0)))
	for r.N > 0 && r.Trials < size && ctx.Err() == nil {
		x := design[r.Trials*dim:][:dim]
		if h.Domain.Snap(x); !r.take(x) && !h.spread(r, rng) {
			return
		}
	}
}

// fill serves the rest of r without a model.
func (h *history) fill(ctx context.Context, r *Request, rng *rand.Rand) error {
	for r.N > 0 && ctx.Err() == nil && h.spread(r, rng) {
	}
	return ctx.Err()
}

// spread takes, of a few random points, the one furthest from the latest results and pending
// points. More than a few would crowd the faces of the cube.
func (h *history) spread(r *Request, rng *rand.Rand) bool {
	const tries, recent = 8, 128
	known := slices.Clone(h.features[max(0, len(h.results)-recent)*h.width:])
	for _, x := range r.Pending[max(0, len(r.Pending)-recent):] {
		known = h.append(known, x)
	}
	var pool candidates
	x, features := make([]float64, len(h.axes)), []float64(nil)
	for try := 0; try < tries && h.Domain.Sample(x, rng); try++ {
		features = h.append(features[:0], x)
		gap := math.Inf(1)
		for other := range slices.Chunk(known, h.width) {
			gap = min(gap, dataset.SquaredDistance(features, other))
		}
		pool.x, pool.scores = append(pool.x, x...), append(pool.scores, gap)
	}
	return pool.offer(r, 1) > 0
}
