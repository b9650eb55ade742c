package bo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/strategy"
)

var (
	errImpossible = errors.New("no point meets the rules on inputs (Options.Allowed and Options.Linear)")
	errNotFound   = errors.New("found no new point")
)

// The effort spent on a point that the strategy did not supply, before giving up.
const (
	finiteMisses = 256  // samples, before a finite space is enumerated
	openMisses   = 4096 // samples in any other space
	nearMisses   = 1024 // points near the best
)

// A batch collects the points of one ask. It lives under the search model's lock.
type batch struct {
	o       *Optimizer
	m       *searchModel
	want    int
	entries []entry
	keys    map[string]struct{} // of entries
	key     []byte
	values  []float64 // scratch
}

func newBatch(o *Optimizer, want int) *batch {
	return &batch{o: o, m: &o.search, want: want, keys: map[string]struct{}{}, values: make([]float64, len(o.schema.Params))}
}

func (b *batch) full() bool { return len(b.entries) == b.want }

// fill finds the points, or says why it could not find them all. The strategy chooses first, and
// what it leaves is found by sampling and then, in a finite space, by enumeration.
func (b *batch) fill(ctx context.Context) error {
	m := b.m
	if m.domain.Impossible() {
		return errImpossible
	}
	m.domain.Err = nil
	request, finished := b.survey()
	if e := m.enumerator; m.searcher != nil && (e == nil || !e.Finished()) {
		observe := func(_ int, r strategy.Result) { m.searcher.Observe(r) }
		if err := b.o.feed(ctx, &m.model, finished, observe); err != nil {
			return err
		}
		if err := m.searcher.Suggest(ctx, request); err != nil {
			return err
		}
		b.sample(ctx, request.Trials)
	}
	if m.enumerator != nil {
		b.enumerate(ctx)
	}
	switch {
	case m.domain.Err != nil:
		return m.domain.Err
	case ctx.Err() != nil || b.full():
		return ctx.Err()
	case m.enumerator == nil || !m.enumerator.Finished():
		return fmt.Errorf("%w that meets the rules on inputs: they allow nothing, or too little to find "+
			"by sampling (narrow the bounds, or give linear rules as Options.Linear)", errNotFound)
	case m.anyAllowed:
		return ErrExhausted
	}
	return errImpossible
}

// survey readies the model, and returns a request and the number of finished trials, both as of
// one moment.
func (b *batch) survey() (strategy.Request, int) {
	o, m := b.o, b.m
	if m.searcher == nil && o.space.Dims() > 0 {
		m.searcher = strategy.Start(o.opts.Strategy, o.config(m.domain))
	}
	o.mu.Lock()
	h := &o.history
	trials, finished, releases := len(h.entries), len(h.finished), h.releases
	var pending []Point
	for _, id := range h.pendingIDs() {
		if e := &h.entries[id]; !e.barred {
			pending = append(pending, e.Point)
		}
	}
	o.mu.Unlock()

	if m.enumerator != nil && m.releases != releases {
		m.releases = releases
		m.enumerator.Rewind()
	}
	r := strategy.Request{N: b.want, Trials: trials, Claim: b.claim}
	for _, p := range pending {
		x, _ := o.encode(p) // every point of the space has coordinates
		r.Pending = append(r.Pending, x)
	}
	return r, finished
}

// claim takes the point at x if it is wanted, new and within the rules.
func (b *batch) claim(x []float64) bool {
	d := b.m.domain
	b.o.space.Decode(b.values, x)
	if b.full() || !b.isNew(b.values) || !d.AdmitsValues(b.values) {
		return false
	}
	b.take(b.values)
	return true
}

// isNew leaves the point's key in b.key, for take.
func (b *batch) isNew(values []float64) bool {
	b.key = space.AppendKey(b.key[:0], values)
	if _, ok := b.keys[string(b.key)]; ok {
		return false
	}
	b.o.mu.Lock()
	defer b.o.mu.Unlock()
	return b.o.history.tried[string(b.key)] == 0
}

func (b *batch) take(values []float64) {
	b.keys[string(b.key)] = struct{}{}
	b.entries = append(b.entries, entry{Trial: Trial{Point: Point{b.o.schema, slices.Clone(values)}, State: Pending}})
}

// sample claims random points: from anywhere and then, since rules that allow little are likeliest
// to allow the neighbours of a point that keeps them, from near the best.
func (b *batch) sample(ctx context.Context, trials int) {
	if b.full() {
		return
	}
	const stream = 0x626f70726f << 24 // keeps these numbers apart from a strategy's
	d := b.m.domain
	rng := rand.New(rand.NewPCG(b.o.opts.Seed, stream^uint64(trials)))
	x := make([]float64, b.o.space.Dims())
	draw := func(patience int, propose func() bool) {
		for misses := 0; misses < patience && !b.full() && ctx.Err() == nil && d.Err == nil; misses++ {
			if propose() && b.claim(x) {
				misses = 0
			}
		}
	}
	patience := openMisses
	if b.m.enumerator != nil {
		patience = finiteMisses
	}
	draw(patience, func() bool { return d.Sample(x, rng) })

	best, ok := b.o.Best()
	if !ok || !d.Ruled() {
		return
	}
	centre, _ := b.o.encode(best.Point)
	draw(nearMisses, func() bool { return d.Neighbour(x, centre, rng) })
	draw(nearMisses, func() bool {
		radius := math.Exp2(-24 * rng.Float64())
		for i, c := range centre {
			x[i] = c + radius*rng.NormFloat64()
		}
		return true
	})
}

func (b *batch) enumerate(ctx context.Context) {
	m, e := b.m, b.m.enumerator
	for moves, limit := 0, e.Patience(); moves < limit && !b.full() && !e.Finished() && ctx.Err() == nil; moves++ {
		if !e.Move() {
			continue
		}
		isNew := b.isNew(e.Values())
		if (isNew || !m.anyAllowed) && m.domain.AdmitsValues(e.Values()) {
			m.anyAllowed = true
			if isNew {
				b.take(e.Values())
				moves = 0
			}
		}
		if m.domain.Err != nil {
			e.Rewind()
			return
		}
	}
}
