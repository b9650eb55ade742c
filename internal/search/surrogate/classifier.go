package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/bopro-go/bopro/acq"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// A classifier models failure. A trial fails where a smooth latent function is above zero, and
// elsewhere by chance, at a rate that no point explains. The step lets a smooth model follow a sharp
// edge, and the rate lets it ignore a flaky machine.
//
// Expectation propagation stands a normal pseudo-reading of the latent function in for each outcome.
type classifier struct {
	kriging.Model
	active   bool // there is a failure to explain
	rows     []int
	data     kriging.Data
	sites    map[int]pseudoReading // by result
	chance   float64
	score    float64 // the log probability of each outcome given the others, in all
	needless float64 // the probability that no failure has to do with its point
	fits     int
	prior    prior

	mean, variance []float64 // of the latent function at each row, given the others
}

type pseudoReading struct {
	precision, moment float64 // its inverse variance, and its value times that
	explained         float64 // the probability that the latent function is above zero there
}

const (
	minPrecision = 1e-4 // of a pseudo-reading, as a part of that of the rest
	maxChance    = 0.55
	priorTrials  = 4    // that the prior rate of accidents is worth
	slip         = 1e-3 // the chance of a success where all should fail
)

// fit takes the expert's members. With no evaluations it keeps its length scales, and refines less.
func (c *classifier) fit(ctx context.Context, e *expert, evaluations int) error {
	cold := !c.active || c.Len() == 0
	if c.active = !e.h.literal && slices.ContainsFunc(e.members, e.void); !c.active {
		return nil
	}
	if cold {
		return c.restart(ctx, e, 1)
	}
	c.gather(e)
	start := new(kriging.Hyper)
	start.Set(c.Hyper())
	if err := c.propagate(ctx, e, start, min(evaluations, 1)+1, min(evaluations, 3)); err != nil {
		return err
	}
	// Once failures are put down to chance they hardly move the latent function. So while trials keep
	// failing, a small doomed place gets a fresh hearing now and then.
	if c.fits++; evaluations > 0 && c.fits%2 == 0 && e.failing() >= 0.5 && c.chance > 0.2 {
		rival := classifier{active: true}
		if rival.restart(ctx, e, 0.3) == nil && rival.score > c.score {
			*c = rival
		}
	}
	return ctx.Err()
}

// restart fits from the assumption that few failures are accidents, and that the length scales are so
// many times the expected ones.
func (c *classifier) restart(ctx context.Context, e *expert, scale float64) error {
	c.sites, c.chance = nil, 0.03
	c.gather(e)
	start := c.prior.start()
	start.Noise = 1e-9
	for d := range e.layout.smooth {
		start.LengthScales[d] *= scale
	}
	return c.propagate(ctx, e, start, 5, 3)
}

// gather takes the members, and gives the new ones first pseudo-readings.
func (c *classifier) gather(e *expert) {
	h, sites := e.h, make(map[int]pseudoReading, len(e.members))
	c.rows, c.data.X = c.rows[:0], c.data.X[:0]
	for _, i := range e.members {
		if h.marks[i]&(wrong|excused) != 0 {
			continue
		}
		c.rows, c.data.X = append(c.rows, i), e.layout.append(c.data.X, h.X(i))
		site, known := c.sites[i]
		if void := e.void(i); !known || void != (site.explained > 0) {
			site = pseudoReading{precision: 1, moment: sign(void) / 2, explained: max(sign(void), 0)}
		}
		sites[i] = site
	}
	c.sites, c.prior = sites, e.prior
}

// propagate sweeps so many times, and spends the evaluations on the length scales before the last.
func (c *classifier) propagate(ctx context.Context, e *expert, start *kriging.Hyper, sweeps, evaluations int) error {
	c.Options = kriging.Options{
		Categorical: e.layout.categorical(), Prior: c.prior.density, MinNoise: 1e-10, Tolerance: 0.05, Team: e.h.Team,
		Mean: kriging.Guess{At: -0.3, Weight: 1}, Variance: kriging.Guess{At: 1, Weight: 1e9},
	}
	for sweep := 0; ; sweep++ {
		c.data.Y, c.data.Noise = c.data.Y[:0], c.data.Noise[:0]
		for _, i := range c.rows {
			site := c.sites[i]
			c.data.Y, c.data.Noise = append(c.data.Y, site.moment/site.precision), append(c.data.Noise, 1/site.precision)
		}
		if c.Options.MaxEvaluations = 0; sweep == sweeps-1 {
			c.Options.MaxEvaluations = evaluations
		}
		if err := c.Fit(ctx, start, c.data); err != nil || sweep == sweeps {
			c.active = c.Len() > 0
			return err
		}
		start.Set(c.Hyper())
		c.sweep(e)
	}
}

