package study

import "github.com/bopro-go/bopro/internal/study/trial"

// Announce passes each newly finished trial to hear, which may use the ledger, or skips them if hear
// is nil. If another call is doing so, whether on another goroutine or further up this one's stack, it
// leaves them to that call.
func (l *Ledger) Announce(hear func(trial.Trial)) {
	for l.announceNext(hear) {
	}
}

func (l *Ledger) announceNext(hear func(trial.Trial)) bool {
	l.mu.Lock()
	endings := l.history.endings
	for l.announced < len(endings) && (hear == nil || endings[l.announced] < 0) {
		l.announced++
	}
	if l.announcing || l.announced == len(endings) {
		l.mu.Unlock()
		return false
	}
	t := l.history.at(int(endings[l.announced]))
	l.announced++
	l.announcing = true
	l.mu.Unlock()

	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.announcing = false
	}()
	hear(t)
	return true
}
