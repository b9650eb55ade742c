package gp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/lbfgsb"
	"github.com/bopro-go/bopro/internal/panel"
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

// A search maximises the likelihood over theta: the logarithms of the length scales and of the
// noise ratio, then, for an additive term, the logit of its share and the logarithm of its range.
// The mean and the variance are solved for at each step, which removes the long ridge between the
// variance and the length scales.
type search struct {
	minimizer        lbfgsb.Minimizer
	theta, low, high []float64
	last             []float64 // where the model stands, or empty if that failed
	gradient         Hyper

	objective func(theta, gradient []float64) float64
	stop      func() bool
	ctx       context.Context
	model     *Model
	first     float64 // the first finite value
}

func (m *Model) fit(ctx context.Context, start *Hyper, x, y []float64) error {
	if o := m.Options; !(o.MinNoise >= 0 && o.MinNoise <= 1) || !(o.Tolerance >= 0) || o.MaxEvaluations < 0 {
		return fmt.Errorf("gp: MinNoise (%v) must be from 0 to 1, and neither Tolerance (%v) nor MaxEvaluations (%d) negative",
			o.MinNoise, o.Tolerance, o.MaxEvaluations)
	}
	if err := m.load(start, x, y); err != nil {
		return err
	}
	w := borrow()
	defer w.release()
	s := &w.search
	s.begin(m, start != nil)
	s.last = s.last[:0]
	if varies(y) {
		s.maximize(ctx, m, w)
	}
	// More noise makes any correlation matrix positive definite.
	for !s.at(s.theta) && !s.move(m, w, s.theta, false) {
		if s.theta[m.dim] += 3; s.theta[m.dim] > maxLogNoise {
			m.y = m.y[:0]
			return errors.New("gp: the covariance matrix is not finite; are the inputs too far apart?")
		}
	}
	return ctx.Err()
}

const maxLogNoise = 7

func varies(y []float64) bool {
	for _, v := range y {
		if v != y[0] {
			return true
		}
	}
	return false
}

// begin sets the bounds, in proportion to the extent of the data, and the starting point.
func (s *search) begin(m *Model, warm bool) {
	h := &m.hyper
	s.theta, s.low, s.high = s.theta[:0], s.low[:0], s.high[:0]
	add := func(value, low, high float64) {
		s.theta, s.low, s.high = append(s.theta, min(max(value, low), high)), append(s.low, low), append(s.high, high)
	}
	if !warm {
		*h = Hyper{Variance: 1, Noise: 0.01, LengthScales: panel.Resize(h.LengthScales, m.dim)}
	}
	widest := 0.0
	for d := range m.dim {
		low, high := m.x[d], m.x[d]
		for i := d; i < len(m.x); i += m.dim {
			low, high = min(low, m.x[i]), max(high, m.x[i])
		}
		extent := high - low
		widest = max(widest, extent)
		if !warm {
			h.LengthScales[d] = cmp.Or(extent, 1) * math.Sqrt(float64(m.dim)) / 4
		}
		// A warm start may know better than the extent, as when an input has hardly varied.
		l, centre := math.Log(h.LengthScales[d]), math.Log(cmp.Or(extent, h.LengthScales[d]))
		add(l, min(l, centre-6), max(l, centre+7))
	}
	add(math.Log(h.Noise/h.Variance), math.Log(cmp.Or(m.Options.MinNoise, 1e-10)), maxLogNoise)
	if h.AdditiveShare > 0 {
		centre := math.Log(cmp.Or(widest, h.AdditiveRange))
		add(math.Log(h.AdditiveShare/(1-h.AdditiveShare)), -10, 12)
		add(math.Log(h.AdditiveRange), centre-5, centre+3)
	}
}

// decode sets the hyperparameters to theta, with unit variance.
func decode(h *Hyper, theta []float64) {
	dim := len(h.LengthScales)
	for d := range dim {
		h.LengthScales[d] = math.Exp(theta[d])
	}
	h.Mean, h.Variance, h.Noise = 0, 1, math.Exp(theta[dim])
	if len(theta) > dim+1 {
		h.AdditiveShare, h.AdditiveRange = 1/(1+math.Exp(-theta[dim+1])), math.Exp(theta[dim+2])
	}
}

func (s *search) at(theta []float64) bool { return slices.Equal(s.last, theta) }

// move conditions the model at theta, and reports whether that worked.
func (s *search) move(m *Model, w *workspace, theta []float64, keep bool) bool {
	decode(&m.hyper, theta)
	s.last = s.last[:0]
	if m.factorize(w, keep) >= 0 {
		return false
	}
	m.profile(w)
	s.last = append(s.last, theta...)
	return true
}

// evaluate returns minus the log posterior at theta, and its gradient.
func (s *search) evaluate(m *Model, w *workspace, theta, gradient []float64) float64 {
	if !s.move(m, w, theta, true) {
		return math.Inf(1)
	}
	value, g, h := m.LogLikelihood(), &s.gradient, m.hyper
	m.gradient(w, g)
	if m.Options.Prior != nil {
		h.Mean, h.Variance, h.Noise = 0, 1, h.Noise/h.Variance
		value += m.Options.Prior(h, g)
	}
	for d, v := range g.LengthScales {
		gradient[d] = -v
	}
	gradient[m.dim] = -g.Noise
	if a := h.AdditiveShare; a > 0 {
		gradient[m.dim+1], gradient[m.dim+2] = -g.AdditiveShare*a*(1-a), -g.AdditiveRange
	}
	return -value
}

// The minimiser's tolerance is relative. Measuring from a level far below the first value makes
// it absolute, as differences of log likelihoods are.
const level = 1e6

// bind makes the minimiser's callbacks, once for the life of the workspace.
func (s *search) bind(w *workspace) {
	s.stop = func() bool { return s.ctx.Err() != nil }
	s.objective = func(theta, gradient []float64) float64 {
		value := s.evaluate(s.model, w, theta, gradient)
		if math.IsInf(s.first, 1) {
			s.first = value
		}
		return value - s.first + level
	}
}

// maximize raises the noise until the starting point can be factorised, and searches from there.
func (s *search) maximize(ctx context.Context, m *Model, w *workspace) {
	if s.objective == nil {
		s.bind(w)
	}
	s.ctx, s.model, s.first = ctx, m, math.Inf(1)
	defer func() { s.ctx, s.model = nil, nil }()
	tolerance := cmp.Or(m.Options.Tolerance, 1e-3)
	for ; s.theta[m.dim] <= maxLogNoise; s.theta[m.dim] += 3 {
		s.minimizer.Minimize(s.objective, s.theta, s.low, s.high, lbfgsb.Options{
			MaxEvaluations:    cmp.Or(m.Options.MaxEvaluations, 100),
			ValueTolerance:    tolerance / level,
			GradientTolerance: tolerance,
			FirstStep:         0.5,
			Stop:              s.stop,
		})
		if !math.IsInf(s.first, 1) {
			return
		}
	}
}
