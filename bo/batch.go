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
	keys    map[string]int // how many trials a point has among entries and earlier asks that wait for a sync
	key     []byte
	values  []float64 // scratch
}

func newBatch(o *Optimizer, want int) *batch {
	return &batch{o: o, m: &o.search, want: want, keys: map[string]int{}, values: make([]float64, len(o.schema.Params))}
}

func (b *batch) full() bool { return len(b.entries) == b.want }

// fill finds the points, or says why it could not find them all. After the agenda the strategy
// chooses, and what it leaves is found by sampling, then in a finite space by enumeration, and last
// in a noisy study among the points that have been tried.
func (b *batch) fill(ctx context.Context) error {
	o, m := b.o, b.m
	if m.domain.Impossible() {
		return errImpossible
	}
	m.domain.Err = nil
	s := b.survey()
	if m.enumerator != nil && m.releases != s.releases {
		m.releases = s.releases
		m.enumerator.Rewind()
	}
	untried := m.enumerator == nil || !m.enumerator.Finished()
	if !b.full() && o.space.Dims() > 0 && (untried || o.opts.Noisy) {
		if err := b.search(ctx, s); err != nil {
			return err
		}
		if untried {
			b.sample(ctx, s.trials)
		}
	}
	if m.enumerator != nil {
		b.enumerate(ctx)
	}
	if o.opts.Noisy {
		b.remeasure()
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

// A survey is the state of a study at one moment. It counts the trials that wait for a sync.
type survey struct {
	trials, spent                  int
	endings, releases, retractions int
	pending                        []Point // oldest first
}

// survey looks at the study, and takes the points that are on its agenda.
func (b *batch) survey() survey {
	o, h := b.o, &b.o.history
	o.mu.Lock()
	defer o.mu.Unlock()
	unsynced := o.unsyncedTrials()
	s := survey{
		trials: h.len() + unsynced, spent: h.spent() + unsynced,
		endings: len(h.endings), releases: h.releases, retractions: h.retractions,
	}
	for _, id := range h.pendingIDs() {
		if e := h.at(id); !e.barred {
			s.pending = append(s.pending, e.Point)
		}
	}
	dequeued := map[int]bool{}
	for _, c := range o.unsynced {
		for i := 0; i < len(c.entries) && c.entries[i].State == Pending; i++ {
			e := &c.entries[i]
			s.pending, dequeued[e.queued] = append(s.pending, e.Point), true
			b.keys[string(b.keyOf(e.Point.values))]++
		}
	}
	for i := 0; i < len(h.agenda.queue) && !b.full(); i++ {
		if q := h.agenda.queue[i]; !dequeued[q.number] {
			b.take(q.values).queued = q.number
		}
	}
	if start := h.agenda.dueDefault(); start != nil && !b.full() && b.holders(start) == 0 {
		b.take(start)
	}
	return s
}

// search brings the searcher up to date, and lets it choose points.
func (b *batch) search(ctx context.Context, s survey) error {
	o, m := b.o, b.m
	if m.outdated(s.retractions) || m.searcher == nil {
		m.searcher = strategy.Start(o.opts.Strategy, o.config(m.domain))
	}
	err := o.feed(ctx, &m.model, s.endings, func(id int, r strategy.Result) {
		if m.searcher.Observe(r); o.opts.Noisy {
			m.ids = append(m.ids, int32(id))
		}
	})
	if err != nil {
		return err
	}
	taken := len(b.entries)
	r := strategy.Request{N: b.want - taken, Trials: s.trials + taken, Spent: s.spent + taken, Claim: b.claim}
	if o.opts.Noisy {
		r.Repeat = b.repeat
	}
	for _, e := range b.entries {
		s.pending = append(s.pending, e.Point)
	}
	for _, p := range s.pending {
		x, _ := o.encode(p) // every point of the space has coordinates
		r.Pending = append(r.Pending, x)
	}
	return m.searcher.Suggest(ctx, r)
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

// keyOf returns a point's key, which is valid until the next call.
func (b *batch) keyOf(values []float64) []byte {
	b.key = space.AppendKey(b.key[:0], values)
	return b.key
}

// holders returns how many trials a point has, abandoned ones aside. The caller holds o.mu.
func (b *batch) holders(values []float64) int {
	return b.keys[string(b.keyOf(values))] + b.o.history.holders(values)
}

func (b *batch) isNew(values []float64) bool {
	b.o.mu.Lock()
	defer b.o.mu.Unlock()
	return b.holders(values) == 0
}

func (b *batch) take(values []float64) *entry {
	b.keys[string(b.keyOf(values))]++
	b.entries = append(b.entries, entry{Trial: Trial{ID: newID, Point: Point{b.o.schema, slices.Clone(values)}, State: Pending}})
	return &b.entries[len(b.entries)-1]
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
