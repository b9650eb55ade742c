package gp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
)

// An Input describes one input of an [Ensemble].
type Input struct {
	Low, High   float64 // its range, unless it is categorical; points may lie beyond it
	Categorical bool    // its values are labels

	// Linear says that the function only has a term in proportion to the input's distance from the middle of
	// its range. The slope's prior variance is that of the function.
	Linear bool

	// Middle is where the input's natural middle is expected to lie, as a share of the range: small for
	// a quantity that acts by its logarithm. 0 means ½.
	Middle float64
	// Relevance is the logarithm of how much the input is expected to matter, against the others.
	Relevance float64
}

// EnsembleOptions say what an [Ensemble] assumes, and how long it samples.
type EnsembleOptions struct {
	Inputs []Input

	// Additive expects a smooth sum of functions of one input each, with hardly any interactions.
	Additive bool
	// Variance is what is expected of the function's. 0 means twice that of the values.
	Variance float64

	Members int // 0 means 4
	Steps   int // that each member's chain takes in a fit; 0 means 16 for each input, and 64 more
	Seed    uint64
	Threads int // for a fit; 0 means 1
}

func (o *EnsembleOptions) check(d kriging.Data) error {
	dim, err := dataset.Check(d.X, d.Y)
	switch {
	case err != nil:
		return err
	case dim != len(o.Inputs) || !slices.ContainsFunc(o.Inputs, func(in Input) bool { return !in.Linear }):
		return fmt.Errorf("the points have %d inputs, and Inputs describes %d; they must agree, and not all be linear", dim, len(o.Inputs))
	case o.Members < 0 || o.Steps < 0 || o.Threads < 0 || !(o.Variance >= 0 && o.Variance <= math.MaxFloat64):
		return fmt.Errorf("none of Members (%d), Steps (%d), Threads (%d) and Variance (%v) may be negative", o.Members, o.Steps, o.Threads, o.Variance)
	}
	for i, in := range o.Inputs {
		ranged := in.High > in.Low && in.High-in.Low <= dataset.Largest
		if in.Categorical && in.Linear || !in.Categorical && !ranged || !(in.Middle >= 0 && in.Middle < 1) || !floats.Finite(in.Relevance) {
			return fmt.Errorf("input %d is %+v; want a label or a range, with Middle from 0 to under 1", i, in)
		}
	}
	if len(d.Known) > 0 {
		return dataset.CheckNoise(d.Known, len(d.Y))
	}
	return nil
}

// An Ensemble is a few exact processes on the same data, each with a sample of the hyperparameters. It is made
// for a search, which knows the range of each input, has few points, and fits again after each new one. One value
// of the hyperparameters would then be sure of too much.
//
// Each member's kernel is Matérn's 5/2 plus a term for each input, as kernel.Axis describes them. The prior
// expects a few inputs to carry most of the variation. Predictions have the moments of the members' mixture.
//
// Goroutines may share an ensemble for the methods that only read. Copy one with [Ensemble.Clone].
type Ensemble struct {
	Options EnsembleOptions // read by each fit

	members []*member
	random  rand.PCG
	threads threads
}

// A member is the state of one Markov chain, and the process that stands there.
type member struct {
	z        []float64 // the hyperparameters, as standard normal variables
	variance float64   // of the function; 0 before the first fit
	evidence float64
	process  kriging.Model
}

// Fit takes the values y at the points x, each with a known noise variance unless noise is empty, and samples the
// hyperparameters. The chains go on from where the last fit left them, so a few steps for each new point are enough.
// A first fit lets them settle on ever larger parts of the data beforehand.
//
// Bad data leaves the ensemble as it was. If ctx ends first, Fit returns its error, and the members are as far as
// they came.
func (e *Ensemble) Fit(ctx context.Context, x, y, noise []float64) error {
	return e.fit(ctx, kriging.Data{X: x, Y: y, Known: noise}, cmp.Or(e.Options.Steps, settlingSweeps*sweep(len(e.Options.Inputs))))
}

// Condition is Fit without any steps: it keeps the hyperparameters, but for the mean and the variance.
func (e *Ensemble) Condition(x, y, noise []float64) error {
	return e.fit(context.Background(), kriging.Data{X: x, Y: y, Known: noise}, 0)
}

// Limits on the time in which new chains settle on each part of the data.
const (
	settlingSweeps = 16
	settlingEffort = 1.2e8 // operations
	smallestPart   = 32    // points
)

