package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
)

// replication measures a point again: now and then to learn the noise and unmask a lucky reading,
// and at the end of the budget to tell the best few apart.
type replication struct {
	deaf
	*study
}

// worthless is the logarithm of a gain, in warped units, that no reading is spent on.
const worthless = -15

// leastRepeats are made whatever they seem worth, since they tell noise from ruggedness. Fewer often
// agree by luck, and then no other would ever seem worth making.
const leastRepeats = 6

func newReplication(s *study) proposer { return replication{study: s} }

func (p replication) bid(t *turn) bid {
	if t.Repeat == nil || !t.modelled || p.Best() < 0 {
		return bid{}
	}
	c := p.Constants
	odds := c.EarlyReplication
	if p.Budget <= t.Spent {
		odds *= 2
	} else if t.ending {
		odds = c.LateReplication
	}
	return bid{odds * t.shares.total(), 1e-9}
}

func (p replication) propose(t *turn) bool {
	v := t.global()
	if v == nil {
		return false
	}
	pending := func(i int) (n float64) {
		for _, x := range t.Pending {
			if slices.Equal(x, p.X(i)) {
				n++
			}
		}
		return n
	}
	choice, most := p.Best(), math.Inf(-1)
	consider := func(i int, worth float64) {
		if worth > most {
			choice, most = i, worth
		}
	}
	if p.front != nil {
		for _, i := range p.front.sample(t.Rand) {
			consider(i, -float64(p.Readings(i))-pending(i))
		}
		return t.Retake(choice, p.X(choice))
	}
	// The knowledge gradient: what a few more readings at a point would add to the final choice.
	truths := v.posterior.Truths(0)
	first, second := math.Inf(1), math.Inf(1)
	for _, truth := range truths {
		first, second = min(first, truth.Mean), min(second, max(first, truth.Mean))
	}
	for _, truth := range truths {
		variance, rival := truth.Variance, first
		if n := pending(truth.Result); n > 0 {
			variance = 1 / (1/variance + n/truth.Noise)
		}
		if truth.Mean == first {
			rival = second
		}
		change := variance * variance / (variance + truth.Noise/p.Constants.ReplicationLookahead)
		consider(truth.Result, acq.LogEI(math.Abs(truth.Mean-rival), change, 0))
	}
	if p.Repeats() < leastRepeats {
		choice = v.centre
	} else if most < worthless && !t.insist {
		return false
	}
	return p.Eligible(choice) && t.Retake(choice, p.X(choice))
}
