package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A chain follows underdamped Langevin dynamics: gradient ascent with momentum, plus the noise that makes
// it sample the posterior. Each variable's step shrinks with the recent size of its gradient.
type chain struct {
	*point
	rng *rand.Rand

	z, previous []float64
	velocity    []float64
	force       []float64 // the gradient of the log posterior
	meanSquare  []float64 // of the force
	steps       int
}

const (
	momentum = 0.8  // the part of its velocity that a variable keeps from step to step
	maxStep  = 0.35 // in standard deviations of the prior
	bound    = 14   // keeps every variable where its exponential is harmless
)

func newChain(p *prior, start []float64, rng *rand.Rand) *chain {
	n := len(start)
	c := &chain{
		point: p.newPoint(), rng: rng, z: slices.Clone(start), previous: slices.Clone(start),
		velocity: make([]float64, n), force: make([]float64, n), meanSquare: make([]float64, n),
	}
	c.move(c.z)
	return c
}

// step moves on, given blocks that have been evaluated at the chain's point and together stand for so many rows.
// The rate is about the most by which a parameter changes. At temperature 1 the chain samples, and at 0 it climbs.
func (c *chain) step(blocks []likelihood, rows int, rate, temperature, damping float64) {
	for i, z := range c.z {
		c.force[i] = -z
	}
	ok := true
	for i := range blocks {
		if b := &blocks[i]; b.ok {
			c.addGradient(c.force, float64(rows)/float64(len(blocks)*len(b.block.Y)), b)
		} else {
			ok = false
		}
	}
	if !ok || !floats.Finite(floats.Dot(c.force, c.force)) { // go back, to more noise
		c.previous[noisePlace] = min(c.previous[noisePlace]+0.3, bound)
		copy(c.z, c.previous)
		clear(c.velocity)
		c.move(c.z)
		return
	}
	copy(c.previous, c.z)
	c.steps++
	memory := max(0.05, 1/float64(c.steps))
	for i, force := range c.force {
		c.meanSquare[i] += memory * (force*force - c.meanSquare[i])
		size := damping * min(maxStep*maxStep, rate*c.rates[i]*(1-momentum)/math.Sqrt(c.meanSquare[i]+1))
		c.velocity[i] = momentum*c.velocity[i] + size*force + math.Sqrt(2*(1-momentum)*size*temperature)*c.rng.NormFloat64()
		c.z[i] = min(max(c.z[i]+c.velocity[i], -bound), bound)
	}
	c.move(c.z)
}
