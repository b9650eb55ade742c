package bo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/strategy"
)

// farthest bounds the coordinates of results outside the space. From that far a result tells a
// model nothing about the cube, and distances cannot overflow.
const farthest = 1e6

// encode returns the coordinates of a point, or says why it has none.
func (s *schema) encode(values []float64) ([]float64, error) {
	x := make([]float64, s.dims)
	for i, v := range values {
		f := &s.fields[i]
		u := strategy.Inactive
		switch {
		case math.IsNaN(v):
		case (f.axis < 0 || f.unordered()) && !f.contains(v), f.log && v <= 0:
			return nil, paramError(f.Name, fmt.Errorf("the model has no place for %s", Point{s, values}.text(i)))
		case f.axis >= 0:
			u = min(max(f.encode(v), -farthest), farthest)
		}
		if f.axis >= 0 {
			x[f.axis] = u
		}
	}
	return x, nil
}

// decode writes to values the point that x stands for.
func (s *schema) decode(values, x []float64) {
	for i := range s.fields {
		switch f := &s.fields[i]; {
		case !f.active(values):
			values[i] = math.NaN()
		case f.axis < 0:
			values[i] = f.low
		default:
			values[i] = f.decode(x[f.axis])
		}
	}
}

// A domain is a schema and its rules as a strategy sees them. It is for one goroutine at a time.
type domain struct {
	schema  *schema
	rules   *rules
	axes    []strategy.Axis
	byAxis  []*field
	snapped []int // the fields that Snap has work for: the discrete and the conditional
	regions regions
	values  []float64 // scratch

	// panicked holds a panic of Options.Allowed. Until it is cleared, nothing is admitted.
	panicked error
}

func newDomain(s *schema, r *rules) *domain {
	d := &domain{schema: s, rules: r, regions: newRegions(s, r), values: make([]float64, len(s.fields))}
	for i := range s.fields {
		f := &s.fields[i]
		if f.count > 0 || f.parent >= 0 {
			d.snapped = append(d.snapped, i)
		}
		if f.axis < 0 {
			continue
		}
		axis := strategy.Axis{Kind: strategy.Ordered, Levels: int(min(f.count, math.MaxInt32)), Conditional: f.parent >= 0}
		switch {
		case f.count == 0:
			axis.Kind = strategy.Continuous
		case f.unordered():
			axis.Kind = strategy.Unordered
		}
		d.axes, d.byAxis = append(d.axes, axis), append(d.byAxis, f)
	}
	return d
}

func (d *domain) Axes() []strategy.Axis { return d.axes }

func (d *domain) Snap(x []float64) {
	ranks := d.values // a parent's rank is its value, and only parents are read back
	for _, i := range d.snapped {
		switch f := &d.schema.fields[i]; {
		case !f.active(ranks):
			ranks[i] = math.NaN()
			if f.axis >= 0 {
				x[f.axis] = strategy.Inactive
			}
		case f.axis < 0:
			ranks[i] = 0
		case f.count > 0:
			rank := f.rankAt(x[f.axis])
			ranks[i], x[f.axis] = float64(rank), f.centre(rank)
		}
	}
}

func (d *domain) Shift(axis int, u float64, steps int) float64 {
	f := d.byAxis[axis]
	if f.count == 0 {
		return u
	}
	rank := f.rankAt(u)
	return f.centre(rank + min(max(int64(steps), -rank), f.count-1-rank))
}

func (d *domain) Ruled() bool { return len(d.rules.linear) > 0 || d.rules.allowed != nil }

func (d *domain) Admits(x []float64) bool {
	if !d.Ruled() {
		return true
	}
	d.schema.decode(d.values, x)
	return d.admitsValues(d.values)
}

func (d *domain) admitsValues(values []float64) bool {
	if d.panicked != nil || !d.rules.keepsLinear(values) {
		return false
	}
	if d.rules.allowed == nil {
		return true
	}
	var ok bool
	ok, d.panicked = d.rules.allows(Point{d.schema, slices.Clone(values)}) // the user may keep the point
	return ok
}

// Sample draws up to sampleTries points. The first plainTries are uniform in the cube, which
// respects log scales and gives discrete values equal shares; the rest come from the region of
// the linear rules.
const (
	sampleTries = 32
	plainTries  = 4
)

func (d *domain) Sample(x []float64, rng *rand.Rand) bool {
	for try := range sampleTries {
		for i := range x {
			x[i] = rng.Float64()
		}
		if try >= plainTries && len(d.rules.linear) > 0 {
			d.schema.decode(d.values, x)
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

func (d *domain) Project([]float64) bool                      { return false }
func (d *domain) Neighbour(_, _ []float64, _ *rand.Rand) bool { return false }
func (d *domain) Listed() []float64                           { return nil }
