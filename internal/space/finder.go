package space

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
)

// Why a Finder has found too few points.
var (
	ErrImpossible = errors.New("no point meets the rules on inputs (Options.Allowed and Options.Linear)")
	ErrNotFound   = errors.New("found no new point")
	ErrExhausted  = errors.New("every allowed point is taken")
)

// The effort spent on a point, before giving up.
const (
	finiteMisses = 256  // samples, before a finite space is enumerated
	openMisses   = 4096 // samples in any other space
	nearMisses   = 1024 // points near a given one
)

// A Batch collects points.
type Batch interface {
	// Wanted returns how many more it takes.
	Wanted() int
	// IsNew reports whether a point is neither in the batch nor taken already.
	IsNew(values []float64) bool
	// Take adds a copy of a point.
	Take(values []float64)
}

// A Finder fills batches with new points that keep the rules, without a model. It is for one
// goroutine at a time.
type Finder struct {
	*Domain
	values []float64 // scratch

	// In a finite space, every allowed point that the enumerator has passed is taken.
	enumerator *Enumerator
	anyAllowed bool // it has passed an allowed point
	anyBeyond  bool // a point that it leaves out has been allowed
}

// NewFinder returns a finder for the points of s.
func NewFinder(s *Space) *Finder {
	return &Finder{Domain: NewDomain(s), values: make([]float64, len(s.Params)), enumerator: NewEnumerator(s)}
}

// Rewind must be called when a point that was taken has become new again.
func (f *Finder) Rewind() {
	if f.enumerator != nil {
		f.enumerator.Rewind()
	}
}

// Untried reports whether there may be a new point.
func (f *Finder) Untried() bool { return !f.finite() || !f.enumerator.Finished() }

func (f *Finder) finite() bool { return f.enumerator != nil && !f.enumerator.partial }

// Claim takes the point at x if it is wanted, new and within the rules.
func (f *Finder) Claim(b Batch, x []float64) bool {
	ok := f.open(b, x)
	if ok {
		b.Take(f.values)
	}
	return ok
}

// open decodes x into f.values, and reports whether the batch can take that point.
func (f *Finder) open(b Batch, x []float64) bool {
	f.space.Decode(f.values, x)
	ok := b.Wanted() > 0 && b.IsNew(f.values) && f.AdmitsValues(f.values)
	for i := 0; ok && !f.anyBeyond && i < len(f.values); i++ {
		f.anyBeyond = f.space.continuous(i) && !math.IsNaN(f.values[i])
	}
	return ok
}

// Draw claims random points: from anywhere and then, since rules that allow little are likeliest to
// allow the neighbours of a point that keeps them, from near the given one, which may be nil.
func (f *Finder) Draw(ctx context.Context, b Batch, rng *rand.Rand, near []float64) {
	x, centre := make([]float64, f.space.dims), make([]float64, f.space.dims)
	draw := func(patience int, propose func() bool) {
		for misses := 0; misses < patience && b.Wanted() > 0 && ctx.Err() == nil && f.Err == nil; misses++ {
			if propose() && f.Claim(b, x) {
				misses = 0
			}
		}
	}
	patience := openMisses
	if f.finite() {
		patience = finiteMisses
	}
	draw(patience, func() bool { return f.Sample(x, rng) })
	if near == nil || !f.Ruled() || f.space.Encode(centre, near) != nil {
		return
	}
	draw(nearMisses, func() bool { return f.Neighbour(x, centre, rng) })
	draw(nearMisses, func() bool {
		radius := math.Exp2(-24 * rng.Float64())
		for i, c := range centre {
			x[i] = c + radius*rng.NormFloat64()
		}
		return true
	})
}

// Enumerate takes the next new points of a finite space, and none of any other.
func (f *Finder) Enumerate(ctx context.Context, b Batch) {
	e := f.enumerator
	if e == nil {
		return
	}
	for moves, limit := 0, e.Patience(); moves < limit && b.Wanted() > 0 && !e.Finished() && ctx.Err() == nil; moves++ {
		if !e.Move() {
			continue
		}
		isNew := b.IsNew(e.Values())
		if (isNew || !f.anyAllowed) && f.AdmitsValues(e.Values()) {
			f.anyAllowed = true
			if isNew {
				b.Take(e.Values())
				moves = 0
			}
		}
		if f.Err != nil {
			e.Rewind()
			return
		}
	}
}

// WhyShort says why Draw and Enumerate have left a batch unfilled.
// If no sample has ever had a conditional float, the rules are taken to keep those switched off.
func (f *Finder) WhyShort() error {
	switch {
	case f.anyAllowed && !f.anyBeyond && f.enumerator.Finished():
		return ErrExhausted
	case f.Untried():
		return fmt.Errorf("%w that meets the rules on inputs: they allow nothing, or too little to find "+
			"by sampling (narrow the bounds, or give linear rules as Options.Linear)", ErrNotFound)
	}
	return ErrImpossible
}
