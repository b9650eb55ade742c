package study

import "github.com/bopro-go/bopro/internal/study/trial"

// Trial returns the trial with an ID, if there is one.
func (l *Ledger) Trial(id int) (trial.Trial, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.history.has(id) {
		return trial.Trial{}, false
	}
	return l.history.at(id), true
}

// Trials returns every trial, in order of ID.
func (l *Ledger) Trials() []trial.Trial {
	l.mu.Lock()
	defer l.mu.Unlock()
	trials := make([]trial.Trial, l.history.len())
	for id := range trials {
		trials[id] = l.history.at(id)
	}
	return trials
}

// Best returns the best trial or, with several goals, the front's best compromise.
func (l *Ledger) Best() (trial.Trial, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	id, ok := l.history.standing.best()
	if !ok {
		return trial.Trial{}, false
	}
	return l.history.at(id), true
}

// Front returns the eligible trials that no other dominates, in order of the first goal.
func (l *Ledger) Front() []trial.Trial {
	l.mu.Lock()
	defer l.mu.Unlock()
	ids, _ := l.history.standing.front.Front()
	trials := make([]trial.Trial, len(ids))
	for i, id := range ids {
		trials[i] = l.history.at(id)
	}
	return trials
}

// Contenders returns a bounded number of eligible trials, at distinct points, that may be on the true
// front: a spread of the observed front, and then the latest, which the search chose to lie near it.
func (l *Ledger) Contenders() (trials []trial.Trial) {
	const most = 512
	l.mu.Lock()
	defer l.mu.Unlock()
	h, seen := &l.history, map[int32]bool{}
	consider := func(id int) {
		if t, point := h.at(id), h.rows[id].point; t.Eligible() && !seen[point] {
			seen[point], trials = true, append(trials, t)
		}
	}
	ids, _ := h.standing.front.Front()
	for i, n := 0, min(len(ids), most/2); i < n; i++ {
		consider(ids[int64(i)*int64(len(ids)-1)/int64(max(n-1, 1))])
	}
	for id := h.len() - 1; id >= 0 && len(trials) < most; id-- {
		consider(id)
	}
	return trials
}

// FirstCause returns why the first trial to fail did so, or nil.
func (l *Ledger) FirstCause() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, id := range l.history.endings {
		if cause := l.history.causes[int(id)]; cause != nil {
			return cause
		}
	}
	return nil
}

// A Tally sums up a study at one moment.
type Tally struct {
	Trials int // in any state, with those that wait for a sync
	Spent  int // how many of them use budget

	Finished, Done, Failed int
	Queued                 int // points that wait to be asked for
	Front                  int // trials on it

	Cost      float64 // of all trials
	UsualCost float64 // the mean of the latest charges, or 0

	Lead      float64 // the least cost in the first goal of a result within every Worst, or NaN
	SinceGain int     // asked trials past the opening that have finished since the front moved

	// These only grow.
	Endings     int // how often a trial has finished or been lost
	Releases    int // how often a point has become free to suggest again
	Retractions int
	Charges     int
}

// Tally returns the study's tally.
func (l *Ledger) Tally() Tally {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.tally()
}

func (l *Ledger) tally() Tally {
	h, unsynced := &l.history, l.unsyncedTrials()
	return Tally{
		Trials: h.len() + unsynced, Spent: h.spent() + unsynced,
		Finished: h.finished, Done: h.done, Failed: len(h.causes), Queued: len(h.agenda.queue), Front: h.standing.front.Len(),
		Lead: h.standing.lead, SinceGain: h.standing.sinceGain,
		Endings: len(h.endings), Releases: h.releases, Retractions: h.retractions,
		Cost: h.bill.total, UsualCost: h.bill.usual(), Charges: len(h.bill.order),
	}
}

// AppendEnded appends the trials of the endings from one number up to another, each as it ended then.
// It leaves out those that were retracted, or stopped without a reading.
func (l *Ledger) AppendEnded(trials []trial.Trial, from, to int) []trial.Trial {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, id := range l.history.endings[from:to] {
		if id >= 0 {
			if t := l.history.at(int(id)); t.State == trial.Failed || t.Valued() {
				trials = append(trials, t)
			}
		} else if id != withdrawn {
			t := l.history.at(int(^id)) // which may have had a late result
			trials = append(trials, trial.Trial{ID: t.ID, Point: t.Point, State: trial.Abandoned, Barred: t.Barred})
		}
	}
	return trials
}
