package lbfgsb

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

const (
	decreaseShare  = 1e-3 // of the decrease the first slope promises, a step must achieve
	slopeShare     = 0.9  // of the first slope's size, a step may keep
	widthTolerance = 0.1  // relative width at which a bracket is not worth narrowing
	shrinkShare    = 0.66 // of its width, a bracket may keep over two trials
	backOffShare   = 0.25 // of a step into non-finite values, the next one keeps
	maxTrials      = 20
	maxStep        = 1e10
)

// A sample is the value and slope at step t along the line.
type sample struct{ t, value, slope float64 }

// tilted subtracts a line through the origin.
func (s sample) tilted(slope float64) sample {
	return sample{s.t, s.value - slope*s.t, s.slope - slope}
}

// searchLine looks from the current point through m.target for a step that
// meets the strong Wolfe conditions, by the method of Moré and Thuente (1994).
// Failing that it settles for the lowest point seen. It reports whether it left
// in m.trial a point to move to.
func (m *Minimizer) searchLine() bool {
	x, d := m.current.x, m.direction
	for i := range d {
		d[i] = m.target[i] - x[i]
	}
	origin := sample{0, m.current.value, floats.Dot(m.current.grad, d)}
	if !(origin.slope < 0) || math.IsInf(origin.slope, -1) {
		return false
	}
	required := decreaseShare * origin.slope
	limit, blocking := m.longestStep(x, d, maxStep)
	limit = max(limit, 1) // the target is in the box
	b := bracket{best: origin, other: origin, width: limit, oldWidth: 2 * limit}
	tilt := required

	t := 1.0
	for range maxTrials {
		if !m.mayEvaluate() {
			return false
		}
		switch t {
		case 1:
			copy(m.trial.x, m.target)
		case limit:
			m.moveAlong(m.trial.x, x, d, t, blocking)
		default:
			m.moveAlong(m.trial.x, x, d, t, -1)
		}
		if !m.evaluate() {
			t = b.best.t + backOffShare*(t-b.best.t)
			limit, blocking = max(t, b.best.t), -1
			continue
		}

		s := sample{t, m.trial.value, floats.Dot(m.trial.grad, d)}
		decreased := s.value <= origin.value+t*required
		if decreased && (math.Abs(s.slope) <= -slopeShare*origin.slope || t == limit && s.slope < 0) {
			return true
		}
		// Until a step has decreased enough and turned upwards, a lower value
		// that falls short is judged by its height above the required line.
		if decreased && s.slope >= 0 {
			tilt = 0
		}
		if !decreased && s.value <= b.best.value {
			t = b.next(s, tilt)
		} else {
			t = b.next(s, 0)
		}
		if t = min(t, limit); !b.worthTrying(t) {
			break
		}
		if b.closed && -origin.slope*t <= epsilon*math.Abs(origin.value) {
			break // any decrease would be lost in the value's rounding
		}
	}
	m.trial.set(&m.best)
	return m.best.value < origin.value
}

// A bracket is the interval in which a line search seeks its step.
type bracket struct {
	best, other     sample // the end with the lower value, and the other end
	closed          bool   // a minimiser is known to lie between the ends
	width, oldWidth float64
}

func (b *bracket) worthTrying(t float64) bool {
	if !b.closed {
		return t > b.best.t
	}
	low, high := min(b.best.t, b.other.t), max(b.best.t, b.other.t)
	return low < t && t < high && high-low > widthTolerance*high
}

// next narrows the bracket with a new sample and returns the step to try. It
// compares values after subtracting a line of the given slope.
func (b *bracket) next(raw sample, tilt float64) float64 {
	best, s := b.best.tilted(tilt), raw.tilted(tilt)
	var t float64
	switch {
	case s.value > best.value: // overshot: stay near the best end
		t = cubicMinimum(best, s)
		if q := quadraticMinimum(best, s); math.IsNaN(t) {
			t = q
		} else if math.Abs(t-best.t) >= math.Abs(q-best.t) {
			t = (t + q) / 2
		}
		b.other, b.closed = raw, true
	case (s.slope < 0) != (best.slope < 0): // passed a minimiser
		t = farther(s.t, cubicMinimum(s, best), secantZero(s, best))
		b.best, b.other, b.closed = raw, b.best, true
	default:
		t = b.onward(best, s, b.other.tilted(tilt))
		b.best = raw
	}
	if b.closed {
		width := math.Abs(b.other.t - b.best.t)
		if width >= shrinkShare*b.oldWidth || math.IsNaN(t) {
			t = (b.best.t + b.other.t) / 2
		}
		b.width, b.oldWidth = width, b.width
	}
	return t
}

// onward returns the step after a sample s that is lower than best and still
// heads downhill.
func (b *bracket) onward(best, s, other sample) float64 {
	stride := s.t - best.t
	end := s.t + 4*stride
	if b.closed {
		end = other.t
	}
	if math.Abs(s.slope) >= math.Abs(best.slope) { // no sign of flattening
		if b.closed {
			return cubicMinimum(s, other)
		}
		return end
	}
	cubic, secant := cubicMinimum(s, best), secantZero(s, best)
	if !((cubic-s.t)*stride > 0) {
		cubic = end
	}
	if b.closed {
		return nearer(s.t, nearer(s.t, cubic, secant), s.t+shrinkShare*(end-s.t))
	}
	return clamp(farther(s.t, cubic, secant), s.t+1.1*stride, end)
}

// cubicMinimum returns the local minimiser of the cubic with the values and
// slopes of a and b, or NaN if it has none.
func cubicMinimum(a, b sample) float64 {
	span := b.t - a.t
	z := 3*(a.value-b.value)/span + a.slope + b.slope
	scale := max(math.Abs(z), math.Abs(a.slope), math.Abs(b.slope)) // against overflow
	w := math.Copysign(scale*math.Sqrt((z/scale)*(z/scale)-(a.slope/scale)*(b.slope/scale)), span)
	return a.t + span*(w-a.slope+z)/(2*w-a.slope+b.slope)
}

// quadraticMinimum returns the vertex of the parabola with both values and the
// slope of a.
func quadraticMinimum(a, b sample) float64 {
	span := b.t - a.t
	return a.t + span/2*a.slope/((a.value-b.value)/span+a.slope)
}

// secantZero returns where the slope, taken as linear, is zero.
func secantZero(a, b sample) float64 {
	return a.t + (b.t-a.t)*a.slope/(a.slope-b.slope)
}

func nearer(to, a, b float64) float64 {
	if math.Abs(a-to) < math.Abs(b-to) {
		return a
	}
	return b
}

func farther(from, a, b float64) float64 {
	if math.Abs(a-from) > math.Abs(b-from) {
		return a
	}
	return b
}
