package kriging

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/lbfgsb"
)

// A search maximises the evidence over theta: the logarithms of the ordered inputs' length scales and of
// the noise ratio; for an additive term, the logit of its share and the logarithm of its range; and the
// logarithms of the squared distances between labels. The mean and the variance are solved for at each
// step, which removes the long ridge between the variance and the length scales. Known noise rules that
// out for the variance, whose logarithm then ends theta.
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
	m.evaluations, m.gain = 0, 0
	w := borrow()
	defer w.release()
	s, noise := &w.search, len(m.ordered)
	s.begin(m)
	if total := sum(s.low) + sum(s.theta) + sum(d.X) + sum(d.Y) + sum(d.Noise) + sum(d.Known); math.IsNaN(total - total) {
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

// Progress returns how often the last Fit worked out the likelihood, and how far it raised the evidence.
func (m *Model) Progress() (evaluations int, gain float64) { return m.evaluations, m.gain }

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
	for _, d := range m.ordered {
		scale, extent := h.LengthScales[d], Extent(m.data.X, m.dim, d)
		if len(h.Warps) > 0 {
			_, slope := h.warp(d, m.data.X[d])
			extent *= slope
		}
		widest = max(widest, extent)
		// The start may know better than the extent, as when an input has hardly varied.
		l, centre := math.Log(scale), math.Log(cmp.Or(extent, scale))
		add(l, min(l-m.Options.Reach, centre-6), max(l, centre+7))
	}
	add(math.Log(h.Noise/h.Variance), math.Log(m.Options.MinNoise), maxLogNoise)
	if h.AdditiveShare > 0 {
		centre := math.Log(cmp.Or(widest, h.AdditiveRange))
		add(math.Log(h.AdditiveShare/(1-h.AdditiveShare)), -10, 12)
		add(math.Log(h.AdditiveRange), centre-5, centre+3)
	}
	for _, d := range m.labels {
		jump := -2 * math.Log(h.LengthScales[d])
		add(jump, min(jump, -20), 8)
	}
	if len(m.data.Known) > 0 {
		add(math.Log(h.Variance), math.Log(h.Variance)-25, math.Log(h.Variance)+25)
	}
}

// decode sets the hyperparameters to theta, with unit variance unless that is among them.
func (m *Model) decode(theta []float64) {
	h := &m.hyper
	for k, d := range m.ordered {
		h.LengthScales[d] = math.Exp(theta[k])
	}
	theta = theta[len(m.ordered):]
	h.Mean, h.Variance, h.Noise, theta = 0, 1, math.Exp(theta[0]), theta[1:]
	if h.AdditiveShare > 0 {
		h.AdditiveShare, h.AdditiveRange, theta = 1/(1+math.Exp(-theta[0])), math.Exp(theta[1]), theta[2:]
	}
	for j, d := range m.labels {
		h.LengthScales[d] = math.Exp(-theta[j] / 2)
	}
	if len(m.data.Known) > 0 {
		h.Variance = math.Exp(theta[len(m.labels)])
		h.Noise *= h.Variance
	}
}

// move conditions the model at theta, and reports whether that worked.
func (s *search) move(m *Model, w *workspace, theta []float64, keep bool) bool {
	m.decode(theta)
	m.evaluations++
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
	byScale := g.Variance + g.Noise // of both at once, which the prior does not see
	value := m.evidence(g)
	for k, d := range m.ordered {
		gradient[k] = -g.LengthScales[d]
	}
	gradient = gradient[len(m.ordered):]
	gradient[0], gradient = -g.Noise, gradient[1:]
	if a := m.hyper.AdditiveShare; a > 0 {
		gradient[0], gradient[1], gradient = -g.AdditiveShare*a*(1-a), -g.AdditiveRange, gradient[2:]
	}
	for j, d := range m.labels {
		gradient[j] = g.LengthScales[d] / 2
	}
	if len(m.data.Known) > 0 {
		gradient[len(m.labels)] = -byScale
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
		if gain := s.first - value; gain > s.model.gain {
			s.model.gain = gain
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
	for noise := &s.theta[len(m.ordered)]; *noise <= maxLogNoise; *noise += 3 {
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