func (e *Ensemble) fit(ctx context.Context, d kriging.Data, steps int) error {
	o := &e.Options
	if err := o.check(d); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	team := e.threads.team(o.Threads)
	defer team.Rest()
	cold, n := len(e.members) == 0, len(d.Y)
	if cold {
		e.random.Seed(o.Seed, 0)
	}
	e.populate()
	var err error
	for size := smallestPart; cold && size < 2*n && err == nil; size *= 2 {
		rows := make([]int, min(size, n))
		for k := range rows {
			rows[k] = k * n / len(rows)
		}
		affordable := settlingEffort / stepCost(len(rows)) / float64(len(e.members))
		err = e.run(ctx, team, d.Gather(kriging.Data{}, rows), min(int(affordable), settlingSweeps*sweep(len(o.Inputs))))
	}
	if err == nil {
		err = e.run(ctx, team, d, steps)
	}
	if err != nil {
		e.members = nil
		return fmt.Errorf("gp: %w", err)
	}
	return ctx.Err()
}

// populate makes the number of members, and of their variables, what the options say. New members are copies.
func (e *Ensemble) populate() {
	count, size := cmp.Or(e.Options.Members, 4), sharedVariables+inputVariables*len(e.Options.Inputs)
	e.members = e.members[:min(len(e.members), count)]
	for had := len(e.members); len(e.members) < count; {
		m := new(member)
		if had > 0 {
			original := e.members[len(e.members)%had]
			m.z, m.variance = slices.Clone(original.z), original.variance
		}
		e.members = append(e.members, m)
	}
	for _, m := range e.members {
		m.z = append(m.z[:min(len(m.z), size)], make([]float64, max(size-len(m.z), 0))...)
	}
}

// run moves every member's chain on by so many steps, and conditions its process on the data.
func (e *Ensemble) run(ctx context.Context, team *parallel.Team, d kriging.Data, steps int) error {
	t := newTarget(&e.Options, d, team)
	defer t.release()
	seed, errs := e.random.Uint64(), make([]error, len(e.members))
	team.Each(len(e.members), float64(len(e.members)*(steps+2))*stepCost(len(d.Y)), func(k int) {
		errs[k] = t.move(ctx, e.members[k], steps, rand.New(rand.NewPCG(seed, uint64(k))))
	})
	return cmp.Or(errs...)
}

// Len returns the number of points.
func (e *Ensemble) Len() int {
	if len(e.members) == 0 {
		return 0
	}
	return e.members[0].process.Len()
}

// Hypers returns a copy of each member's hyperparameters, without the known noise.
func (e *Ensemble) Hypers() []Hyper {
	all := make([]Hyper, len(e.members))
	for k, m := range e.members {
		var own kriging.Hyper
		own.Set(m.process.Hyper())
		all[k] = outer(&own)
	}
	return all
}

// Evidence returns the members' mean log marginal likelihood at the last fit, up to a constant that depends only
// on the number of points. The function's mean and variance are integrated out.
func (e *Ensemble) Evidence() (mean float64) {
	for _, m := range e.members {
		mean += m.evidence / float64(len(e.members))
	}
	return mean
}

// Clone returns a copy that changes independently.
func (e *Ensemble) Clone() *Ensemble {
	c := &Ensemble{Options: e.Options, random: e.random}
	c.Options.Inputs = slices.Clone(e.Options.Inputs)
	for _, m := range e.members {
		c.members = append(c.members, &member{slices.Clone(m.z), m.variance, m.evidence, m.process.Clone()})
	}
	return c
}

// AddNoisy is as for a [Model].
func (e *Ensemble) AddNoisy(x []float64, y, noise float64) error {
	e.checkPoints(x, 1)
	if err := checkRow(x, y, noise); err != nil {
		return err
	}
	if _, _, taken := e.extend(x, noise); !taken {
		return tooNear(e.Len())
	}
	for _, m := range e.members {
		m.process.SetLast(y)
	}
	return nil
}

// AddPending is as for a [Model]. All members take the mixture's mean, so they also agree there.
func (e *Ensemble) AddPending(x []float64) (mean, variance float64) {
	if e.checkPoints(x, 1); checkRow(x, 0, 0) != nil {
		return math.NaN(), math.NaN()
	}
	mean, variance, taken := e.extend(x, 0)
	for k := 0; taken && len(e.members) > 1 && k < len(e.members); k++ {
		e.members[k].process.SetLast(mean)
	}
	return mean, variance
}

// extend gives every member the point, with its own mean as the value, or else gives it to none.
func (e *Ensemble) extend(x []float64, noise float64) (mean, variance float64, taken bool) {
	var mixed mixture
	n, taken := e.Len(), true
	for _, m := range e.members {
		mean, variance, ok := m.process.Believe(x, noise)
		mixed.add(mean, variance)
		taken = taken && ok
	}
	if !taken {
		e.Truncate(n)
	}
	return mixed.mean, mixed.variance(), taken
}

// Truncate is as for a [Model].
func (e *Ensemble) Truncate(n int) {
	checkTruncation(n, e.Len())
	for _, m := range e.members {
		m.process.Truncate(n)
	}
}

var errNotFinite = errors.New("the covariance matrix is not finite")
