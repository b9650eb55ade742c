package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/lhs"
)

// Points are those of the results that a searcher has observed.
type Points interface {
	Len() int
	X(i int) []float64
}

// A Design serves a request without a model.
type Design struct {
	Rand *rand.Rand // the request's generator, fixed by the seed and the number of trials

	config  *Config
	request *Request
	tried   Points
}

// NewDesign returns the design for one request.
func NewDesign(c *Config, r *Request, tried Points) *Design {
	r.Pending = slices.Clip(r.Pending) // Take appends to it
	return &Design{rand.New(rand.NewPCG(c.Seed, uint64(r.Trials)+1)), c, r, tried}
}

// Open serves the part of the request that falls within a Latin hypercube of the given size. That
// depends on the seed alone, and trial k gets its row k, so a resumed study carries on with it.
func (d *Design) Open(ctx context.Context, size int) {
	r, domain := d.request, d.config.Domain
	if r.Trials >= size {
		return
	}
	dim := len(domain.Axes())
	rows := make([]float64, size*dim)
	lhs.Fill(rows, dim, rand.New(rand.NewPCG(d.config.Seed, 0)))
	for r.N > 0 && r.Trials < size && ctx.Err() == nil {
		x := rows[r.Trials*dim:][:dim]
		if domain.Snap(x); !r.Take(x) && !d.Spread() {
			return
		}
	}
}

// Fill serves the rest of the request by Spread.
func (d *Design) Fill(ctx context.Context) error {
	for d.request.N > 0 && ctx.Err() == nil && d.Spread() {
	}
	return ctx.Err()
}

// Spread takes, of a few random points, the one furthest from the latest results and pending
// points, and reports whether it could. More than a few would crowd the faces of the cube.
func (d *Design) Spread() bool {
	const tries, recent = 8, 128
	type candidate struct {
		x   []float64
		gap float64
	}
	r, domain, axes := d.request, d.config.Domain, d.config.Domain.Axes()
	var found []candidate
	for range tries {
		c := candidate{make([]float64, len(axes)), math.Inf(1)}
		if !domain.Sample(c.x, d.Rand) {
			break
		}
		for i := max(0, d.tried.Len()-recent); i < d.tried.Len(); i++ {
			c.gap = min(c.gap, Separation(axes, c.x, d.tried.X(i)))
		}
		for _, x := range r.Pending[max(0, len(r.Pending)-recent):] {
			c.gap = min(c.gap, Separation(axes, c.x, x))
		}
		at := 0
		for at < len(found) && found[at].gap >= c.gap {
			at++
		}
		found = slices.Insert(found, at, c)
	}
	return slices.ContainsFunc(found, func(c candidate) bool { return r.Take(c.x) })
}

// Separation returns the squared distance between two points of the cube. Any two of three or more
// options are equally far apart.
func Separation(axes []Axis, a, b []float64) (sum float64) {
	for i, axis := range axes {
		if gap := a[i] - b[i]; axis.Kind != Unordered || axis.Levels == 2 {
			sum += gap * gap
		} else if gap != 0 {
			sum += 0.5
		}
	}
	return sum
}
