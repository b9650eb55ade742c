package stopping

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A run is a whole curve, and the result that it leads to.
type run struct {
	readings []Reading
	result   float64
}

// training returns n readings of f, which takes the share of the run that is done. The result is their least.
func training(n int, f func(u float64) float64) run {
	r := run{result: math.Inf(1)}
	for step := 1; step <= n; step++ {
		v := f(float64(step) / float64(n))
		r.readings, r.result = append(r.readings, Reading{step, v}), min(r.result, v)
	}
	return r
}

func (r run) endingOnLast() run { return run{r.readings, r.readings[len(r.readings)-1].Value} }

// decay falls from 2 to floor.
func decay(rng *rand.Rand, n int, floor, time float64) run {
	return training(n, func(u float64) float64 { return floor + (2-floor)*math.Exp(-u/time) + 0.005*rng.NormFloat64() })
}

func logNormal(rng *rand.Rand, median, width float64) float64 {
	return median * math.Exp(width*rng.NormFloat64())
}

// families make a run from its quality q, a standard normal. gain is how much the rule must lower
// the mean ln rank; where early values mislead, it is how little harm it may do.
var families = []struct {
	name string
	gain float64
	draw func(rng *rand.Rand, q float64) run
}{
	{"exponential", 0.2, func(rng *rand.Rand, q float64) run {
		return decay(rng, 50, 0.2*math.Exp(q/2), logNormal(rng, 0.12, 0.6))
	}},
	{"the best learn slowest", 0, func(rng *rand.Rand, q float64) run {
		return decay(rng, 40, 0.3*math.Exp(q/2), logNormal(rng, 0.08*math.Exp(-0.45*q), 0.15))
	}},
	{"the best take off last", -0.25, func(rng *rand.Rand, q float64) run {
		delay := logNormal(rng, 0.2*math.Exp(-0.3*q), 0.3)
		return training(60, func(u float64) float64 {
			return 1 - (1-0.3*math.Exp(0.3*q))/(1+math.Pow(delay/u, 5)) + 0.005*rng.NormFloat64()
		})
	}},
	{"the order turns near the end", -0.05, func(_ *rand.Rand, q float64) run {
		return training(20, func(u float64) float64 { return q + (1-u)*(20-4*q) })
	}},
	{"power law", 0.8, func(rng *rand.Rand, q float64) run {
		power := logNormal(rng, 0.6, 0.25)
		return training(200, func(u float64) float64 {
			return logNormal(rng, 0.3*math.Exp(q/2)+2*math.Pow(200*u, -power), 0.02)
		})
	}},
	{"noisy", 0.5, func(rng *rand.Rand, q float64) run {
		time := logNormal(rng, 0.15, 0.3)
		return training(30, func(u float64) float64 { return 0.1*q + math.Exp(-u/time) + 0.07*rng.NormFloat64() })
	}},
	{"short", 0.5, func(rng *rand.Rand, q float64) run {
		return training(6, func(u float64) float64 { return 0.2*q + math.Exp(-3*u) + 0.02*rng.NormFloat64() }).endingOnLast()
	}},
	{"lengths differ", -0.05, func(rng *rand.Rand, q float64) run {
		time := logNormal(rng, 5*math.Exp(-0.2*q), 0.6)
		n := math.Floor(6*time) + 8
		return training(int(n), func(u float64) float64 {
			return logNormal(rng, (5+math.Exp(0.8*q))*math.Exp(3*math.Exp(-u*n/time)), 0.005)
		})
	}},
	{"uneven steps", 0.2, func(rng *rand.Rand, q float64) run {
		r := decay(rng, 300, 0.2*math.Exp(q/2), logNormal(rng, 0.12, 0.4))
		r.readings = slices.DeleteFunc(r.readings, func(Reading) bool { return rng.IntN(12) > 0 })
		return r
	}},
	{"a total that mounts", 0.5, func(rng *rand.Rand, q float64) run {
		total := 0.0
		return training(30, func(float64) float64 { total += logNormal(rng, math.Exp(0.3*q), 0.3); return total }).endingOnLast()
	}},
	{"a running mean", 0.5, func(rng *rand.Rand, q float64) run {
		total := 0.0
		return training(30, func(u float64) float64 { total += q + rng.NormFloat64(); return total / (30 * u) }).endingOnLast()
	}},
	{"readings say nothing", -0.25, func(rng *rand.Rand, q float64) run {
		return run{decay(rng, 30, 1+0.1*rng.NormFloat64(), 0.1).readings, 0.1 * q}
	}},
}

// play gives a run to the rule, and returns how many readings it took and whether it finished.
func play(r *Rule, id int, run run, mayStop bool) (readings int, finished bool) {
	for i, reading := range run.readings[:len(run.readings)-1] {
		if r.Report(id, reading.Step, reading.Value); mayStop && r.ShouldStop(id, math.Inf(-1), 0) {
			return i + 1, false
		}
	}
	r.Finish(id, run.result)
	return len(run.readings), true
}

// lnRank takes runs in an order until the readings of 20 are spent, and scores the best that finished.
func lnRank(runs []run, order []int, mayStop bool) float64 {
	var rule Rule
	budget, best := 0, math.Inf(1)
	for _, r := range runs {
		budget += 20 * len(r.readings)
	}
	for _, i := range order {
		readings, finished := play(&rule, i, runs[i], mayStop)
		if budget -= readings * len(runs); budget < 0 {
			break
		}
		if finished {
			best = min(best, runs[i].result)
		}
	}
	rank := 1.0
	for _, r := range runs {
		if r.result < best {
			rank++
		}
	}
	return math.Log(rank)
}

func TestStoppingPaysOnManyKindsOfCurve(t *testing.T) {
	if testing.Short() {
		t.Skip("runs thousands of studies")
	}
	const seeds = 200
	for _, family := range families {
		rng, runs := rand.New(rand.NewPCG(1, 2)), make([]run, 400)
		for i := range runs {
			runs[i] = family.draw(rng, rng.NormFloat64())
		}
		var gain float64
		for range seeds {
			order := rng.Perm(len(runs))
			gain += (lnRank(runs, order, false) - lnRank(runs, order, true)) / seeds
		}
		if t.Logf("%s: %.2f", family.name, gain); gain < family.gain {
			t.Errorf("%s: the ln rank falls by %.2f, want %v", family.name, gain, family.gain)
		}
	}
}
