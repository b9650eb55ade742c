package bo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// ErrExhausted is returned by Ask and AskBatch when every allowed point of a finite space has been
// tried or is pending. With Options.Noisy that happens only if no point is worth measuring again, as
// when all have failed.
var ErrExhausted = errors.New("bo: every allowed point has been tried or is pending")

// searchModel is what Ask works with.
type searchModel struct {
	model
	searcher search.Searcher // nil until first used, and in a space of constants
	finder   *space.Finder
	charged  int // how many of the ledger's charges it has been offered
	releases int // the ledger's, when the finder was last rewound
}

// Ask returns a new Pending trial. Evaluate its point, and then call [Optimizer.Tell],
// [Optimizer.Fail] or [Optimizer.Abandon] with its ID. The point keeps the rules on inputs, and
// differs from those of all finished and pending trials unless it was queued or the study is Noisy.
// Queued points come first, then the default, and at the end the trials of a [Comparison]. If ctx ends
// first, Ask returns the context's error and leaves no trial behind.
func (o *Optimizer) Ask(ctx context.Context) (Trial, error) {
	trials, err := o.AskBatch(ctx, 1)
	if err != nil {
		return Trial{}, err
	}
	return trials[0], nil
}

// AskBatch is like [Optimizer.Ask] for n trials to evaluate side by side. It returns fewer only if
// the space runs out, and [ErrExhausted] if there is none.
func (o *Optimizer) AskBatch(ctx context.Context, n int) ([]Trial, error) {
	if n < 0 || n > maxBatch {
		return nil, fmt.Errorf("bo: a batch of %d is outside the limits of 0 and %d", n, maxBatch)
	}
	return o.ask(ctx, n, forCaller)
}

// ask makes up to n trials. For a Run it keeps within the budget, marks the trials as taken, and
// settles for as many points as can be found.
func (o *Optimizer) ask(ctx context.Context, n int, e errand) ([]Trial, error) {
	var trials []trial.Trial
	d, err := o.propose(ctx, n, e)
	if d != nil { // the next ask can search while this one waits for the disk
		trials, err = d.Await()
	}
	if err == space.ErrExhausted {
		return nil, ErrExhausted
	} else if err != nil {
		return nil, explain(ctx, "cannot ask", err)
	}
	return convert(trials, o.public), nil
}

// propose finds the points of an ask and writes their trials. It returns nil if there are none.
func (o *Optimizer) propose(ctx context.Context, n int, e errand) (*study.Draft, error) {
	if err := o.search.enter(ctx); err != nil {
		return nil, err
	}
	defer o.search.leave()
	budget := 0
	if e != forCaller {
		budget = o.opts.Budget
	}
	d, err := o.ledger.Draft(n, budget)
	if err != nil || d.Len()+d.Wanted() == 0 {
		return nil, err
	}
	switch err = o.fillInStages(ctx, d, e); {
	case d.Len() == 0:
		return nil, err
	case err == nil || err == space.ErrExhausted || e != forCaller && errors.Is(err, space.ErrNotFound):
		d.Write(e != forCaller)
		return d, nil
	}
	o.search.finder.Rewind() // it may have passed points that are now not taken
	return nil, err
}

// fill finds a draft's points, or says why it could not find them all. The strategy chooses, and what it
// leaves is found by sampling, then in a finite space by enumeration, and last in a noisy study among
// the points that have been tried. The budget is the search's, or 0.
func (o *Optimizer) fill(ctx context.Context, d *study.Draft, budget int) error {
	m, f := &o.search, o.search.finder
	if f.Impossible() {
		return space.ErrImpossible
	}
	if f.Err = nil; m.releases != d.Releases {
		m.releases = d.Releases
		f.Rewind()
	}
	if earlier := d.Trials - d.Len(); d.Wanted() > 0 && o.space.Dims() > 0 && (f.Untried() || o.opts.Noisy) {
		if err := o.suggest(ctx, d, budget); err != nil {
			return err
		}
		if d.Wanted() > 0 && f.Untried() {
			const stream = 0x626f70726f << 24 // keeps these numbers apart from a strategy's
			best, _ := o.ledger.Best()
			f.Draw(ctx, d, rand.New(rand.NewPCG(o.opts.Seed, stream^uint64(earlier))), best.Point)
		}
	}
	if f.Enumerate(ctx, d); o.opts.Noisy {
		d.Remeasure()
	}
	if err := cmp.Or(f.Err, ctx.Err()); err != nil || d.Wanted() == 0 {
		return err
	}
	return f.WhyShort()
}

// suggest brings the searcher up to date, and lets it choose points.
func (o *Optimizer) suggest(ctx context.Context, d *study.Draft, budget int) error {
	m := &o.search
	if m.outdated(d.Retractions) || m.searcher == nil {
		c := o.config(&m.model, m.finder.Domain)
		c.Backlog = d.Endings
		m.searcher, m.charged = search.Start(o.opts.Strategy, c), 0
	}
	err := o.feed(ctx, &m.model, d.Endings, func(id int, r search.Result) {
		m.searcher.Observe(r)
		m.ids = append(m.ids, int32(id))
	})
	if err != nil {
		return err
	}
	o.charge(d.Charges)
	r := search.Request{N: d.Wanted(), Budget: budget, Trials: d.Trials, Spent: d.Spent}
	r.Claim = func(x []float64) bool { return m.finder.Claim(d, x) }
	r.ClaimRounded = func(x []float64, slack func([]float64) float64) []float64 { return m.finder.ClaimRounded(d, x, slack) }
	if o.opts.Noisy {
		r.Repeat = func(result int) bool { return result >= 0 && result < len(m.ids) && d.Repeat(int(m.ids[result])) }
	}
	for _, point := range d.Pending {
		x, _ := o.space.Coordinates(point) // every point of the space has them
		r.Pending = append(r.Pending, x)
	}
	return m.searcher.Suggest(ctx, r)
}

// Enqueue makes the next Ask return p, even if it has been tried. Points are asked for in the order
// in which they were queued, and a journal keeps those that are still waiting. The point must lie
// in the space and keep the rules on inputs.
func (o *Optimizer) Enqueue(p Point) error {
	point, err := p.in(o.space.Schema)
	if err == nil {
		err = o.ledger.Enqueue(point)
	}
	return prevented("cannot enqueue the point", err)
}
