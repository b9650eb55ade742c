package gp

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
	"github.com/bopro-go/bopro/kernel"
)

// stepCost returns about how many operations one step of a chain takes on n points.
func stepCost(n int) float64 {
	size := float64(n)
	return size*size*(size/3+100) + 4e4
}

// sweep returns how many steps visit each of so many inputs about once.
func sweep(inputs int) int { return inputs + sharedVariables/2 }

// A target is the posterior that the chains of one fit sample.
type target struct {
	inputs []Input
	prior  *hyperprior
	data   kriging.Data
	team   *parallel.Team

	mean, variance  float64 // what is expected of the function
	ordered, labels []int
	place           []int     // of each input in a packed point
	placed          []float64 // the data's points, packed and not yet warped
	slopes          pairs     // the linear inputs' terms, if there are any
	linear          bool
}

var (
	targets = sync.Pool{New: func() any { return new(target) }}
	chains  = sync.Pool{New: func() any { return new(chain) }}
)

func newTarget(o *EnsembleOptions, d kriging.Data, team *parallel.Team) *target {
	t := targets.Get().(*target)
	if t.inputs, t.prior, t.data, t.team = o.Inputs, &generalPrior, d, team; o.Additive {
		t.prior = &additivePrior
	}
	mean, stddev := floats.Moments(d.Y)
	t.mean, t.variance = mean, cmp.Or(o.Variance, 2*stddev*stddev, 1e-12*max(mean*mean, 1)) // equal values promise no others
	t.ordered, t.labels, t.place = t.ordered[:0], t.labels[:0], slices.Grow(t.place[:0], len(o.Inputs))[:len(o.Inputs)]
	axes := make([]kernel.Axis, len(o.Inputs))
	for i, in := range o.Inputs {
		if axes[i] = (kernel.Axis{Low: in.Low, High: in.High, Bend: 1, Range: 1}); in.Categorical {
			t.labels = append(t.labels, i)
		} else {
			t.ordered = append(t.ordered, i)
		}
	}
	for k, i := range slices.Concat(t.ordered, t.labels) {
		t.place[i] = k
	}
	t.placed = kriging.Place(t.placed, axes, t.ordered, t.labels, d.X)
	if t.linear = slices.ContainsFunc(o.Inputs, func(in Input) bool { return in.Linear }); t.linear {
		k := kriging.Axial{Terms: make([]float64, len(axes)*simd.TermSize), Ordered: len(t.ordered)}
		for i, in := range o.Inputs {
			axes[i].Linear = slopeVariance(&in)
			t.setTerm(k.Terms, i, &axes[i], 0)
		}
		t.slopes.reset(len(d.Y), nil)
		t.slopes.add(team, &k, k.Warp(nil, t.placed))
	}
	return t
}

func (t *target) release() {
	t.inputs, t.data, t.team = nil, kriging.Data{}, nil
	targets.Put(t)
}

// slopeVariance returns the Linear of an axis that gives a linear input's slope unit variance, or 0 for another input.
func slopeVariance(in *Input) float64 {
	if !in.Linear {
		return 0
	}
	return (in.High - in.Low) * (in.High - in.Low)
}

// term returns the numbers of input i.
func (t *target) term(i int, a *kernel.Axis, relevance float64) [simd.TermSize]float64 {
	if t.inputs[i].Categorical {
		return kriging.AxisTerm(a, labelGap*relevance, true)
	}
	return kriging.AxisTerm(a, relevance, false)
}

func (t *target) setTerm(terms []float64, i int, a *kernel.Axis, relevance float64) {
	*(*[simd.TermSize]float64)(terms[t.place[i]*simd.TermSize:]) = t.term(i, a, relevance)
}

// pairs are the kernel's two sums over the inputs, for every two points.
type pairs struct{ distances, additive panel.Triangle }

// reset makes the sums those of other, or zero if that is nil.
func (p *pairs) reset(n int, other *pairs) {
	p.distances.Resize(n)
	p.additive.Resize(n)
	if other == nil {
		clear(p.distances.All())
		clear(p.additive.All())
	} else {
		copy(p.distances.All(), other.distances.All())
		copy(p.additive.All(), other.additive.All())
	}
}

