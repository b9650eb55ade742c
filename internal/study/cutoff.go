package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// Cutoff returns a value of the first goal that is of no further interest, or an infinite one if there is none.
func (l *Ledger) Cutoff() float64 {
	const (
		slack    = 0.1 // of the best: near misses teach the model most
		room     = 3   // standard deviations of the gap between two readings
		untested = 0.2 // of the best: the noise that is assumed until repeats tell
	)
	l.mu.Lock()
	defer l.mu.Unlock()
	h, sign := &l.history, l.Goals.Signs[0]
	id, ok := h.standing.best()
	if !ok || h.comparison.running(h) || l.stage(&h.comparison) == Comparing { // which needs whole readings of the default
		return math.Inf(int(sign))
	}
	best := sign * h.at(id).Value
	if l.Noisy && !l.Goals.Several() {
		best = h.standing.leaders.confirmed()
	}
	cutoff := best + slack*math.Abs(best)
	if l.Goals.Several() { // a slow trial may still lie on the front
		cutoff = l.Goals.Worst[0]
	}
	if l.Noisy {
		noise, known := h.standing.scatter.stddev()
		if !known {
			noise = untested * math.Abs(best)
		}
		cutoff += room * math.Sqrt2 * noise
	}
	return sign * cutoff
}

// leaders are the few best points of a noisy study, best first.
type leaders []leader

type leader struct {
	point int32
	costs []float64 // its latest; one that was cut off is infinite
}

// level returns the median cost, or the higher of two middle ones.
func (l leader) level() float64 { return slices.Sorted(slices.Values(l.costs))[len(l.costs)/2] }

// add takes a finished trial and its cost.
func (all *leaders) add(t *trial.Trial, point int32, cost float64) {
	const most, latest = 8, 9
	at := slices.IndexFunc(*all, func(l leader) bool { return l.point == point })
	switch {
	case at >= 0 && t.Censored:
		cost = math.Inf(1)
	case !t.Eligible() || at < 0 && len(*all) == most && cost > slices.Max((*all)[most-1].costs):
		return
	case at < 0:
		at, *all = len(*all), append(*all, leader{point: point})
	}
	l := &(*all)[at]
	l.costs = append(l.costs[max(len(l.costs)-latest+1, 0):], cost)
	slices.SortStableFunc(*all, func(a, b leader) int { return cmp.Compare(a.level(), b.level()) })
	*all = (*all)[:min(len(*all), most)]
}

// confirmed returns the least cost that two readings bear out, unless there is only one. So a wrong reading does not
// set the cutoff, nor does a point whose own repeats are cut off.
func (all leaders) confirmed() float64 {
	if len(all) > 1 && len(all[0].costs) == 1 {
		return all[1].level()
	}
	return all[0].level()
}
