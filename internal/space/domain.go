package space

import (
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/internal/search"
)

// A Domain is a Space as a strategy sees them. It is for one goroutine at a time.
type Domain struct {
	space   *Space
	axes    []search.Axis
	byAxis  []*Param
	snapped []int // the params that Snap has work for: the discrete and the conditional
	regions regions
	repair  *repairer
	trades  [][]term
	shares  []int

	// Scratch: the values that Snap and Admits work in, those before and after a move, and coordinates.
	values, before, moved, x []float64

	// Err holds an error of Rules.Allowed. Until it is cleared, nothing is admitted.
	Err error
}

// NewDomain returns a domain with scratch memory of its own.
func NewDomain(s *Space) *Domain {
	n := len(s.Params)
	d := &Domain{
		space: s, axes: s.axes(), regions: newRegions(s), repair: newRepairer(s), trades: s.trades(), shares: s.shares(),
		values: make([]float64, n), before: make([]float64, n), moved: make([]float64, n), x: make([]float64, s.dims),
	}
	for i := range s.Params {
		f := &s.Params[i]
		if f.count > 0 || f.parent >= 0 {
			d.snapped = append(d.snapped, i)
		}
		if s.axis[i] >= 0 {
			d.byAxis = append(d.byAxis, f)
		}
	}
	return d
}

func (s *Space) axes() (axes []search.Axis) {
	for i := range s.Params {
		if s.axis[i] < 0 {
			continue
		}
		f := &s.Params[i]
		axis := search.Axis{Kind: search.Ordered, Levels: int(min(f.count, math.MaxInt32)), Conditional: f.parent >= 0}
		switch {
		case f.count == 0:
			axis.Kind = search.Continuous
		case f.Unordered():
			axis.Kind = search.Unordered
		}
		axes = append(axes, axis)
	}
	return axes
}

// Axes implements [search.Domain].
func (d *Domain) Axes() []search.Axis { return d.axes }

// Snap implements [search.Domain].
func (d *Domain) Snap(x []float64) {
	ranks := d.values // a parent's rank is its value, and only parents are read back
	for _, i := range d.snapped {
		switch f, axis := &d.space.Params[i], d.space.axis[i]; {
		case !f.Active(ranks):
			ranks[i] = math.NaN()
			if axis >= 0 {
				x[axis] = search.Inactive
			}
		case axis < 0:
			ranks[i] = f.low
		case f.count > 0:
			rank := f.rankAt(x[axis])
			ranks[i], x[axis] = float64(rank), f.centre(rank)
		}
	}
}

// Shift implements [search.Domain].
func (d *Domain) Shift(axis int, u float64, steps int) float64 {
	f := d.byAxis[axis]
	if f.count == 0 {
		return u
	}
	rank := f.rankAt(u)
	return f.centre(rank + min(max(int64(steps), -rank), f.count-1-rank))
}

// Ruled implements [search.Domain].
func (d *Domain) Ruled() bool {
	return len(d.space.linear) > 0 || d.space.allowed != nil || d.space.pool != nil
}

// Admits implements [search.Domain].
func (d *Domain) Admits(x []float64) bool {
	if p := d.space.pool; p != nil {
		return p.rowAt(x) != nil
	}
	if !d.Ruled() {
		return true
	}
	d.space.Decode(d.values, x)
	return d.AdmitsValues(d.values)
}

// AdmitsValues is like Admits for a decoded point.
func (d *Domain) AdmitsValues(values []float64) bool {
	if p := d.space.pool; p != nil {
		return p.has(values)
	}
	if d.Err != nil || !d.space.linear.keptBy(values) {
		return false
	}
	var ok bool
	ok, d.Err = d.space.allows(values)
	return ok
}

// Impossible reports whether the linear rules are known to leave no point at all.
func (d *Domain) Impossible() bool { return d.space.pool == nil && d.regions.impossible() }

// Sample draws up to sampleTries points. The first plainTries are uniform in the cube, which
// respects log scales and gives discrete values equal shares; the rest come from the region of
// the linear rules. Every second one of those leaves out some shares, as Allowed may demand of
// a mixture.
const (
	sampleTries = 32
	plainTries  = 4
)

// Sample implements [search.Domain].
func (d *Domain) Sample(x []float64, rng *rand.Rand) bool {
	s := d.space
	if s.pool != nil {
		copy(x, s.pool.at(rng.IntN(len(s.pool.rows))))
		return true
	}
	for try := range sampleTries {
		for i := range x {
			x[i] = rng.Float64()
		}
		if try >= plainTries && len(s.linear) > 0 && !d.redraw(x, try%2 == 1, rng) {
			continue
		}
		d.Snap(x)
		if d.Admits(x) {
			return true
		}
	}
	return false
}

// redraw draws the weighed coordinates of x from the region of the linear rules.
func (d *Domain) redraw(x []float64, sparse bool, rng *rand.Rand) bool {
	s, values := d.space, d.moved
	if s.Decode(values, x); !d.regions.sample(values, rng) {
		return false
	}
	if sparse && len(d.shares) > 1 {
		kept := math.Round(math.Pow(float64(len(d.shares)), rng.Float64()))
		for range len(d.shares) - int(kept) {
			d.dropSmallestShare(values)
		}
	}
	if !d.repair.run(values, -1) {
		return false
	}
	for _, i := range d.repair.params {
		if s.axis[i] >= 0 {
			x[s.axis[i]] = min(max(s.Params[i].coordinate(values[i]), 0), 1)
		}
	}
	return true
}

// Listed implements [search.Domain].
func (d *Domain) Listed() []float64 {
	if d.space.pool == nil {
		return nil
	}
	return d.space.pool.x
}
