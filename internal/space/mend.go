package space

import (
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Mender takes points that were written down inexactly back to the points that were meant. It is
// for one goroutine at a time.
type Mender struct {
	space  *Space
	repair *repairer
	reach  []float64 // by parameter: how far rounding can have moved its value

	mended, x []float64
}

// NewMender returns a Mender for the points of s.
func NewMender(s *Space) *Mender {
	n := len(s.Params)
	return &Mender{space: s, repair: newRepairer(s), reach: make([]float64, n), mended: make([]float64, n), x: make([]float64, s.dims)}
}

// Unround moves a point that is outside the space or its pool, or against a linear rule, to one that
// is not and that rounds to it, if there is one. shown gives the size of a value's last digit.
func (m *Mender) Unround(values []float64, shown func(param int) float64) {
	s := m.space
	if s.Contains(values) && !s.linear.brokenBy(values) && (s.pool == nil || s.pool.has(values)) {
		return
	}
	m.measure(values, shown)
	for i, v := range values {
		if m.mended[i] = v; m.reach[i] > 0 {
			m.mended[i] = s.Params[i].closest(v)
		}
	}
	if s.pool != nil && s.Encode(m.x, m.mended) == nil {
		copy(m.mended, s.pool.rows[s.pool.tree.nearest(m.x)])
	}
	for i, v := range values {
		if !floats.Same(v, m.mended[i]) && !(math.Abs(v-m.mended[i]) <= m.reach[i]) {
			return
		}
	}
	if !s.linear.brokenBy(m.mended) || m.keepRules(values) {
		copy(values, m.mended)
	}
}

// measure sets m.reach. Programs drop trailing zeros, so a number is taken to have two significant
// digits at least, and as many digits as the others that the linear rules weigh: beside 0.333, 0.5
// means 0.500.
func (m *Mender) measure(values []float64, shown func(int) float64) {
	rounded := func(i int) bool {
		kind := m.space.Params[i].Kind
		return (kind == Float || kind == Levels) && !math.IsNaN(values[i])
	}
	for i, v := range values {
		if m.reach[i] = 0; rounded(i) && v != 0 {
			m.reach[i] = min(shown(i), firstDigit(v)/10) / 2
		}
	}
	largest, finest, relative := 0.0, math.Inf(1), 0.1
	for _, i := range m.repair.params {
		if first := firstDigit(values[i]); m.reach[i] > 0 {
			largest, finest, relative = max(largest, first), min(finest, shown(i)), min(relative, shown(i)/first)
		}
	}
	for _, i := range m.repair.params {
		if rounded(i) {
			m.reach[i] = max(min(finest, largest/10), relative*firstDigit(values[i])) / 2
		}
	}
}

// firstDigit returns the power of ten that a number's first digit counts, or 0.
func firstDigit(v float64) float64 { return math.Pow(10, math.Floor(math.Log10(math.Abs(v))+1e-12)) }

// keepRules moves the continuous values of m.mended onto the linear rules, within reach of the
// values as written. Zeros stay zero if they can.
func (m *Mender) keepRules(written []float64) bool {
	r := m.repair
	r.original = append(r.original[:0], m.mended...)
	for _, holdZeros := range [...]bool{true, false} {
		copy(m.mended, r.original)
		for j, i := range r.params {
			f, v := &m.space.Params[i], written[i]
			if r.unit[j] = m.reach[i]; v == 0 && holdZeros {
				r.unit[j] = 0
			}
			r.low[j], r.high[j] = max(v-r.unit[j], f.low), min(v+r.unit[j], f.high)
		}
		if r.project(m.mended, func(f *Param) bool { return f.count == 0 }) {
			return true
		}
	}
	return false
}

// How far settings may stray from a plan, as a share of a parameter's range.
const (
	nearPlan = 0.15 // and still be an attempt at it
	atPlan   = 0.02 // and stand for it, where the space has no such point
)

// Attempts reports whether settings are near enough to a plan to be an attempt at it: the options are
// the same, and each number is close or at the next step.
func (s *Schema) Attempts(settings, plan []float64) bool {
	for i, v := range settings {
		f := &s.Params[i]
		adjacent := f.count > 2 && math.Abs(f.position(v)-f.position(plan[i])) <= 1+1e-9
		if !(f.stray(v, plan[i]) <= nearPlan || adjacent && !f.Unordered()) {
			return false
		}
	}
	return true
}

// Settle returns the point that stands for an attempt at a plan. That is the settings themselves if
// they are not barred. Otherwise the values that have barely left the space are put back as planned,
// and failing that all are, if all are very close. If nothing helps, the settings stay as they are.
func (s *Space) Settle(settings, plan []float64) ([]float64, error) {
	inside, exact := slices.Clone(settings), true
	for i, v := range settings {
		f := &s.Params[i]
		barely := f.stray(v, plan[i]) <= atPlan
		if !f.contains(v) && (barely || v > f.low && v < f.high && f.closest(v) == plan[i]) {
			inside[i] = plan[i]
		}
		exact = exact && (barely || inside[i] == plan[i])
	}
	if barred, err := s.Bars(inside); err != nil || !barred {
		return inside, err
	}
	if exact {
		return plan, nil
	}
	return settings, nil
}

// stray returns how far v is from the planned value, as a share of the range.
func (f *Param) stray(v, planned float64) float64 {
	switch {
	case floats.Same(v, planned):
		return 0
	case f.Unordered() || math.IsNaN(v+planned):
		return math.Inf(1)
	case f.count == 1:
		return math.Abs(v/planned - 1)
	}
	return math.Abs(f.coordinate(v) - f.coordinate(planned))
}
