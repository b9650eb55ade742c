package ensemble

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/kriging"
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/parallel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// StepCost returns about how many operations one step of a fit to n points takes.
func StepCost(n int) float64 {
	size := float64(n)
	return size*size*(size/3+100) + 4e4
}

// Sweep returns how many steps visit each of so many inputs about once.
func Sweep(inputs int) int { return inputs + shared/2 }

// Fit takes the data, and makes an ensemble of so many members. Each is a Markov chain over the
// hyperparameters, which goes on from where the last fit left it, for so many steps. If ctx ends
// first, Fit returns its error, and the members are as far as they came.
func (m *Model) Fit(ctx context.Context, d kriging.Data, members, steps int) error {
	m.data = kriging.Data{X: append(m.data.X[:0], d.X...), Y: append(m.data.Y[:0], d.Y...), Noise: panel.Zeros(m.data.Noise, len(d.Y))}
	copy(m.data.Noise, d.Noise)
	m.packed, m.poor = pack(m.packed, 0, m.Options.Inputs, d.X, m.Options.dim()), m.poor[:0]
	sorted := slices.Sorted(slices.Values(d.Y))
	for _, y := range d.Y {
		below, _ := slices.BinarySearch(sorted, y)
		m.poor = append(m.poor, m.poorness(below))
	}
	m.populate(members)
	seed, errs := m.random.Uint64(), make([]error, members)
	m.Options.Team.Each(members, float64(members*(steps+2))*StepCost(m.Len()), func(k int) {
		w := borrow()
		defer w.release()
		errs[k] = w.chain.run(ctx, m, m.members[k], steps, rand.New(rand.NewPCG(seed, uint64(k))))
	})
	if err := cmp.Or(errs...); err != nil {
		m.data.Y, m.members = m.data.Y[:0], nil
		return err
	}
	return ctx.Err()
}

// populate gives the model so many members, each with scores for every input. New ones are copies.
func (m *Model) populate(members int) {
	size := shared + perInput*len(m.Options.Inputs)
	m.members = m.members[:min(len(m.members), members)]
	for had := len(m.members); len(m.members) < members; {
		s := new(member)
		if had > 0 {
			s.z = append(s.z, m.members[len(m.members)%had].z...)
		}
		m.members = append(m.members, s)
	}
	for _, s := range m.members {
		s.z = append(s.z[:min(len(s.z), size)], make([]float64, max(size-len(s.z), 0))...)
	}
}

// A chain moves one member by the Metropolis rule.
type chain struct {
	sums, trial pairs
	rival       member
	two         []float64 // an input of the packed points, before and after a move
}

// pairs are the kernel's two sums over the inputs, for every two points.
type pairs struct{ joint, additive panel.Triangle }

// reset makes the sums those of other, or zero if that is nil.
func (p *pairs) reset(n int, other *pairs) {
	p.joint.Resize(n)
	p.additive.Resize(n)
	if other == nil {
		clear(p.joint.All())
		clear(p.additive.All())
	} else {
		copy(p.joint.All(), other.joint.All())
		copy(p.additive.All(), other.additive.All())
	}
}

// add adds the inputs' terms for the warped points.
func (p *pairs) add(team *parallel.Team, inputs []Input, terms, points []float64) {
	n, width := p.joint.Len(), simd.Width()
	team.Each(simd.Panels(n), float64(6*n*n*len(inputs)), func(job int) {
		k := simd.Panels(n) - 1 - job // the longest first
		addTerms(inputs, terms, min((k+1)*width, n), points, points[k*width*len(inputs):], p.joint.Panel(k), p.additive.Panel(k))
	})
}

// place sets the member's kernel from its scores, and warps the data by it.
func (s *member) place(m *Model) {
	s.decode(&m.Options, s.z)
	s.points = s.warp(s.points, m.packed)
}

// build places the member, and sets the sums to those of the data.
func (s *member) build(m *Model, sums *pairs) {
	s.place(m)
	sums.reset(m.Len(), nil)
	sums.add(m.Options.Team, m.Options.Inputs, s.numbers, s.points)
}