// add adds a kernel's terms for the warped points.
func (p *pairs) add(team *parallel.Team, k *kriging.Axial, points []float64) {
	n, width, dim := p.distances.Len(), simd.Width(), len(k.Terms)/simd.TermSize
	team.Each(simd.Panels(n), float64(6*n*n*dim), func(job int) {
		at := simd.Panels(n) - 1 - job // the longest first
		k.AddTerms(min((at+1)*width, n), points, points[at*width*dim:], p.distances.Panel(at), p.additive.Panel(at))
	})
}

// A chain moves one member by the Metropolis rule. It keeps the kernel's sums over the inputs, so that a
// change to one input costs O(n²) and a factorisation, however many there are.
type chain struct {
	*target
	z         []float64
	axes      []kernel.Axis // up to a factor, like the next
	relevance []float64
	known     []float64 // each value's noise, as a part of the variance

	sums, trial    pairs
	current, rival state

	axial          kriging.Axial // scratch, like the rest
	warped, values []float64
	hyper          kriging.Hyper
}

// A state is the likelihood at one value of the hyperparameters.
type state struct {
	factor             panel.Factor
	variance, evidence float64
}

// move takes so many steps from where a member stands, and conditions its process where they end.
func (t *target) move(ctx context.Context, m *member, steps int, rng *rand.Rand) error {
	c := chains.Get().(*chain)
	defer chains.Put(c)
	c.target, c.z, c.known = t, m.z, panel.Zeros(c.known, len(t.data.Y))
	defer func() { c.target, c.z = nil, nil }()
	// The variance is integrated out, so the known noise is measured against its last value.
	for i, v := range t.data.Known {
		c.known[i] = min(v/cmp.Or(m.variance, t.variance), 1e100)
	}
	c.decode()
	// More noise makes any covariance matrix positive definite.
	for c.build(&c.sums); !c.evaluate(&c.current, &c.sums); c.z[zNoise]++ {
		if c.z[zNoise] > 4 {
			return errNotFinite
		}
	}
	for step := 0; step < steps && (step%8 != 0 || ctx.Err() == nil); step++ {
		c.step(rng)
	}
	m.variance, m.evidence = c.current.variance, c.current.evidence
	m.process.Options.Categorical = append(m.process.Options.Categorical[:0], t.labels...)
	m.process.Adopt(c.hyperparameters(), kriging.Data{X: t.data.X, Y: t.data.Y, Noise: c.known}, &c.current.factor)
	return nil
}

// decode sets every input's axis and relevance from the variables.
func (c *chain) decode() {
	c.axes, c.relevance = slices.Grow(c.axes[:0], len(c.inputs))[:len(c.inputs)], panel.Resize(c.relevance, len(c.inputs))
	for i := range c.inputs {
		c.decodeInput(i)
	}
}

func (c *chain) decodeInput(i int) {
	c.axes[i], c.relevance[i] = c.prior.axis(&c.inputs[i], c.z, c.z[sharedVariables+i*inputVariables:])
}

// build sets the sums from all the inputs.
func (c *chain) build(sums *pairs) {
	c.axial.Terms, c.axial.Ordered = panel.Resize(c.axial.Terms, len(c.inputs)*simd.TermSize), len(c.ordered)
	for i := range c.inputs {
		c.setTerm(c.axial.Terms, i, &c.axes[i], c.relevance[i])
	}
	c.warped = c.axial.Warp(c.warped, c.placed)
	sums.reset(len(c.data.Y), nil)
	sums.add(c.team, &c.axial, c.warped)
}

// replace sets the trial sums to the current ones, less an old term of input i and plus its present one.
func (c *chain) replace(i int, old [simd.TermSize]float64) {
	const size = simd.TermSize
	for k := range simd.TermBend {
		old[k] = -old[k]
	}
	present, width := c.term(i, &c.axes[i], c.relevance[i]), simd.Width()
	if c.axial.Terms, c.axial.Ordered = append(append(c.axial.Terms[:0], old[:]...), present[:]...), 2; c.inputs[i].Categorical {
		c.axial.Ordered = 0
	}
	c.warped = panel.Resize(c.warped, 2*simd.Padded(len(c.data.Y)))
	for row := range len(c.warped) / width {
		simd.Warp(1, c.axial.Terms[row%2*size:], c.warped[row*width:], c.placed[(row/2*len(c.inputs)+c.place[i])*width:])
	}
	c.trial.reset(len(c.data.Y), &c.sums)
	c.trial.add(c.team, &c.axial, c.warped)
}

