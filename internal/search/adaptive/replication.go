package adaptive

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
)

// replication measures a point again: now and then to learn the noise and unmask a lucky reading,
// and at the end of the budget to tell the best few apart.
type replication struct {
	modelOnly
	*study
}

// worthless is the logarithm of a gain, in transformed units, that no reading is spent on.
const worthless = -15

// leastRepeats are made whatever they seem worth, since they tell noise from fine detail. Fewer often
// agree by luck, and then no other would ever seem worth making.
const leastRepeats = 6

// contenders is how many of the best results are considered.
const contenders = 48

func newReplication(s *study) proposer { return replication{study: s} }

func (p replication) bid(r *request) bid {
	if r.Repeat == nil || !r.modelled || p.Best() < 0 {
		return bid{}
	}
	c := p.Constants
	odds := c.EarlyReplication
	if p.Budget <= r.Spent {
		odds *= 2
	} else if r.ending {
		odds = c.LateReplication
	}
	return bid{odds: odds, standby: 1e-9}
}

func (p replication) propose(r *request) bool {
	a := r.global()
	if a == nil {
		return false
	}
	pending := func(i int) (n float64) {
		for _, x := range r.Pending {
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
		for _, i := range p.front.sample(r.Rand) {
			consider(i, -float64(p.Readings(i))-pending(i))
		}
		return r.Retake(choice, p.X(choice))
	}
	// The knowledge gradient: what a few more readings at a point would add to the final choice.
	latents := a.posterior.Latents(a.posterior.Lowest(contenders))
	first, second := math.Inf(1), math.Inf(1)
	for _, latent := range latents {
		first, second = min(first, latent.Mean), min(second, max(first, latent.Mean))
	}
	for _, latent := range latents {
		variance, runnerUp := latent.Variance, first
		if n := pending(latent.Result); n > 0 {
			variance = 1 / (1/variance + n/latent.Noise)
		}
		if latent.Mean == first {
			runnerUp = second
		}
		change := variance * variance / (variance + latent.Noise/p.Constants.ReplicationLookahead)
		consider(latent.Result, acq.LogEI(math.Abs(latent.Mean-runnerUp), change, 0))
	}
	if p.Repeats() < leastRepeats {
		choice = a.centre
	} else if most < worthless && !r.insist {
		return false
	}
	return p.Eligible(choice) && r.Retake(choice, p.X(choice))
}
