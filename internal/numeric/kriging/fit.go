package kriging

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
)

// A search maximises the evidence over theta: the logarithms of the length scales and of the noise
// ratio; for an additive term, the logit of its share and the logarithm of its range; and the
// logarithms of the factors' jumps. The mean and the variance are
// solved for at each step, which removes the long ridge between the variance and the length scales.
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

// Fit takes the data, and searches for the hyperparameters from start. Those of start that are
// zero stay so. With no evaluations allowed it fits the mean and the variance alone. If ctx ends
// first, Fit returns its error and the model has the best hyperparameters found so far.
func (m *Model) Fit(ctx context.Context, start *Hyper, d Data) error {
	m.load(start, d)
	w := borrow()
	defer w.release()
	s, noise := &w.search, len(start.LengthScales)
	s.begin(m)
	if total := sum(s.low) + sum(s.theta) + sum(d.X) + sum(d.Y) + sum(d.Noise); math.IsNaN(total - total) {
		m.data.Y = m.data.Y[:0]
		return errors.New("the data or the starting hyperparameters are not finite")
	}
	s.last = s.last[:0]
	if m.Options.MaxEvaluations > 0 && slices.Min(d.Y) < slices.Max(d.Y) {
		s.maximize(ctx, m, w)
	}
	// More noise makes any correlation matrix positive definite.
	for !slices.Equal(s.last, s.theta) && !s.move(m, w, s.theta, false) {
		if s.theta[noise] += 3; !(s.theta[noise] <= maxLogNoise) {
			m.data.Y = m.data.Y[:0]
			return errors.New("the covariance matrix is not finite; are the inputs too far apart?")
		}
	}
	return ctx.Err()
}

const maxLogNoise = 7

// Extent returns how far the points x, of dim inputs each, spread along input d.
func Extent(x []float64, dim, d int) float64 {
	low, high := x[d], x[d]
	for i := d; i < len(x); i += dim {
		if v := x[i]; v < low {
			low = v
		} else if v > high {
			high = v
		}
	}
	return high - low
}

// begin sets the bounds, in proportion to the extent of the data, and the starting point.
func (s *search) begin(m *Model) {
	h := &m.hyper
	s.theta, s.low, s.high = s.theta[:0], s.low[:0], s.high[:0]
	add := func(value, low, high float64) {
		s.theta, s.low, s.high = append(s.theta, min(max(value, low), high)), append(s.low, low), append(s.high, high)
	}
	widest := 0.0
	for d, scale := range h.LengthScales {
		extent := Extent(m.data.X, m.dim, d)
		widest = max(widest, extent)
		// The start may know better than the extent, as when an input has hardly varied.
		l, centre := math.Log(scale), math.Log(cmp.Or(extent, scale))
		add(l, min(l, centre-6), max(l, centre+7))
	}
	add(math.Log(h.Noise/h.Variance), math.Log(m.Options.MinNoise), maxLogNoise)
	if h.AdditiveShare > 0 {
		centre := math.Log(cmp.Or(widest, h.AdditiveRange))
		add(math.Log(h.AdditiveShare/(1-h.AdditiveShare)), -10, 12)
		add(math.Log(h.AdditiveRange), centre-5, centre+3)
	}
	for _, jump := range h.Jumps {
		add(math.Log(jump), -20, 8)
	}
}

// decode sets the hyperparameters to theta, with unit variance.
func (h *Hyper) decode(theta []float64) {
	for d := range h.LengthScales {
		h.LengthScales[d] = math.Exp(theta[d])
	}
	theta = theta[len(h.LengthScales):]
	h.Mean, h.Variance, h.Noise, theta = 0, 1, math.Exp(theta[0]), theta[1:]
	if h.AdditiveShare > 0 {
		h.AdditiveShare, h.AdditiveRange, theta = 1/(1+math.Exp(-theta[0])), math.Exp(theta[1]), theta[2:]
	}
	for j := range h.Jumps {
		h.Jumps[j] = math.Exp(theta[j])
	}
}

// move conditions the model at theta, and reports whether that worked.
func (s *search) move(m *Model, w *workspace, theta []float64, keep bool) bool {
	m.hyper.decode(theta)
	s.last = s.last[:0]
	if m.factorize(w, keep) >= 0 {
		return false
	}
	m.profile(w)
	s.last = append(s.last, theta...)
	return true
}

// evaluate returns minus the evidence at theta, and its gradient.
func (s *search) evaluate(m *Model, w *workspace, theta, gradient []float64) float64 {
	if !s.move(m, w, theta, true) {
		return math.Inf(1)
	}
	g := &s.gradient
	m.gradient(w, g)
	value := m.evidence(g)
	gradient = gradient[:0]
	for _, v := range g.LengthScales {
		gradient = append(gradient, -v)
	}
	gradient = append(gradient, -g.Noise)
	if a := m.hyper.AdditiveShare; a > 0 {
		gradient = append(gradient, -g.AdditiveShare*a*(1-a), -g.AdditiveRange)
	}
	for _, v := range g.Jumps {
		gradient = append(gradient, -v)
	}
	return -value
}

// The minimiser's tolerance is relative. Measuring from a level far below the first value makes
// it absolute, as differences of log likelihoods are.
const baseline = 1e6

// bind makes the minimiser's callbacks, once for the life of the workspace.
func (s *search) bind(w *workspace) {
	s.stop = func() bool { return s.ctx.Err() != nil }
	s.objective = func(theta, gradient []float64) float64 {
		value := s.evaluate(s.model, w, theta, gradient)
		if math.IsInf(s.first, 1) {
			s.first = value
		}
		return value - s.first + baseline
	}
}

// maximize raises the noise until the starting point can be factorised, and searches from there.
func (s *search) maximize(ctx context.Context, m *Model, w *workspace) {
	if s.objective == nil {
		s.bind(w)
	}
	s.ctx, s.model, s.first = ctx, m, math.Inf(1)
	defer func() { s.ctx, s.model = nil, nil }()
	for noise := &s.theta[len(m.hyper.LengthScales)]; *noise <= maxLogNoise; *noise += 3 {
		s.minimizer.Minimize(s.objective, s.theta, s.low, s.high, lbfgsb.Options{
			MaxEvaluations:    m.Options.MaxEvaluations,
			ValueTolerance:    m.Options.Tolerance / baseline,
			GradientTolerance: m.Options.Tolerance,
			FirstStep:         0.5,
			Stop:              s.stop,
		})
		if !math.IsInf(s.first, 1) {
			return
		}
	}
}