func sign(void bool) float64 {
	if void {
		return 1
	}
	return -1
}

// doom returns the probability that a trial has to fail, given a belief about the latent function.
func doom(mean, variance float64) float64 { return math.Exp(acq.LogPI(-mean, variance, 0)) }

// sweep updates the rate of chance failures, and then every pseudo-reading at once, from what the
// others predict of each outcome.
func (c *classifier) sweep(e *expert) {
	c.mean, c.variance = panel.Resize(c.mean, len(c.rows)), panel.Resize(c.variance, len(c.rows))
	c.LeaveOneOut(c.mean, c.variance)
	var doomed []float64 // for each failure, the probability that it had to be
	for k, i := range c.rows {
		if c.variance[k] += c.Hyper().Noise; e.void(i) {
			doomed = append(doomed, doom(c.mean[k], c.variance[k]))
		}
	}
	successes := float64(len(c.rows) - len(doomed))
	for range 12 { // expectation maximisation, under a prior that expects few
		accidents := e.h.Constants.PriorAccidents
		for _, p := range doomed {
			accidents += c.chance * (1 - p) / (p + c.chance*(1-p))
		}
		c.chance = accidents / (accidents + successes + priorTrials)
		c.chance = min(c.chance, maxChance)
	}
	const damping = 0.3 // neighbours that all move at once would overshoot
	c.score = successes * math.Log(1-c.chance)
	for k, i := range c.rows {
		old := c.sites[i]
		site, likelihood := c.match(e, i, c.mean[k], c.variance[k])
		c.score += math.Log(likelihood)
		site.precision += damping * (old.precision - site.precision)
		site.moment += damping * (old.moment - site.moment)
		c.sites[i] = site
	}
	// A search that closes in on an edge fails half the time whether or not the edge is there. So the
	// model is weighed against one in which every failure is an accident.
	rate := min(float64(len(doomed))/float64(len(c.rows)), maxChance)
	plain := float64(len(doomed))*math.Log(rate) + successes*math.Log(1-rate)
	c.needless = 1 / (1 + math.Exp(c.score-plain)/e.h.Constants.AccidentOdds)
}

// match returns the pseudo-reading that has the effect of result i's outcome on a normal belief, and
// that outcome's probability, but for the chance of an accident if it is a success.
func (c *classifier) match(e *expert, i int, mean, variance float64) (site pseudoReading, likelihood float64) {
	y, accident := sign(e.void(i)), slip
	if y > 0 {
		accident = c.chance
	}
	stddev := math.Sqrt(variance)
	z := y * mean / stddev
	agreeing := math.Erfc(-z/math.Sqrt2) / 2
	likelihood = accident + (1-accident)*agreeing
	pull := (1 - accident) * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / likelihood
	// An outcome that may be an accident can widen the belief, which no reading can do.
	shrink := min(max(pull*(pull+z), pull*pull/3, minPrecision), 0.95)
	site = pseudoReading{precision: shrink / (1 - shrink) / variance}
	site.moment = site.precision * (mean + y*stddev*pull/shrink)
	if y > 0 {
		site.explained = max(agreeing/likelihood, 1e-9)
	}
	return site, likelihood
}

// extend adds result i, at the inputs x, in O(n²). It reports false if fit is needed instead.
func (c *classifier) extend(e *expert, i int, x []float64) bool {
	if e.h.marks[i]&excused != 0 {
		return true
	} else if !c.active {
		return e.h.literal || !e.void(i)
	}
	var mean, variance [1]float64
	c.Predict(mean[:], variance[:], x)
	site, _ := c.match(e, i, mean[0], variance[0]+c.Hyper().Noise)
	if !c.Add(x, site.moment/site.precision, 1/site.precision) {
		return false
	}
	c.rows, c.sites[i] = append(c.rows, i), site
	return true
}

// doubt returns the noise of the value that stands in for failed result i, as a fraction of the
// variance. The likelier it is an accident, the less that value counts.
func (c *classifier) doubt(i int, k *tuning.Constants) float64 {
	explained := max(c.sites[i].explained, 1e-3)
	return k.FailureNoise * (0.2 + (1-explained)/explained)
}
