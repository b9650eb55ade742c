package gp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// A Classifier learns where an event, such as a failure, happens. The event is certain where a smooth latent
// function is above zero. Elsewhere it happens by accident, at a rate that no point explains. The step lets a
// smooth model follow a sharp edge, and the rate lets it ignore a flaky machine.
//
// The posterior is approximated by expectation propagation. Goroutines may share a classifier for the methods
// that only read. Do not copy one by assignment.
type Classifier struct {
	// Options are read by each fit, but for Robust, MinNoise, MaxEvaluations and Tolerance. A nil Prior expects
	// length scales of about the data's extent.
	Options Options

	process kriging.Model
	fitting // the state of expectation propagation
	refits  int
	threads threads
}

// Fit takes the points x, and whether the event happened at each. After an error the classifier has no data, unless
// that error is about the arguments or is ctx's.
func (c *Classifier) Fit(ctx context.Context, x []float64, events []bool) error {
	return c.fit(ctx, x, events, false)
}

// Refit is Fit with a warm start, for data that are mostly the same as before. It takes about half as long,
// and the length scales get better from one call to the next.
func (c *Classifier) Refit(ctx context.Context, x []float64, events []bool) error {
	return c.fit(ctx, x, events, c.Len() > 0 && len(x) == len(events)*c.process.Dim())
}

func (c *Classifier) fit(ctx context.Context, x []float64, events []bool, warm bool) error {
	if err := cmp.Or(c.Options.check(), c.Options.checkData(nil, x, make([]float64, len(events)))); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	team, start := c.threads.team(c.Options.Threads), c.expected(x, len(x)/len(events))
	defer team.Rest()
	c.process.Options = kriging.Options{
		Kernel: c.Options.Kernel, Categorical: slices.Clone(c.Options.Categorical), Prior: c.prior(slices.Clone(start.LengthScales)), Team: team,
		MinNoise: 1e-10, Tolerance: 0.05, Mean: kriging.Guess{At: -0.3, Weight: 1}, Variance: kriging.Guess{At: 1, Weight: 1e9},
	}
	defer func() { c.process.Options.Prior, c.process.Options.Team = nil, nil }()
	var err error
	if !warm {
		c.fitting = newFitting(events)
		err = c.propagate(ctx, &c.process, start, x, coldSweeps)
	} else {
		c.fitting = c.carry(c.process.Data().X, x, events)
		err = c.propagate(ctx, &c.process, c.process.Hyper(), x, warmSweeps)
		// Once events are put down to accident they hardly move the latent function. So while they keep
		// happening, a small place where they are certain gets a fresh hearing now and then.
		if c.refits++; err == nil && c.refits%2 == 0 && c.rate > 0.2 && c.recentShare() >= 0.5 {
			c.tryShorter(ctx, start, x)
		}
	}
	if err != nil && err != ctx.Err() {
		return fmt.Errorf("gp: %w", err)
	}
	return ctx.Err()
}

// tryShorter fits afresh from short length scales, and keeps that fit if it predicts the events better.
func (c *Classifier) tryShorter(ctx context.Context, start *kriging.Hyper, x []float64) {
	for d := range start.LengthScales {
		if !slices.Contains(c.Options.Categorical, d) {
			start.LengthScales[d] *= 0.3
		}
	}
	process, rival := kriging.Model{Options: c.process.Options}, newFitting(c.events)
	if rival.propagate(ctx, &process, start, x, coldSweeps) == nil && rival.score > c.score {
		c.process, c.fitting = process, rival
	}
}

// expected returns the hyperparameters that a first fit starts from.
func (c *Classifier) expected(x []float64, dim int) *kriging.Hyper {
	h, root := &kriging.Hyper{Variance: 1, Noise: 1e-9}, math.Sqrt(float64(dim))
	for d := range dim {
		if slices.Contains(c.Options.Categorical, d) {
			h.LengthScales = append(h.LengthScales, root)
		} else {
			h.LengthScales = append(h.LengthScales, 0.6*root*cmp.Or(kriging.Extent(x, dim, d), 1))
		}
	}
	return h
}

// prior returns the user's, or else one that is log-normal round the given length scales and leans towards no noise.
func (c *Classifier) prior(scales []float64) kriging.Prior {
	if c.Options.Prior != nil {
		var gradient Hyper
		return func(h, g *kriging.Hyper) float64 { return c.Options.Prior.apply(h, g, &gradient) }
	}
	return func(h, gradient *kriging.Hyper) (density float64) {
		for d, l := range h.LengthScales {
			z := math.Log(l / scales[d])
			density -= z * z / 2
			gradient.LengthScales[d] -= z
		}
		gradient.Noise -= 0.25
		return density - 0.25*math.Log(h.Noise/h.Variance)
	}
}

// Add takes one more point in O(n²), without revising what it made of the others. After an error the classifier is as it was.
func (c *Classifier) Add(x []float64, event bool) error {
	checkPoints(&c.process, x, 1)
	if err := checkRow(x, 0, 0); err != nil {
		return err
	}
	var mean, variance [1]float64
	c.Predict(mean[:], variance[:], x)
	s, _ := c.match(event, mean[0], variance[0])
	if !c.process.Add(x, s.moment/s.precision, c.process.Variance()/s.precision) {
		return tooNear(c.Len())
	}
	c.events, c.sites = append(c.events, event), append(c.sites, s)
	return nil
}

// Len returns the number of points.
func (c *Classifier) Len() int { return c.process.Len() }

// Predict writes the mean and the variance of the latent function at each of the points x. But for
// accidents, the probability of the event is Φ(mean/√variance).
func (c *Classifier) Predict(mean, variance, x []float64) {
	checkPoints(&c.process, x, len(mean))
	checkVariances(mean, variance)
	c.process.Predict(mean, variance, x)
	for i := range variance {
		variance[i] += c.process.Noise()
	}
	dataset.PassNaN(mean, variance, x)
}

// PredictGradient returns what Predict gives at one point, and writes the gradients of both, as a [Model] does.
func (c *Classifier) PredictGradient(dMean, dVariance, x []float64) (mean, variance float64) {
	if !beginGradient(&c.process, dMean, dVariance, x) {
		return dMean[0], dMean[0]
	}
	mean, variance = c.process.PredictGradient(dMean, dVariance, x)
	return mean, variance + c.process.Noise()
}

// Accidents returns the rate of accidents. It also returns the log likelihood ratio of this model to one in
// which every event is an accident, by how well each predicts an outcome from the others.
func (c *Classifier) Accidents() (rate, logRatio float64) { return c.rate, c.score - c.plainScore() }

// Explained returns the probability that the event at point i of the data was no accident, or 0 if there was none.
func (c *Classifier) Explained(i int) float64 { return c.sites[i].explained }
