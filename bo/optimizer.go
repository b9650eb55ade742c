package bo

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/strategy"
)

var errClosed = errors.New("the optimizer is closed")

// An Optimizer holds one study. Make it with [New]. It is safe for concurrent use, and only Ask,
// AskBatch, Run, Predict and Recommend ever wait for a model.
type Optimizer struct {
	opts    Options
	goals   goalSet
	related [][]strategy.Result
	schema  *schema
	space   *space.Space
	bounds  *space.Space // the same without its rules

	// The locks are taken in this order: that of search or estimate, then writing, then mu. Neither
	// of the last two is held while a model is fitted, the disk is synced or the user's code runs.
	search   searchModel
	estimate estimateModel

	// writing is held from checking a change until it is written, and again to make it.
	writing sync.Mutex
	journal *journal.Journal // or nil
	closed  error            // why the study cannot change, or nil
	syncing bool
	synced  sync.Cond // on writing: a sync has ended

	// mu guards what follows, and is never held while waiting for the disk.
	mu         sync.Mutex
	history    history
	unsynced   []*change // in the journal's order; changed only under both locks
	announced  int       // how many of history.endings have been dealt with by announce
	announcing bool      // some goroutine is passing them on
}

// New starts a study of the space, or resumes the one in opts.Journal. Call [Optimizer.Close] to
// release the journal.
func New(space Space, opts Options) (*Optimizer, error) {
	o, err := newOptimizer(space, opts)
	if err != nil {
		return nil, fmt.Errorf("bo: %w", err)
	}
	return o, nil
}

func newOptimizer(params Space, opts Options) (*Optimizer, error) {
	s, err := newSchema(params)
	if err != nil {
		return nil, err
	}
	if opts, err = opts.resolved(); err != nil {
		return nil, err
	}
	ruled, err := s.withRules(&opts)
	if err != nil {
		return nil, err
	}
	o := &Optimizer{opts: opts, goals: newGoalSet(&opts), schema: s, space: ruled}
	if o.bounds, err = space.New(s.Schema, space.Rules{}); err != nil {
		return nil, err
	}
	if o.related, err = o.relate(opts.Related); err != nil {
		return nil, err
	}
	o.opts.Related, o.opts.Pool = nil, nil // they are the caller's again
	o.synced.L = &o.writing
	o.search.gate, o.estimate.gate = newGate(), newGate()
	o.search.domain, o.search.enumerator = space.NewDomain(ruled), space.NewEnumerator(ruled)
	o.history = newHistory(s, &o.goals, o.opening(), agenda{start: ruled.Start})
	if opts.Journal != "" {
		if err := o.openJournal(); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// opening returns how many trials a Run starts before it can use a model.
func (o *Optimizer) opening() int {
	if o.space.Dims() == 0 {
		return 0
	}
	return max(strategy.Opening(o.opts.Strategy, o.config(o.search.domain)), o.opts.Workers)
}

// outside reports whether a point has a value that its parameter does not take.
func (o *Optimizer) outside(p Point) bool {
	outside, _ := o.bounds.Bars(p.values) // only a rule can fail
	return outside
}

// Space returns a copy of the study's space.
func (o *Optimizer) Space() Space { return slices.Clone(o.schema.space) }

// Maximizes reports whether the study seeks the greatest value: with Options.Goals, of the first.
func (o *Optimizer) Maximizes() bool { return o.goals.signs[0] < 0 }

// Best returns the feasible trial with the best value observed, the first to finish among equals.
// It reports false if there is none. A result outside the space or against the rules on inputs is
// never the best. If values are noisy, the best is partly luck: see [Optimizer.Recommend].
//
// With Options.Goals it returns the front's best compromise. Among the front's trials that are
// within every Worst, each goal is scaled to run from 0 at its best value to 1 at its worst, and the
// compromise is the trial whose largest scaled goal is least.
func (o *Optimizer) Best() (Trial, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	id, ok := o.history.standing.best()
	if !ok {
		return Trial{}, false
	}
	return o.history.at(id).detached(), true
}

// Trials returns a copy of every trial, in order of ID.
func (o *Optimizer) Trials() []Trial {
	o.mu.Lock()
	defer o.mu.Unlock()
	trials := make([]Trial, o.history.len())
	for id := range trials {
		trials[id] = o.history.at(id).detached()
	}
	return trials
}

// Close releases the journal, if there is one. Afterwards the study can be read, exported and
// asked for predictions, but not changed. Closing twice is harmless.
func (o *Optimizer) Close() error {
	o.writing.Lock()
	defer o.writing.Unlock()
	if o.closed == nil {
		o.closed = errClosed
	}
	for len(o.unsynced) > 0 {
		_ = o.await(o.unsynced[0]) // its own caller gets the error
	}
	j := o.journal
	if o.journal = nil; j != nil {
		if err := j.Close(); err != nil {
			return fmt.Errorf("bo: %w", err)
		}
	}
	return nil
}

// entry returns what the history holds under an ID.
func (o *Optimizer) entry(id int) (entry, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if !o.history.has(id) {
		return entry{}, false
	}
	return o.history.at(id), true
}
