package bo

import (
	"context"
	"slices"

	"github.com/bopro-go/bopro/internal/search"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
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
	fed         int     // how many of the ledger's endings it has been offered
	retractions int     // the ledger's, when it started
	ids         []int32 // of the results that it has observed

	block    []trial.Trial // scratch, as are the rest
	x, costs []float64
}

// outdated reports whether m may have seen a result that has since been retracted. If so it forgets
// what it was fed, and the caller must start the learner again.
func (m *model) outdated(retractions int) bool {
	if m.retractions == retractions {
		return false
	}
	m.retractions, m.fed, m.ids = retractions, 0, nil
	return true
}

// config returns what the learner of m knows of the study.
func (o *Optimizer) config(m *model, d *space.Domain) search.Config {
	c := search.Config{
		Domain: d, Seed: o.opts.Seed, Budget: o.opts.Budget, Threads: o.opts.Threads, Logger: o.opts.Logger,
		Noisy: o.opts.Noisy, Related: o.related, Default: o.space.Defaults(), Pinned: o.space.Pinned(),
		Recall: func(result int, x []float64) {
			t, _ := o.ledger.Trial(int(m.ids[result]))
			_ = o.space.Encode(x, t.Point) // as it did for feed
		},
	}
	if o.goals.Several() {
		c.Worst = slices.Clone(o.goals.Worst)
	}
	return c
}

// feed shows m the first upTo endings that it has not seen, except any that have no place in the
// cube. It allocates nothing for each, and holds the ledger only for moments.
func (o *Optimizer) feed(ctx context.Context, m *model, upTo int, observe func(id int, r search.Result)) error {
	const blockSize = 256
	if m.costs == nil {
		m.x, m.costs = make([]float64, o.space.Dims()), make([]float64, o.goals.Count())
	}
	for m.fed < upTo {
		if err := ctx.Err(); err != nil {
			return err
		}
		next := min(m.fed+blockSize, upTo)
		m.block, m.fed = o.ledger.AppendEnded(m.block[:0], m.fed, next), next
		for i := range m.block {
			if e := &m.block[i]; o.space.Encode(m.x, e.Point) == nil {
				r := o.result(e, m.x, m.costs)
				r.Offsets = o.space.Offsets(e.Point)
				observe(e.ID, r)
			}
		}
	}
	return nil
}

// result returns a trial that has ended at x as the search sees it. Its values are written to costs,
// which has room for each goal's.
func (o *Optimizer) result(t *trial.Trial, x, costs []float64) search.Result {
	lost := t.State == trial.Abandoned
	r := search.Result{X: x, Constraints: t.Constraints, Failed: t.State == trial.Failed || lost, Lost: lost, Censored: t.Censored}
	r.Barred = t.Barred || t.Partial() || t.State == trial.Stopped || t.Unmeasured()
	clear(costs)
	if !r.Failed {
		o.goals.AppendCosts(costs[:0], t)
	}
	if t.State == trial.Stopped {
		costs[0] = o.goals.Signs[0] * t.Estimate
	}
	if r.Value = costs[0]; o.goals.Several() {
		r.Values = costs
	}
	return r
}
