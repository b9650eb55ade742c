package bo

import (
	"context"
	"errors"
	"fmt"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/strategy"
)

// ErrExhausted is returned by Ask and AskBatch when every allowed point of a finite space has been
// tried or is pending. With Options.Noisy that happens only if no point is worth measuring again, as
// when all have failed.
var ErrExhausted = errors.New("bo: every allowed point has been tried or is pending")

// searchModel is what Ask works with.
type searchModel struct {
	model
	searcher strategy.Searcher // nil until first used, and in a space of constants

	// In a finite space, every allowed point that the enumerator has passed is taken. It starts
	// again when that stops being so.
	enumerator *space.Enumerator
	releases   int  // history.releases when it last started
	anyAllowed bool // it has passed an allowed point
}

// Ask returns a new Pending trial. Evaluate its point, and then call [Optimizer.Tell],
// [Optimizer.Fail] or [Optimizer.Abandon] with its ID. The point keeps the rules on inputs, and
// differs from those of all finished and pending trials unless it was queued or the study is Noisy.
// Queued points come first, and then the default. If ctx ends first, Ask returns the context's error
// and leaves no trial behind.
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
	return o.ask(ctx, n, false)
}

// ask makes up to n trials. For a Run it keeps within the budget, marks the trials as taken, and
// settles for as many points as can be found.
func (o *Optimizer) ask(ctx context.Context, n int, forRun bool) ([]Trial, error) {
	c, err := o.propose(ctx, n, forRun)
	if c != nil { // the next ask can search while this one waits for the disk
		o.writing.Lock()
		err = o.await(c)
		o.writing.Unlock()
	}
	switch {
	case err == ErrExhausted || err == nil && c == nil:
		return nil, err
	case err != nil:
		return nil, explain(ctx, "cannot ask", err)
	}
	trials := make([]Trial, len(c.entries))
	for i, e := range c.entries {
		trials[i] = e.Trial
	}
	return trials, nil
}

// propose finds the points of an ask and writes their trials. It returns nil if there are none.
func (o *Optimizer) propose(ctx context.Context, n int, forRun bool) (*change, error) {
	if err := o.search.enter(ctx); err != nil {
		return nil, err
	}
	defer o.search.leave()
	o.writing.Lock()
	closed := o.closed
	if forRun && o.opts.Budget > 0 {
		n = min(n, o.opts.Budget-o.history.spent()-o.unsyncedTrials())
	}
	o.writing.Unlock()
	if closed != nil || n <= 0 {
		return nil, closed
	}

	b := newBatch(o, n)
	err := b.fill(ctx)
	if len(b.entries) > 0 && (err == ErrExhausted || forRun && errors.Is(err, errNotFound)) {
		err = nil
	}
	if err != nil {
		if len(b.entries) > 0 && o.search.enumerator != nil {
			o.search.enumerator.Rewind() // it may have passed points that are now not taken
		}
		return nil, err
	}
	for i := range b.entries {
		b.entries[i].taken = forRun
	}
	c := &change{entries: b.entries}
	o.writing.Lock()
	defer o.writing.Unlock()
	o.write(c)
	return c, nil
}
