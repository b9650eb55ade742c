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
	opts   Options
	schema *schema
	space  *space.Space

	// The locks are taken in this order: that of search or estimate, then writing, then mu. Neither
	// of the last two is held while a model is fitted or the user's code runs.
	search   searchModel
	estimate estimateModel

	// writing is held from checking a change until it is in the journal and the history.
	writing sync.Mutex
	journal *journal.Journal // or nil
	closed  bool

	// mu guards what follows, and is never held while waiting for the disk.
	mu         sync.Mutex
	history    history
	announced  int  // how many of history.finished have been passed to OnTrial
	announcing bool // some goroutine is passing them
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
	o := &Optimizer{opts: opts, schema: s, space: ruled, history: newHistory(opts.sign())}
	o.search.gate, o.estimate.gate = newGate(), newGate()
	o.search.domain, o.search.enumerator = space.NewDomain(ruled), space.NewEnumerator(ruled)
	if opts.Journal != "" {
		if err := o.openJournal(); err != nil {
			return nil, err
		}
	}
	return o, nil
}

func (o *Optimizer) config(d *space.Domain) strategy.Config {
	return strategy.Config{Domain: d, Seed: o.opts.Seed, Budget: o.opts.Budget, Threads: o.opts.Threads, Logger: o.opts.Logger}
}

// Space returns a copy of the study's space.
func (o *Optimizer) Space() Space { return slices.Clone(o.schema.space) }

// Maximizes reports whether the study seeks the greatest value.
func (o *Optimizer) Maximizes() bool { return o.opts.Maximize }

// Best returns the feasible trial with the best value observed, the first to finish among equals.
// It reports false if there is none. A result outside the space or against the rules on inputs is
// never the best. If values are noisy, the best is partly luck: see [Optimizer.Recommend].
func (o *Optimizer) Best() (Trial, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.history.best < 0 {
		return Trial{}, false
	}
	return o.history.entries[o.history.best].detached(), true
}

// Trials returns a copy of every trial, in order of ID.
func (o *Optimizer) Trials() []Trial {
	o.mu.Lock()
	defer o.mu.Unlock()
	trials := make([]Trial, len(o.history.entries))
	for i := range trials {
		trials[i] = o.history.entries[i].detached()
	}
	return trials
}

// Close releases the journal, if there is one. Afterwards the study can be read, exported and
// asked for predictions, but not changed. Closing twice is harmless.
func (o *Optimizer) Close() error {
	o.writing.Lock()
	defer o.writing.Unlock()
	if o.closed {
		return nil
	}
	o.closed = true
	if o.journal != nil {
		if err := o.journal.Close(); err != nil {
			return fmt.Errorf("bo: %w", err)
		}
	}
	return nil
}

// entry returns a copy of what the history holds under an ID.
func (o *Optimizer) entry(id int) (entry, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if id < 0 || id >= len(o.history.entries) {
		return entry{}, false
	}
	return o.history.entries[id], true
}

// create gives new trials their IDs and commits them.
func (o *Optimizer) create(entries []entry) error {
	o.writing.Lock()
	defer o.writing.Unlock()
	for i := range entries {
		entries[i].ID = len(o.history.entries) + i // its length changes only under writing
	}
	return o.commit(entries)
}

// commit puts all the entries in the journal and then in the history, or none. The caller holds
// o.writing.
func (o *Optimizer) commit(entries []entry) error {
	if o.closed {
		return errClosed
	}
	if o.journal != nil && len(entries) > 0 {
		values := make([]journal.Value, len(o.schema.Params))
		record := func(i int) journal.Record { return toRecord(entries[i].Trial, values) }
		// Only an import must survive a crash whole: part of a batch is just fewer pending trials.
		if err := o.journal.Append(len(entries), entries[0].added, record); err != nil {
			return err
		}
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, e := range entries {
		o.history.put(e)
	}
	return nil
}
