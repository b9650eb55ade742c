// Package study is the ledger of a study: its trials and their states, the queue, and the commits and
// replay that keep them in step with a journal. It knows nothing of models or of CSV.
package study

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"github.com/bopro-go/bopro/internal/files/journal"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// ErrFinished is wrapped by the error for a change to a trial that has finished.
var ErrFinished = errors.New("it has already finished")

func finishedError(t *trial.Trial) error { return fmt.Errorf("%w, as %s", ErrFinished, t.End()) }

// Config is what a ledger knows of its study.
type Config struct {
	Space   *space.Space
	Goals   *trial.Goals
	Noisy   bool
	Labels  *trial.Labels // or nil
	Opening int           // how many trials finish before any counts as one without a gain
	Judge   Judge         // one that has seen no reading
	Logger  *slog.Logger
}

// Description returns what a journal records of the study.
func (c *Config) Description() journal.Description {
	return journal.Description{Schema: c.Space.Schema, Goals: c.Goals, Noisy: c.Noisy, Labels: c.Labels}
}

// A Ledger holds the trials of a study. It is safe for concurrent use.
type Ledger struct {
	Config

	// writing is taken before mu. Neither is held while the disk is synced or the user's code runs.
	// It is held from checking a change until it is written, and again to make it.
	writing sync.Mutex
	journal *journal.Journal // or nil
	closed  error            // why the study cannot change, or nil
	syncing bool
	synced  sync.Cond // on writing: a sync has ended

	// mu guards what follows, and is never held while waiting for the disk.
	mu         sync.Mutex
	history    history
	units      map[string]string // changed only under both locks, and never in place
	unsynced   []*change         // in the journal's order; changed only under both locks
	announced  int               // how many of history.endings Announce has dealt with
	announcing bool              // some goroutine is passing them on
}

// New returns an empty ledger without a journal.
func New(c Config) *Ledger {
	l := &Ledger{Config: c, history: newHistory(&c)}
	if l.synced.L = &l.writing; c.Labels != nil {
		l.units = c.Labels.Units
	}
	return l
}

// Journal returns the ledger's journal, or nil.
func (l *Ledger) Journal() *journal.Journal {
	l.writing.Lock()
	defer l.writing.Unlock()
	return l.journal
}