// condition factorises the covariance of the sums, and weighs the values. It reports whether it could.
func (s *member) condition(m *Model, sums *pairs) bool {
	s.mix(&m.Options, s.z)
	s.factor.Resize(m.Len())
	all := s.factor.All()
	s.blend.Apply(len(all)/simd.Width(), all, sums.joint.All(), sums.additive.All())
	for k, stride := 0, simd.Width()*m.Options.dim(); k*stride < len(m.data.X); k++ {
		s.addFeatures(s.factor.Panel(k), &m.Options, m.data.X[:min((k+1)*stride, len(m.data.X))], m.data.X[k*stride:])
	}
	for i := range m.Len() {
		*s.factor.At(i, i) += s.nugget(m, i)
	}
	if s.factor.Factorize() >= 0 {
		return false
	}
	s.weigh(&m.Options, m.data.Y)
	return !math.IsNaN(s.fit - s.fit)
}

func (c *chain) run(ctx context.Context, m *Model, s *member, steps int, rng *rand.Rand) error {
	// More noise makes any covariance matrix positive definite.
	for s.build(m, &c.sums); !s.condition(m, &c.sums); s.z[zNoise]++ {
		if s.z[zNoise] > 4 {
			return errors.New("the covariance matrix or the values are not finite")
		}
	}
	for step := 0; step < steps && (step%8 != 0 || ctx.Err() == nil); step++ {
		c.step(m, s, rng)
	}
	s.place(m)
	s.factor.Backward(s.alpha)
	return nil
}

// step proposes to change one score, by a move that leaves its prior as it is (preconditioned
// Crank-Nicolson), so that the likelihood alone decides. It leaves the member's points out of date.
func (c *chain) step(m *Model, s *member, rng *rand.Rand) {
	r, inputs := &c.rival, m.Options.Inputs
	r.z, r.terms = append(r.z[:0], s.z...), append(r.terms[:0], s.terms...)
	size := math.Pow(float64(m.Len()), -0.7*rng.Float64()) // more data leave less room
	keep := math.Sqrt(1 - size*size)
	move := func(i int) { r.z[i] = keep*r.z[i] + size*rng.NormFloat64() }
	sums := &c.trial
	if j := rng.IntN(Sweep(len(inputs))); j < len(inputs) {
		if !inputs[j].Unordered && rng.IntN(3) == 0 {
			move(shared + j*perInput + zBend)
		} else {
			move(shared + j*perInput + zRelevance)
		}
		c.replace(m, j)
	} else if k := rng.IntN(shared); k < zSpread {
		move(k)
		sums = &c.sums
	} else {
		move(k)
		r.build(m, sums)
	}
	if r.condition(m, sums) && r.fit-s.fit > m.Options.Prior.Heat*math.Log(rng.Float64()) {
		*s, *r = *r, *s
		c.sums, *sums = *sums, c.sums
	}
}

// replace gives the rival the term of its scores for input j, and updates the trial sums in O(n²).
func (c *chain) replace(m *Model, j int) {
	const size = simd.TermSize
	var terms [2 * size]float64
	copy(terms[:], c.rival.terms[j].numbers[:])
	for k := range simd.TermBend {
		terms[k] = -terms[k]
	}
	c.rival.terms[j] = termOf(&m.Options, c.rival.z, j)
	copy(terms[size:], c.rival.terms[j].numbers[:])

	inputs, width := m.Options.Inputs, simd.Width()
	c.two = panel.Resize(c.two, 2*simd.Padded(m.Len()))
	for row := range len(c.two) / width {
		simd.Warp(1, terms[row%2*size:], c.two[row*width:], m.packed[(row/2*len(inputs)+j)*width:])
	}
	c.trial.reset(m.Len(), &c.sums)
	c.trial.add(m.Options.Team, []Input{inputs[j], inputs[j]}, terms[:], c.two)
}
