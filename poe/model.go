// Package poe is regression by a product of small Gaussian-process experts. Fitting grows
// linearly with the data, where one exact process grows with the cube.
//
// The data are split into parts, each with an expert and hyperparameters of its own. A prediction
// asks the nearest experts, and weighs each by how sure it is there. Points are flat row-major
// slices, as in package gp, and results do not depend on the number of threads.
package poe

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/bopro-go/bopro/calibrate"
	"github.com/bopro-go/bopro/gp"
	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/partition"
)

// Options configure a Model. The zero value is a ball tree of experts of 200 points, with entropy
// weights, calibrated by left-out residuals.
type Options struct {
	// ExpertSize sets the number of experts to max(2, n/ExpertSize), rounded down. 0 means 200.
	ExpertSize int

	// Nearest is how many experts answer for a point: those whose data are centred closest to it.
	// 0 means 4. A negative number, or the random partition, asks them all; with hundreds of
	// experts, the far ones that are wrongly sure then outvote the near ones.
	Nearest int

	Partition   partition.Method
	Weights     Weighting
	Calibration calibrate.Method
	Expert      gp.Options // a Prior here is called from several goroutines at once
	Seed        uint64     // for the random and k-means partitions
	Threads     int        // 0 means GOMAXPROCS
}

func (o Options) check() error {
	switch {
	case o.ExpertSize < 0 || o.Threads < 0:
		return fmt.Errorf("poe: neither ExpertSize (%d) nor Threads (%d) may be negative", o.ExpertSize, o.Threads)
	case o.Weights < Entropy || o.Weights > Uniform:
		return fmt.Errorf("poe: unknown weighting %d", o.Weights)
	case o.Calibration < calibrate.Residual || o.Calibration > calibrate.None:
		return fmt.Errorf("poe: unknown calibration %d", o.Calibration)
	}
	return nil
}

func (o Options) workers(jobs int, operations float64) int {
	return parallel.Workers(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), jobs, operations)
}

// A Model is a product of experts. The zero value has default options and no data. Goroutines
// may share a model for everything but fitting.
type Model struct {
	Options Options // read by each fit

	fitted         Options
	dim            int
	experts, spare []*expert // a fit fills the spare ones, so that a failure changes nothing
	unit           float64   // the variance of the values
	noise, scale   float64
}

type expert struct {
	gp.Model
	hyper  gp.Hyper
	x, y   []float64 // its part of the data
	centre []float64
	err    error
}

// Fit takes the values y at the points x, splits them and fits the experts in parallel. The
// number of inputs is len(x)/len(y). After an error, ctx's included, the model is as it was.
func (m *Model) Fit(ctx context.Context, x, y []float64) error { return m.fit(ctx, x, y, false) }

// Refit is Fit with a warm start: each new expert begins with the hyperparameters of the nearest
// old one, if there is one with as many inputs.
func (m *Model) Refit(ctx context.Context, x, y []float64) error { return m.fit(ctx, x, y, true) }

func (m *Model) fit(ctx context.Context, x, y []float64, warm bool) error {
	o := m.Options
	if err := o.check(); err != nil {
		return err
	}
	dim, err := dataset.Check(x, y)
	if err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	count := min(len(y), max(2, len(y)/cmp.Or(o.ExpertSize, 200)))
	parts, err := partition.Split(o.Partition, x, dim, count, rand.New(rand.NewPCG(o.Seed, uint64(len(y)))))
	if err != nil {
		return fmt.Errorf("poe: %w", err)
	}
	for len(m.spare) < count {
		m.spare = append(m.spare, new(expert))
	}
	_, stddev := floats.Moments(y)
	next := Model{Options: o, fitted: o, dim: dim, experts: m.spare[:count], spare: m.experts, unit: cmp.Or(stddev*stddev, 1), scale: 1}
	size := float64(len(y) / count)
	parallel.Each(o.workers(count, 10*float64(len(y))*size*(size+300)), count, func(i int) {
		e := next.experts[i]
		if e.err = ctx.Err(); e.err != nil {
			return
		}
		e.take(x, y, dim, parts[i])
		if e.Options = o.Expert; warm && dim == m.dim {
			e.err = e.FitFrom(ctx, m.nearest(e.centre).hyper, e.x, e.y)
		} else {
			e.err = e.Fit(ctx, e.x, e.y)
		}
		if e.hyper = e.Hyper(); e.err == nil && slices.Min(e.y) == slices.Max(e.y) {
			// Equal values have no scale of their own, so they take that of all the data.
			e.hyper.Noise, e.hyper.Variance = e.hyper.Noise/e.hyper.Variance*next.unit, next.unit
			e.err = e.Condition(e.hyper, e.x, e.y)
		}
	})
	for _, e := range next.experts {
		if e.err != nil {
			return e.err
		}
		next.noise += e.hyper.Noise * float64(len(e.y)) / float64(len(y))
	}
	if o.Calibration == calibrate.Residual {
		if err := next.calibrate(ctx); err != nil {
			return err
		}
	}
	*m = next
	return nil
}

func (e *expert) take(x, y []float64, dim int, index []int) {
	e.x, e.y = dataset.Gather(e.x, x, dim, index), dataset.Gather(e.y, y, 1, index)
	e.centre = dataset.Centre(e.centre, e.x, dim)
}

func (m *Model) nearest(centre []float64) *expert {
	best, least := m.experts[0], math.Inf(1)
	for _, e := range m.experts {
		if d := floats.SquaredDistance(centre, e.centre); d < least {
			best, least = e, d
		}
	}
	return best
}

// Noise returns the variance of an observation about the function. Added to Predict's variance,
// it gives that of a fresh observation.
func (m *Model) Noise() float64 { return m.scale * m.noise }

// Experts returns the fitted experts, which are valid until the next fit. An observation added
// to one shows in later predictions.
func (m *Model) Experts() []*gp.Model {
	models := make([]*gp.Model, len(m.experts))
	for i, e := range m.experts {
		models[i] = &e.Model
	}
	return models
}
