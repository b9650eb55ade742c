package gp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// Fit takes the values y at the points x, and finds the hyperparameters. The number of inputs is
// len(x)/len(y). Bad data leaves the model as it was; if ctx ends first, Fit returns its error and
// the model has the best hyperparameters found so far.
func (m *Model) Fit(ctx context.Context, x, y []float64) error { return m.fit(ctx, nil, x, y) }

// FitFrom is Fit with a warm start, which takes far fewer evaluations when start comes from
// similar data. The additive term is fitted only if start gives it a share.
func (m *Model) FitFrom(ctx context.Context, start Hyper, x, y []float64) error {
	return m.fit(ctx, &start, x, y)
}

// A fitting is the scratch memory of one fit.
type fitting struct {
	scales   []float64
	prior    Prior
	gradient Hyper
	inner    kriging.Prior // density, bound once
}

var fittings = sync.Pool{New: func() any {
	f := new(fitting)
	f.inner = f.density
	return f
}}

func (f *fitting) density(h, gradient *kriging.Hyper) float64 {
	unit := outer(h)
	unit.Mean, unit.Variance, unit.Noise = 0, 1, h.Noise/h.Variance
	f.gradient = outer(gradient)
	density := f.prior(unit, &f.gradient)
	*gradient = f.gradient.inner()
	return density
}

func (m *Model) fit(ctx context.Context, start *Hyper, x, y []float64) error {
	o := m.Options
	if !(o.MinNoise >= 0 && o.MinNoise <= 1) || !(o.Tolerance >= 0) || o.MaxEvaluations < 0 {
		return fmt.Errorf("gp: MinNoise (%v) must be from 0 to 1, and neither Tolerance (%v) nor MaxEvaluations (%d) negative",
			o.MinNoise, o.Tolerance, o.MaxEvaluations)
	}
	if err := m.check(start, x, y); err != nil {
		return err
	}
	f := fittings.Get().(*fitting)
	defer func() {
		f.prior, m.process.Options.Prior = nil, nil
		fittings.Put(f)
	}()
	m.process.Options = kriging.Options{
		Kernel: o.Kernel, MinNoise: cmp.Or(o.MinNoise, 1e-10),
		MaxEvaluations: cmp.Or(o.MaxEvaluations, 100), Tolerance: cmp.Or(o.Tolerance, 1e-3),
	}
	if f.prior = o.Prior; f.prior != nil {
		m.process.Options.Prior = f.inner
	}
	var from kriging.Hyper
	if start != nil {
		from = start.inner()
	} else {
		f.scales = f.scales[:0]
		for d, dim := 0, len(x)/len(y); d < dim; d++ {
			f.scales = append(f.scales, cmp.Or(kriging.Extent(x, dim, d), 1)*math.Sqrt(float64(dim))/4)
		}
		from = kriging.Hyper{Variance: 1, Noise: 0.01, LengthScales: f.scales}
	}
	err := m.process.Fit(ctx, &from, kriging.Data{X: x, Y: y})
	if err != nil && err != ctx.Err() {
		return fmt.Errorf("gp: %w", err)
	}
	return err
}

// LogLikelihood returns the log marginal likelihood of the data.
func (m *Model) LogLikelihood() float64 {
	m.checkPoints(nil, 0)
	return m.process.LogLikelihood()
}

// LogLikelihoodGradient returns the gradient of LogLikelihood, in O(n³). The additive term's
// entries are zero unless its share lies strictly between 0 and 1.
func (m *Model) LogLikelihoodGradient() Hyper {
	m.checkPoints(nil, 0)
	g := m.process.Gradient()
	return outer(&g)
}
