package study

import (
	"maps"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// An entry is a trial as a change has it.
type entry struct {
	trial.Trial
	taken     bool // a worker is evaluating it
	queued    int  // the number of the queued point that a new trial takes, or 0
	retracted bool // the trial was finished until now
	moved     bool // it was at another point until now
	charge    bool // nothing changes but its cost

	pairing trial.Pairing // of a new trial
}

// A row is the part of a trial that every one has. There may be millions, so it is small and
// has no pointer.
type row struct {
	value                   float64
	point                   int32 // its number in history.points
	state                   trial.State
	barred, added, censored bool
}

// An ending is the ID of a trial that finished, the complement of the ID of one that was lost, or
// withdrawn.
type ending int32

const withdrawn ending = math.MinInt32 // in place of a result that was retracted

// A history holds the trials of a study, and keeps every summary of them up to date so that no
// question needs a pass over them. It has no lock of its own.
type history struct {
	goals *trial.Goals

	// The trials, by ID. Numbers are never changed in place, so a trial can share them.
	rows      []row
	points    pointTable
	numbers   [][]float64 // Values and then Constraints; it ends at the last trial that has any
	causes    map[int]error
	estimates map[int]float64
	pending   map[int]bool // whether the trial is taken

	endings     []ending // oldest first
	finished    int      // how many trials are finished
	done        int      // how many are Done
	releases    int      // how often a point has become free to suggest again
	retractions int

	standing standing
	curves   curves
	bill     bill
	agenda   agenda

	comparison comparison
}

// newHistory returns an empty history.
func newHistory(c *Config) history {
	return history{
		goals: c.Goals, points: newPointTable(len(c.Space.Params)),
		causes: map[int]error{}, estimates: map[int]float64{}, pending: map[int]bool{},
		standing: newStanding(c.Goals, c.Opening, c.Noisy), curves: newCurves(c.Judge), agenda: agenda{start: c.Space.Start},
	}
}

func (h *history) len() int { return len(h.rows) }

func (h *history) has(id int) bool { return id >= 0 && id < len(h.rows) }

// spent returns how much of the budget is used or promised.
func (h *history) spent() int { return h.finished + len(h.pending) }

func (h *history) pendingIDs() []int { return slices.Sorted(maps.Keys(h.pending)) }

// holders returns how many trials, abandoned ones aside, a point has.
func (h *history) holders(values []float64) int {
	if point := h.points.find(values); point >= 0 {
		return int(h.points.holders[point])
	}
	return 0
}

// at returns a trial and does not allocate.
func (h *history) at(id int) trial.Trial {
	r := h.rows[id]
	e := trial.Trial{ID: id, Point: h.points.at(r.point), State: r.state, Value: r.value, Barred: r.barred, Added: r.added, Censored: r.censored}
	e.Cost, e.Charged = h.bill.of(id)
	if id < len(h.numbers) && h.numbers[id] != nil {
		numbers := h.numbers[id]
		if n := len(h.goals.Names); n > 0 {
			e.Values, numbers = numbers[:n], numbers[n:]
		}
		if len(numbers) > 0 {
			e.Constraints = numbers
		}
	}
	switch r.state {
	case trial.Failed:
		e.Err = h.causes[id]
	case trial.Stopped:
		e.Estimate = h.estimates[id]
	}
	return e
}

// put stores the next trial, or a later state of one. After a retraction, call rank before reading
// the standing.
func (h *history) put(e *entry) {
	if e.Charged {
		h.bill.charge(e.ID, e.Cost)
	}
	if e.charge {
		return
	}
	if e.ID == len(h.rows) {
		h.rows = append(h.rows, row{state: trial.Abandoned}) // which holds no point and has no result either
		h.agenda.begin(e)
		h.comparison.note(h, e)
	}
	h.comparison.touch(e.ID)
	was := h.rows[e.ID]
	point := was.point
	if was.state == trial.Abandoned || !floats.Equal(h.points.at(point), e.Point) {
		point = h.points.intern(e.Point)
	}
	if e.State != trial.Abandoned {
		h.points.holders[point]++
	}
	if was.state != trial.Abandoned {
		if h.points.holders[was.point]--; h.points.holders[was.point] == 0 {
			h.releases++
		}
	}
	switch {
	case was.state == trial.Pending:
		delete(h.pending, e.ID)
	case was.state.Finished():
		h.withdraw(e.ID)
	}
	h.store(e, point)
	switch {
	case e.State.Finished():
		h.finish(&e.Trial)
	case e.State == trial.Abandoned && was.state == trial.Pending:
		h.endings = append(h.endings, ^ending(e.ID))
		h.agenda.lose(e)
	}
}

func (h *history) store(e *entry, point int32) {
	h.rows[e.ID] = row{e.Value, point, e.State, e.Barred, e.Added, e.Censored}
	if len(e.Values)+len(e.Constraints) > 0 {
		h.numbers = append(h.numbers, make([][]float64, max(e.ID+1-len(h.numbers), 0))...)
		h.numbers[e.ID] = slices.Concat(e.Values, e.Constraints)
	}
	switch e.State {
	case trial.Pending:
		h.pending[e.ID] = e.taken
	case trial.Failed:
		h.causes[e.ID] = e.Err
	case trial.Stopped:
		h.estimates[e.ID] = e.Estimate
	}
}

func (h *history) finish(e *trial.Trial) {
	h.endings = append(h.endings, ending(e.ID))
	h.finished++
	if e.State == trial.Done {
		h.done++
	}
	h.standing.add(e, h.rows[e.ID].point)
	h.curves.finish(e, h.goals.Signs[0])
}

// withdraw removes every trace of a finished trial's result, except from the standing.
func (h *history) withdraw(id int) {
	i := len(h.endings) - 1
	for h.endings[i] != ending(id) {
		i--
	}
	h.endings[i] = withdrawn
	h.finished--
	if h.rows[id].state == trial.Done {
		h.done--
	}
	if id < len(h.numbers) {
		h.numbers[id] = nil
	}
	delete(h.causes, id)
	delete(h.estimates, id)
	h.curves.Forget(id)
	h.retractions++
	h.standing.stale = true
}

// rank works out the standing afresh if a retraction has spoilt it.
func (h *history) rank() {
	if !h.standing.stale {
		return
	}
	h.standing = newStanding(h.goals, h.standing.opening, h.standing.noisy)
	for _, id := range h.endings {
		if id >= 0 {
			e := h.at(int(id))
			h.standing.add(&e, h.rows[id].point)
		}
	}
}
