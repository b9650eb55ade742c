package space

import (
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/internal/strategy"
)

// A Domain is a Space as a strategy sees them. It is for one goroutine at a time.
type Domain struct {
	space   *Space
	axes    []strategy.Axis
	byAxis  []*Param
	snapped []int // the params that Snap has work for: the discrete and the conditional
	regions regions
	values  []float64 // scratch

	// Err holds an error of Rules.Allowed. Until it is cleared, nothing is admitted.
	Err error
}

// NewDomain returns a domain with scratch memory of its own.
func NewDomain(s *Space) *Domain {
	d := &Domain{space: s, regions: newRegions(s), values: make([]float64, len(s.Params))}
	for i := range s.Params {
		f := &s.Params[i]
		if f.count > 0 || f.parent >= 0 {
			d.snapped = append(d.snapped, i)
		}
		if s.axis[i] < 0 {
			continue
		}
		axis := strategy.Axis{Kind: strategy.Ordered, Levels: int(min(f.count, math.MaxInt32)), Conditional: f.parent >= 0}
		switch {
		case f.count == 0:
			axis.Kind = strategy.Continuous
		case f.Unordered():
			axis.Kind = strategy.Unordered
		}
		d.axes, d.byAxis = append(d.axes, axis), append(d.byAxis, f)
	}
	return d
}

// Axes implements [strategy.Domain].
func (d *Domain) Axes() []strategy.Axis { return d.axes }

// Snap implements [strategy.Domain].
func (d *Domain) Snap(x []float64) {
	ranks := d.values // a parent's rank is its value, and only parents are read back
	for _, i := range d.snapped {
		switch f, axis := &d.space.Params[i], d.space.axis[i]; {
		case !f.Active(ranks):
			ranks[i] = math.NaN()
			if axis >= 0 {
				x[axis] = strategy.Inactive
			}
		case axis < 0:
			ranks[i] = 0
		case f.count > 0:
			rank := f.rankAt(x[axis])
			ranks[i], x[axis] = float64(rank), f.centre(rank)
		}
	}
}

// Shift implements [strategy.Domain].
func (d *Domain) Shift(axis int, u float64, steps int) float64 {
	f := d.byAxis[axis]
	if f.count == 0 {
		return u
	}
	rank := f.rankAt(u)
	return f.centre(rank + min(max(int64(steps), -rank), f.count-1-rank))
}

// Ruled implements [strategy.Domain].
func (d *Domain) Ruled() bool { return len(d.space.linear) > 0 || d.space.allowed != nil }

// Admits implements [strategy.Domain].
func (d *Domain) Admits(x []float64) bool {
	if !d.Ruled() {
		return true
	}
	d.space.Decode(d.values, x)
	return d.AdmitsValues(d.values)
}

// AdmitsValues is like Admits for a decoded point.
func (d *Domain) AdmitsValues(values []float64) bool {
	if d.Err != nil || !d.space.linear.keptBy(values) {
		return false
	}
	var ok bool
	ok, d.Err = d.space.allows(values)
	return ok
}

// Impossible reports whether the linear rules are known to leave no point at all.
func (d *Domain) Impossible() bool { return d.regions.impossible() }

// Sample draws up to sampleTries points. The first plainTries are uniform in the cube, which
// respects log scales and gives discrete values equal shares; the rest come from the region of
// the linear rules.
const (
	sampleTries = 32
	plainTries  = 4
)

// Sample implements [strategy.Domain].
func (d *Domain) Sample(x []float64, rng *rand.Rand) bool {
	for try := range sampleTries {
		for i := range x {
			x[i] = rng.Float64()
		}
		if try >= plainTries && len(d.space.linear) > 0 {
			d.space.Decode(d.values, x)
			if !d.regions.sample(x, d.values, rng) {
				continue
			}
		}
		d.Snap(x)
		if d.Admits(x) {
			return true
		}
	}
	return false
}

func (d *Domain) Project([]float64) bool                      { return false }
func (d *Domain) Neighbour(_, _ []float64, _ *rand.Rand) bool { return false }
func (d *Domain) Listed() []float64                           { return nil }
