package bo

import (
	"context"

	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/strategy"
)

// A gate is a lock that a context can stop waiting for.
type gate chan struct{}

func newGate() gate { return make(gate, 1) }

func (g gate) enter(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (g gate) leave() { <-g }

// A model is something that learns from results, and has the lock that guards it. It reads the
// results when it is next used, so recording one never waits for it.
type model struct {
	gate
	domain *space.Domain
	fed    int // how many of history.finished it has been offered
}

// feed shows m the first upTo finished trials that it has not seen, except any that have no place
// in the cube.
func (o *Optimizer) feed(ctx context.Context, m *model, upTo int, observe func(id int, r strategy.Result)) error {
	for ; m.fed < upTo; m.fed++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		o.mu.Lock()
		e := o.history.entries[o.history.finished[m.fed]]
		o.mu.Unlock()
		if x, err := o.encode(e.Point); err == nil {
			observe(e.ID, strategy.Result{
				X:           x,
				Value:       o.opts.sign() * e.Value,
				Constraints: e.Constraints,
				Failed:      e.State == Failed,
				Barred:      e.barred,
			})
		}
	}
	return nil
}