// blend returns how the sums make a correlation, and the factor on the linear inputs' terms.
func (c *chain) blend() (b simd.Blend, slopes float64) {
	relevance, height, share := 0.0, 0.0, c.prior.additiveShare(c.z)
	for i := range c.axes {
		relevance, height = relevance+c.relevance[i], height+c.axes[i].Share
	}
	distance := roughness * math.Exp(roughnessStddev*c.z[zRoughness]) / relevance
	return simd.Blend{Distance: distance, Joint: 1 - share, Additive: share / height, Constant: kriging.Vague + share}, math.Exp(scaleStddev * c.z[zSlopes])
}

// evaluate factorises the correlations of the sums, and works out the likelihood. It reports whether it could.
func (c *chain) evaluate(s *state, sums *pairs) bool {
	y := c.data.Y
	s.factor.Resize(len(y))
	all, noise := s.factor.All(), noiseOf(c.z)
	blend, slopes := c.blend()
	if blend.Apply(len(all)/simd.Width(), all, sums.distances.All(), sums.additive.All()); c.linear {
		floats.AddScaled(all, slopes, c.slopes.additive.All())
	}
	c.values = panel.Resize(c.values, simd.Padded(len(y)))
	for i, v := range y {
		*s.factor.At(i, i) += noise + c.known[i]
		c.values[i] = v - c.mean
	}
	if s.factor.Factorize() >= 0 {
		return false
	}
	s.factor.Forward(c.values)
	squares, count := floats.Dot(c.values, c.values)+varianceWeight*c.variance, float64(len(y)+varianceWeight)
	s.variance, s.evidence = squares/count, (varianceWeight*math.Log(c.variance)-count*math.Log(squares)-s.factor.LogDet())/2
	return floats.Finite(s.evidence)
}

// step proposes to change one variable, by a move that leaves its prior as it is (preconditioned
// Crank-Nicolson), so that the likelihood alone decides.
func (c *chain) step(rng *rand.Rand) {
	input := rng.IntN(sweep(len(c.inputs)))
	for input < len(c.inputs) && c.inputs[input].Linear {
		input = rng.IntN(sweep(len(c.inputs)))
	}
	variable := sharedVariables + input*inputVariables + zRelevance
	if input >= len(c.inputs) {
		variable = rng.IntN(sharedVariables)
	} else if !c.inputs[input].Categorical && rng.IntN(3) == 0 {
		variable += zBend - zRelevance
	}
	size := math.Pow(float64(len(c.data.Y)), -0.7*rng.Float64()) // more data leave less room
	before, sums := c.z[variable], &c.trial
	c.z[variable] = math.Sqrt(1-size*size)*before + size*rng.NormFloat64()
	switch {
	case variable < zSpread:
		sums = &c.sums
	case variable < sharedVariables:
		c.decode()
		c.build(sums)
	default:
		old := c.term(input, &c.axes[input], c.relevance[input])
		c.decodeInput(input)
		c.replace(input, old)
	}
	if c.evaluate(&c.rival, sums) && c.rival.evidence-c.current.evidence > temperature*math.Log(rng.Float64()) {
		c.current, c.rival, c.sums, *sums = c.rival, c.current, *sums, c.sums
	} else if c.z[variable] = before; variable >= sharedVariables {
		c.decodeInput(input)
	} else if variable >= zSpread {
		c.decode()
	}
}

// hyperparameters returns those at which the chain stands, until the next call.
func (c *chain) hyperparameters() *kriging.Hyper {
	h := &c.hyper
	blend, slopes := c.blend()
	h.Mean, h.Variance, h.Noise = c.mean, c.current.variance, noiseOf(c.z)*c.current.variance
	h.Axes, h.LengthScales = append(h.Axes[:0], c.axes...), h.LengthScales[:0]
	for i, relevance := range c.relevance {
		a, in := &h.Axes[i], &c.inputs[i]
		if a.Share, a.Linear = a.Share*blend.Additive, a.Linear*blend.Additive+slopes*slopeVariance(in); in.Categorical {
			relevance *= labelGap
		}
		h.LengthScales = append(h.LengthScales, min(1/math.Sqrt(blend.Distance*relevance), ignored))
	}
	return h
}
