package problems

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/bo"
)

// A Load is the way in which a simulated machine disturbs its timings.
type Load string

// The loads. All but the first two multiply each reading by exp(0.04·z), for a standard normal z.
const (
	Quiet      Load = "none"
	HeavyTails Load = "heavy tails" // z has Student's distribution with two degrees of freedom
	Laptop     Load = "laptop"      // the speed drifts, one reading in ten is a spike, and the first is cold
	Step       Load = "a step"      // from a random reading on, all are 1.5 times as large, or as small
	SlowStart  Load = "slow start"  // the first ten readings are 3 to 4 times as large
)

// Loads lists them all.
var Loads = []Load{Laptop, Quiet, HeavyTails, Step, SlowStart}

// claimsBudget is that of a [Claim].
const claimsBudget = 50

// factors returns what each of a study's readings is multiplied by.
func (l Load) factors(rng *rand.Rand) []float64 {
	const correlation, deviation = 0.9, 0.08 // of the logarithm of a laptop's speed
	factors := make([]float64, claimsBudget)
	drift, stepAt, step := deviation*rng.NormFloat64(), rng.IntN(claimsBudget), math.Pow(1.5, float64(2*rng.IntN(2)-1))
	for i := range factors {
		z, factor := rng.NormFloat64(), 1.0
		switch {
		case l == Quiet:
			z = 0
		case l == HeavyTails:
			z /= math.Sqrt(rng.ExpFloat64())
		case l == Step && i >= stepAt:
			factor = step
		case l == SlowStart && i < 10:
			factor = 3 + rng.Float64()
		case l == Laptop:
			factor, drift = math.Exp(drift), correlation*drift+deviation*math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
			if rng.IntN(10) == 0 {
				factor *= 1.2 + 1.8*rng.Float64()
			}
			if i == 0 {
				factor *= 1.5
			}
		}
		factors[i] = factor * math.Exp(0.04*z)
	}
	return factors
}

// A Claim is a noisy study of 50 timings on a simulated machine, which ends in a comparison with its default.
// The time is a bowl in a float and an integer, and a switch does nothing. The default is 34% above the optimum.
type Claim struct {
	Load    Load
	Placebo bool // no parameter does anything
}

func (p Claim) String() string {
	if p.Placebo {
		return string(p.Load) + ", placebo"
	}
	return string(p.Load)
}

// The figures of a [Claim]. All but the first are 0 or 1.
const (
	Excess  = iota // of the answer's true time over the optimum, in percent
	Changed        // the answer is not the default
	Claimed        // a gain was shown
	Missed         // the interval, as a share of the default's value, does not hold the true gain
)

// Run implements [Problem].
func (p Claim) Run(ctx context.Context, c Contender, seed uint64) ([]float64, error) {
	const defaultA, defaultB, optimum = 0.2, 4, 100
	timeAt := func(a float64, b int) float64 {
		if p.Placebo {
			return optimum
		}
		return optimum + 100*(math.Pow(a-0.65, 2)+math.Pow(math.Log2(float64(b))/6-0.7, 2))
	}
	truth := func(at bo.Point) float64 { return timeAt(at.Float("a"), at.Int("b")) }
	options, factors := c.options(seed, claimsBudget), p.Load.factors(rand.New(rand.NewPCG(seed, 1<<40)))
	options.Noisy, options.Budget = true, claimsBudget
	o, err := bo.New(bo.Space{bo.Float("a", 0, 1).Default(defaultA), bo.Int("b", 1, 64).Log().Default(defaultB), bo.Bool("idle").Default(false)}, options)
	if err != nil {
		return nil, err
	}
	defer o.Close()
	answer, err := o.Run(ctx, bo.Objective(func(_ context.Context, at bo.Point) (float64, error) {
		reading := truth(at) * factors[0]
		factors = factors[1:]
		return reading, nil
	}))
	if err != nil {
		return nil, err
	}
	figures := []float64{Excess: truth(answer.Point) - optimum, Missed: 1}
	if at := answer.Point; at.Float("a") != defaultA || at.Int("b") != defaultB || at.Bool("idle") {
		figures[Changed] = 1
	}
	if c, ok := o.Comparison(); ok {
		const rounding = 1e-9
		if gain := 1 - truth(c.Challenger.Point)/timeAt(defaultA, defaultB); c.Low/c.Default-rounding <= gain && gain <= c.High/c.Default+rounding {
			figures[Missed] = 0
		}
		if c.Low > 0 {
			figures[Claimed] = 1
		}
	}
	return figures, nil
}
