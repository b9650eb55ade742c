// Package ensemble is a Gaussian process for any mix of inputs, averaged over samples of its
// hyperparameters. The covariance of two points is, up to a factor,
//
//	(1-a)·matérn(T·Σ w·gap²) + a·Σ w·(bump(gap/range) + λ·u·u') + constant + φ·Σ f·f'
//
// Each input has a relevance w, and these add up to 1, so that a few inputs may carry everything. An
// ordered one is first warped to u, by x/(x + b·(1-x)). Two options are a fixed gap apart. The f are features.
package ensemble

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/internal/search/tuning"
)

// Options say what a model assumes.
type Options struct {
	Inputs   []Input
	Features int // numbers that follow a point's inputs; the function has a term in proportion to each
	Prior    tuning.Prior
	Sum      bool          // the effects of single inputs are smooth
	Mean     float64       // expected of the values
	Variance kriging.Guess // of the function
	Focused  bool          // high values matter less than low ones, and may be fitted less closely
	Team     *parallel.Team
}

func (o *Options) dim() int { return len(o.Inputs) + o.Features }

// A Model is a few Gaussian processes on the same data.
type Model struct {
	Options Options

	data    kriging.Data
	packed  []float64 // the data's inputs, placed
	poor    []float64 // for each value, the part of a member's blur that it has as noise
	members []*member
	random  rand.PCG
}

// A member is the process of one sample of the hyperparameters.
type member struct {
	z []float64
	kernel
	points []float64    // the model's packed ones, warped
	factor panel.Factor // of R, the covariance matrix over scale
	alpha  []float64    // R⁻¹(y - Mean), padded with zeros
	scale  float64
	fit    float64 // the log marginal likelihood
}

// Len returns the number of points.
func (m *Model) Len() int { return len(m.data.Y) }

// Inherit makes m's next fit start from the hyperparameters of another model.
func (m *Model) Inherit(from *Model) {
	m.members, m.random = m.members[:0], from.random
	for _, s := range from.members {
		m.members = append(m.members, &member{z: slices.Clone(s.z)})
	}
}

// Seed fixes the randomness of the fits that follow.
func (m *Model) Seed(a, b uint64) { m.random.Seed(a, b) }

// Started reports whether the model has hyperparameters to start a fit from.
func (m *Model) Started() bool { return len(m.members) > 0 }

func (m *Model) average(of func(*member) float64) (mean float64) {
	for _, s := range m.members {
		mean += of(s) / float64(len(m.members))
	}
	return mean
}

// Variance returns that of the function about its level, before any data.
func (m *Model) Variance() float64 { return m.average(func(s *member) float64 { return s.scale }) }

// Noise returns the variance of the noise that all values have.
func (m *Model) Noise() float64 {
	return m.average(func(s *member) float64 { return s.scale * s.noise })
}

// Evidence returns the members' mean log marginal likelihood, up to a constant.
func (m *Model) Evidence() float64 { return m.average(func(s *member) float64 { return s.fit }) }

// Scales returns the length scale of each input near the point x. Two options count as 1 apart.
func (m *Model) Scales(x []float64) []float64 {
	scales := make([]float64, len(x))
	for j := range x {
		in := &m.Options.Inputs[j]
		scales[j] = 1 / math.Sqrt(m.average(func(s *member) float64 {
			t, b := &s.terms[j], &s.blend
			square := t.numbers[simd.TermSquare]
			if in.Unordered {
				return (b.Distance*b.Joint + b.Additive) * square
			}
			// Wendland's function falls as 6t², where Matérn's falls as about the squared distance.
			slope := t.slope(in, min(max(x[j], in.Low), in.High))
			return (b.Distance*b.Joint*square + 6*b.Additive*t.height) * slope * slope
		}))
	}
	return scales
}

// poorness returns the part of the blur that a value gets if so many are below it: the cube of its rank, from 0 to 1.
func (m *Model) poorness(below int) float64 {
	if !m.Options.Focused {
		return 0
	}
	rank := float64(below) / float64(m.Len())
	return rank * rank * rank
}

// nugget returns what the member adds to the diagonal for point i.
func (s *member) nugget(m *Model, i int) float64 { return s.noise + s.blur*m.poor[i] + m.data.Noise[i] }

// Add takes one more observation in O(n²), keeping the hyperparameters. If the point is too near
// another, it reports false and the model is as it was.
func (m *Model) Add(x []float64, y, noise float64) bool {
	_, _, taken := m.observe(x, y, noise)
	return taken
}

