package bo

import (
	"context"
	"math"
	"slices"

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
	domain      *space.Domain
	fed         int     // how many of history.endings it has been offered
	retractions int     // history.retractions when it started
	ids         []int32 // of the results that it has observed, if it needs them

	block    []entry // scratch, as are the rest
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

func (o *Optimizer) config(d *space.Domain) strategy.Config {
	c := strategy.Config{
		Domain: d, Seed: o.opts.Seed, Budget: o.opts.Budget, Threads: o.opts.Threads, Logger: o.opts.Logger,
		Noisy: o.opts.Noisy, Related: o.related, Default: o.space.Defaults(), Pinned: o.space.Pinned(),
	}
	if o.goals.several() {
		c.Worst = slices.Clone(o.goals.worst)
	}
	return c
}

// feed shows m the first upTo endings that it has not seen, except any that have no place in the
// cube. It allocates nothing for each, and holds o.mu only for moments.
func (o *Optimizer) feed(ctx context.Context, m *model, upTo int, observe func(id int, r strategy.Result)) error {
	const blockSize = 256
	if m.costs == nil {
		m.x, m.costs = make([]float64, o.space.Dims()), make([]float64, o.goals.count())
	}
	for m.fed < upTo {
		if err := ctx.Err(); err != nil {
			return err
		}
		next := min(m.fed+blockSize, upTo)
		m.block, m.fed = o.appendEnded(m.block[:0], m.fed, next), next
		for i := range m.block {
			if e := &m.block[i]; o.space.Encode(m.x, e.Point.values) == nil {
				r := o.result(e, m.x, m.costs)
				r.Offsets = o.space.Offsets(e.Point.values)
				observe(e.ID, r)
			}
		}
	}
	return nil
}

// appendEnded appends the trials of history.endings[from:to], each as it ended then, except any that
// was stopped without a reading.
func (o *Optimizer) appendEnded(entries []entry, from, to int) []entry {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, id := range o.history.endings[from:to] {
		if id >= 0 {
			if e := o.history.at(int(id)); e.State == Failed || e.valued() {
				entries = append(entries, e)
			}
		} else if id != withdrawn {
			e := o.history.at(int(^id)) // which may have had a late result
			entries = append(entries, entry{Trial: Trial{ID: e.ID, Point: e.Point, State: Abandoned}, barred: e.barred})
		}
	}
	return entries
}

// result returns a trial that has ended at x as the search sees it. Its values are written to costs,
// which has room for each goal's.
func (o *Optimizer) result(e *entry, x, costs []float64) strategy.Result {
	r := strategy.Result{X: x, Constraints: e.Constraints, Failed: e.State == Failed || e.State == Abandoned, Lost: e.State == Abandoned}
	r.Barred = e.barred || e.partial() || e.State == Stopped || slices.ContainsFunc(e.Constraints, math.IsNaN)
	clear(costs)
	if !r.Failed {
		o.goals.appendCosts(costs[:0], &e.Trial)
	}
	if e.State == Stopped {
		costs[0] = o.goals.signs[0] * e.estimate
	}
	if r.Value = costs[0]; o.goals.several() {
		r.Values = costs
	}
	return r
}
