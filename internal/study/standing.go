package study

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/pareto"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// A standing says which of a study's finished trials are the best, and for how long they have been.
type standing struct {
	goals   *trial.Goals
	opening int // how many trials finish before any uses up patience

	noisy   bool
	scatter scatter // if noisy
	leaders leaders // if noisy, with one goal

	front     *pareto.Archive
	lead      float64 // the least cost in the first goal of a result within every Worst, or NaN
	finished  int
	sinceGain int  // asked trials past the opening that have finished since the front moved
	stale     bool // a result has been retracted

	tail   float64 // the highest cost in the first goal on the front, or NaN if it has to be worked out
	bestID int     // -1 if it has to be worked out
	costs  []float64
}

func newStanding(goals *trial.Goals, opening int, noisy bool) standing {
	return standing{goals: goals, opening: opening, noisy: noisy, front: pareto.NewArchive(goals.Count()), lead: math.NaN(), tail: math.NaN(), bestID: -1}
}

// add takes note of a trial that has finished.
func (s *standing) add(e *trial.Trial, point int32) {
	if s.noisy && e.State == trial.Done && !e.Partial() {
		s.scatter.add(point, e.Value)
	}
	if s.noisy && !s.goals.Several() {
		s.leaders.add(e, point, s.goals.Signs[0]*e.Value)
	}
	if s.finished++; !e.Added && s.finished > s.opening {
		s.sinceGain++
	}
	if !e.Eligible() {
		return
	}
	s.costs = s.goals.AppendCosts(s.costs[:0], e)
	size := s.front.Len()
	moved := s.front.Add(e.ID, s.costs)
	if s.goals.Several() && (moved || s.front.Len() > size) { // a tie can change the compromise too
		s.bestID = -1
	} else if moved {
		s.bestID = e.ID
	}
	if !moved {
		return
	}
	s.sinceGain, s.tail = 0, math.NaN()
	for j, cost := range s.costs {
		if cost > s.goals.Worst[j] {
			return
		}
	}
	if !(s.lead <= s.costs[0]) {
		s.lead = s.costs[0]
	}
}

// best returns the ID of the best trial, or of the front's best compromise.
func (s *standing) best() (id int, ok bool) {
	if s.bestID < 0 && s.front.Len() > 0 {
		ids, costs := s.front.Front()
		s.bestID = ids[pareto.Compromise(costs, s.goals.Worst)]
	}
	return s.bestID, s.bestID >= 0
}

// bar returns the cost in the first goal up to which a result is of interest, though it is not the best in that:
// with several goals, as far as the front reaches.
func (s *standing) bar() float64 {
	if !s.goals.Several() || s.front.Len() == 0 {
		return math.Inf(-1)
	}
	if math.IsNaN(s.tail) {
		_, costs := s.front.Front()
		s.tail = min(costs[len(costs)-s.goals.Count()], s.goals.Worst[0])
	}
	return s.tail
}
