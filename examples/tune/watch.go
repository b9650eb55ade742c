package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// maxUnreadable is how many commands may end well without a readable result, in a study that has none.
const maxUnreadable = 3

// A watch ends a run whose trouble lies in the flags, and not in its points.
type watch struct {
	end context.CancelFunc // nil if there is no run to end

	mu         sync.Mutex
	proven     bool    // the study has a result
	unreadable []error // until then
	cause      error   // why it ended the run
}

// see takes the error of a command that has ended, or nil, and returns it.
func (w *watch) see(err error) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case err == nil:
		w.proven = true
	case w.end == nil || w.cause != nil:
	case errors.Is(err, errUnknownUnit) || errors.Is(err, reading.ErrSeveral) && !w.proven:
		w.cause = err
	case errors.As(err, new(unreadable)) && !w.proven:
		if w.unreadable = append(w.unreadable, err); len(w.unreadable) == maxUnreadable {
			w.cause = fmt.Errorf("%d runs ended well, but none gave a result: %w", maxUnreadable, err)
		}
	}
	if w.cause != nil {
		w.end()
	}
	return err
}

// excuse takes back the failures that were the flags' fault, once the run has ended for that.
func (w *watch) excuse(o *bo.Optimizer) (err error) {
	for _, t := range o.Trials() {
		if t.State == bo.Failed && slices.Contains(w.unreadable, t.Err) {
			err = errors.Join(err, o.Retract(t.ID))
		}
	}
	return err
}
