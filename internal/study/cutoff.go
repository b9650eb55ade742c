package study

import (
	"math"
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
	if !ok {
		return math.Inf(int(sign))
	}
	best := h.at(id)
	cutoff := sign * best.Value
	if l.Goals.Several() { // a slow trial may still lie on the front
		cutoff = l.Goals.Worst[0]
	} else {
		cutoff += slack * math.Abs(cutoff)
	}
	if l.Noisy {
		noise, known := h.standing.scatter.stddev()
		if !known {
			noise = untested * math.Abs(best.Value)
		}
		cutoff += room * math.Sqrt2 * noise
	}
	return sign * cutoff
}
