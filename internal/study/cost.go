package study

import (
	"fmt"
	"math"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// A bill holds what trials have cost. A cost stays, whatever becomes of its trial.
type bill struct {
	costs []float64 // by ID, or NaN; it ends at the last trial that has one
	order []int32   // the IDs, as they were charged
	total float64
}

func (b *bill) of(id int) (cost float64, charged bool) {
	if id >= len(b.costs) || math.IsNaN(b.costs[id]) {
		return 0, false
	}
	return b.costs[id], true
}

// charge records a trial's cost, unless it has one.
func (b *bill) charge(id int, cost float64) {
	for len(b.costs) <= id {
		b.costs = append(b.costs, math.NaN())
	}
	if math.IsNaN(b.costs[id]) {
		b.costs[id], b.order, b.total = cost, append(b.order, int32(id)), b.total+cost
	}
}

// latest returns the IDs that were charged last.
func (b *bill) latest() []int32 {
	const n = 32
	return b.order[max(len(b.order)-n, 0):]
}

// usual returns the mean of the latest costs, or 0.
func (b *bill) usual() (mean float64) {
	for i, id := range b.latest() {
		mean += (b.costs[id] - mean) / float64(i+1)
	}
	return mean
}

// Charge records what a trial has cost. The same charge twice is harmless.
func (l *Ledger) Charge(id int, cost float64) error {
	l.writing.Lock()
	defer l.writing.Unlock()
	t, err := l.current(id)
	if err != nil {
		return err
	}
	switch err = trial.CheckCost(cost); {
	case err != nil:
	case t.Charged && t.Cost != cost:
		err = fmt.Errorf("it has been charged %v already, and this is %v", t.Cost, cost)
	case !t.Charged:
		t.Cost, t.Charged = cost, true
		err = l.commit(&change{entries: []entry{{Trial: t, charge: true}}})
	}
	if err != nil {
		return fmt.Errorf("cannot charge trial %d: %w", id, err)
	}
	return nil
}

// Charged returns the trial that was charged after n others.
func (l *Ledger) Charged(n int) trial.Trial {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.history.at(int(l.history.bill.order[n]))
}
