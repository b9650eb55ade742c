package study

import "github.com/bopro-go/bopro/internal/study/trial"

// Pending returns the IDs of the pending trials, oldest first.
func (l *Ledger) Pending() []int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.history.pendingIDs()
}

// Take gives a pending trial to a worker, unless another has it. Its curve may then start again.
func (l *Ledger) Take(id int) (t trial.Trial, ok bool) {
	l.writing.Lock()
	defer l.writing.Unlock()
	t, _ = l.current(id)
	l.mu.Lock()
	defer l.mu.Unlock()
	if ok = t.State == trial.Pending && !l.history.pending[id] && l.closed == nil; ok {
		l.history.pending[id] = true
		l.history.curves.restart(id)
	}
	return t, ok
}

// Release leaves a trial that was taken, and is still pending, for another worker.
func (l *Ledger) Release(id int) {
	l.writing.Lock()
	defer l.writing.Unlock()
	l.mu.Lock()
	defer l.mu.Unlock()
	if h := &l.history; h.pending[id] {
		h.pending[id] = false
	}
}
