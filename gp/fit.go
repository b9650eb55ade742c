package gp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/dataset"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
)

// Fit takes the values y at the points x, and finds the hyperparameters. The number of inputs is
// len(x)/len(y). Bad data leaves the model as it was; if ctx ends first, Fit returns its error and
// the model has the best hyperparameters found so far.
//
// It searches from long and from short length scales, and again wherever the residuals show a pattern.
// An input that never varies is ignored, and rows that are exact copies count as one.
func (m *Model) Fit(ctx context.Context, x, y []float64) error { return m.fit(ctx, nil, x, y, nil) }

// FitNoisy is Fit for values whose noise is partly known. Each has the given variance, on top of the
// fitted Noise that all share.
func (m *Model) FitNoisy(ctx context.Context, x, y, noise []float64) error {
	if err := dataset.CheckNoise(noise, len(y)); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	return m.fit(ctx, nil, x, y, noise)
}

// FitFrom is Fit with a warm start, which takes fewer evaluations when start comes from similar
// data. The additive term is fitted only if start gives it a share. Its ExtraNoise, if it has any, is
// the known noise of these values.
func (m *Model) FitFrom(ctx context.Context, start Hyper, x, y []float64) error {
	if len(start.Axes) > 0 {
		return errors.New("gp: hyperparameters with Axes cannot be fitted; use an Ensemble")
	}
	if len(start.ExtraNoise) > 0 {
		if err := dataset.CheckNoise(start.ExtraNoise, len(y)); err != nil {
			return fmt.Errorf("gp: ExtraNoise: %w", err)
		}
	}
	return m.fit(ctx, &start, x, y, start.ExtraNoise)
}

func (m *Model) fit(ctx context.Context, start *Hyper, x, y, known []float64) error {
	if err := cmp.Or(m.Options.check(), m.Options.checkData(start, x, y)); err != nil {
		return fmt.Errorf("gp: %w", err)
	}
	if len(known) > 0 && slices.Max(known) == 0 {
		known = nil
	}
	m.adopt(&m.Options)
	s := beginSearch(ctx, m)
	defer s.end()
	all := kriging.Data{X: x, Y: y, Known: known}
	data, copies := s.withoutCopies(all)
	s.fit(start, data)
	if idle, found := s.withoutIdleInputs(all); found {
		copies = true
		s.fit(nil, idle)
	}
	m.extraNoise, m.copies, m.localNoise = append(m.extraNoise[:0], known...), copies, true
	if s.err != nil && s.err != ctx.Err() {
		return fmt.Errorf("gp: %w", s.err)
	}
	if copies || m.robust {
		return cmp.Or(m.settle(x, y), s.err)
	}
	return s.err
}

// settle conditions on all the data as Condition would, with more noise if it must.
func (m *Model) settle(x, y []float64) (err error) {
	h := m.Hyper()
	for range 12 {
		if err = m.condition(&h, x, y); err == nil {
			break
		}
		h.Noise *= 20
	}
	return err
}

// LogLikelihood returns the log marginal likelihood of the data.
func (m *Model) LogLikelihood() float64 {
	m.checkPoints(nil, 0)
	return m.process.LogLikelihood()
}

// LogLikelihoodGradient returns the gradient of LogLikelihood, in O(n³). The entries of the additive
// term, or of a further one, are zero unless both it and the model's own kernel have a share. It panics if the
// model has Axes.
func (m *Model) LogLikelihoodGradient() Hyper {
	m.checkPoints(nil, 0)
	if len(m.process.Hyper().Axes) > 0 {
		panic("gp: hyperparameters with Axes have no gradient")
	}
	g := m.process.Gradient()
	return outer(&g)
}