// Believe returns what Predict gives at one point, and takes that mean as an observation there. If
// the point is too near another, the model is as it was.
func (m *Model) Believe(x []float64, noise float64) (mean, variance float64, taken bool) {
	return m.observe(x, math.NaN(), noise)
}

// observe predicts at a point, and then adds y there, or that mean if y is NaN. The two share their covariances.
func (m *Model) observe(x []float64, y, noise float64) (mean, variance float64, taken bool) {
	n, width, dim, size := m.Len(), simd.Width(), len(m.Options.Inputs), simd.Padded(m.Len())
	w := borrow()
	defer w.release()
	w.column, w.sums = panel.Zeros(w.column, size*len(m.members)), panel.Resize(w.sums, len(m.members))
	var means, belief mixture
	own := make([]float64, len(m.members)) // each member's prior variance
	w.packed = pack(w.packed, 0, m.Options.Inputs, x, len(x))
	for k, s := range m.members {
		column := w.column[k*size:][:size]
		s.correlateOne(w, m, x, column)
		w.sums[k], own[k] = floats.Dot(column[:n], s.alpha), s.variance(x, w.query, 0)
		means.add(w.sums[k], 0)
		s.points = panel.Resize(s.points, simd.Padded(n+1)*dim)
		for j := range dim {
			s.points[(n/width*dim+j)*width+n%width] = w.query[j*width]
		}
	}
	believed := math.IsNaN(y)
	if mean = m.Options.Mean + means.mean; believed {
		y = mean
	}
	below := 0
	for _, v := range m.data.Y {
		if v < y {
			below++
		}
	}
	poor := m.poorness(below)
	taken = true
	for k, s := range m.members {
		column, nugget := w.column[k*size:][:size], s.noise+s.blur*poor+noise
		taken = s.factor.Extend(column, own[k]+nugget, nugget/2) && taken
		belief.add(w.sums[k], s.scale*max(own[k]-floats.Dot(column[:n], column), minFraction)) // Extend has solved for it
	}
	if !taken {
		for _, s := range m.members {
			s.factor.Truncate(n)
		}
		return mean, belief.variance(), false
	}
	d := &m.data
	m.packed = pack(m.packed, n, m.Options.Inputs, x, len(x))
	d.X, d.Y, d.Noise = append(d.X, x...), append(d.Y, y), append(d.Noise, noise)
	if m.poor = append(m.poor[:n], poor); believed && len(m.members) == 1 { // a value that it expected has no weight
		s := m.members[0]
		s.alpha = append(s.alpha[:n], make([]float64, simd.Padded(n+1)-n)...)
	} else {
		m.solve()
	}
	return mean, belief.variance(), true
}

// Truncate forgets all but the first n observations, in O(n²).
func (m *Model) Truncate(n int) {
	if d := &m.data; n < m.Len() {
		d.X, d.Y, d.Noise = d.X[:n*m.Options.dim()], d.Y[:n], d.Noise[:n]
		for _, s := range m.members {
			s.factor.Truncate(n)
		}
		m.solve()
	}
}

// SetValues replaces the values at the same points in O(n²), and fits the variance to them.
func (m *Model) SetValues(y []float64) {
	copy(m.data.Y, y)
	for _, s := range m.members {
		s.weigh(&m.Options, m.data.Y)
		s.factor.Backward(s.alpha)
	}
}

func (m *Model) solve() {
	for _, s := range m.members {
		s.whiten(m.Options.Mean, m.data.Y)
		s.factor.Backward(s.alpha)
	}
}

// whiten sets alpha to L⁻¹(y - mean).
func (s *member) whiten(mean float64, y []float64) {
	s.alpha = panel.Resize(s.alpha, simd.Padded(len(y)))
	for i, v := range y {
		s.alpha[i] = v - mean
	}
	s.factor.Forward(s.alpha)
}

// weigh whitens the values, and sets the scale and the likelihood with the scale integrated out.
func (s *member) weigh(o *Options, y []float64) {
	s.whiten(o.Mean, y)
	misfit, n, guess := 0.0, float64(len(y)), o.Variance
	for _, v := range s.alpha {
		misfit += v * v
	}
	squares := misfit + guess.Weight*guess.At
	s.scale = squares / (n + guess.Weight)
	s.fit = (guess.Weight*math.Log(guess.At) - (n+guess.Weight)*math.Log(squares) - s.factor.LogDet()) / 2
}
