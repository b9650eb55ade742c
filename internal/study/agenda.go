package study

import (
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space"
)

// An agenda holds the points that come before any that the search finds: those that were queued,
// and then the default.
type agenda struct {
	queue    []queued // oldest first
	numbered int      // how many points have ever been queued

	start       space.Start
	startLosses int   // how many trials were lost there
	atStart     []int // the latest trials there, if it is whole
	asked       int   // how many trials were neither added nor queued
}

// A queued point waits to be asked for.
type queued struct {
	number int // from 1
	values []float64
}

// push queues a point. One that is barred only uses up its number.
func (a *agenda) push(values []float64, barred bool) {
	if a.numbered++; !barred {
		a.queue = append(a.queue, queued{a.numbered, values})
	}
}

// begin takes note of a new trial.
func (a *agenda) begin(e *entry) {
	const latest = 32
	if a.start.Is(e.Point) {
		a.atStart = append(a.atStart[max(len(a.atStart)-latest+1, 0):], e.ID)
	}
	if e.queued == 0 {
		if !e.Added {
			a.asked++
		}
		return
	}
	if i := slices.IndexFunc(a.queue, func(q queued) bool { return q.number == e.queued }); i >= 0 {
		copy(a.queue[1:], a.queue[:i]) // it is at or near the front
		a.queue = a.queue[1:]
	}
}

// lose takes note of a pending trial that was abandoned.
func (a *agenda) lose(e *entry) {
	if floats.Equal(e.Point, a.start.Values) {
		a.startLosses++
	}
}

// dueDefault returns the point that the defaults make if it should be tried, provided that it has
// not been. Where they make only part of a point, it is of use only as a study's first.
func (a *agenda) dueDefault() []float64 {
	const tries = 3 // it may be the point itself that loses them
	if a.startLosses >= tries || !a.start.Whole && a.asked > a.startLosses {
		return nil
	}
	return a.start.Values
}
