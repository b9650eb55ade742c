// Package lbfgsb minimises a smooth function over a box by L-BFGS-B.
//
// Each iteration finds the generalised Cauchy point of a limited-memory
// quadratic model, minimises the model over the variables that are free there,
// and searches the resulting line for a step that meets the strong Wolfe
// conditions. The method is that of Byrd, Lu, Nocedal and Zhu (1995), with the
// projected subspace step of Morales and Nocedal (2011).
package lbfgsb

import (
	"fmt"
	"math"
)

const (
	defaultMemory      = 10
	defaultEvaluations = 15000
	epsilon            = 0x1p-52
)

// Options says when a minimisation ends. With the zero value it goes on until
// rounding errors prevent any further progress.
type Options struct {
	// Memory is the number of past steps that shape the model. 0 means 10.
	Memory int
	// MaxEvaluations is never exceeded, even inside a line search. 0 means
	// 15,000.
	MaxEvaluations int
	// GradientTolerance ends the search when no component of the projected
	// gradient is larger.
	GradientTolerance float64
	// ValueTolerance ends the search when an iteration lowers the value by no
	// more than ValueTolerance·max(|value|, 1).
	ValueTolerance float64
	// FirstStep, if positive, is the largest Euclidean length of the first
	// trial step.
	FirstStep float64
	// Stop, if set, is asked before every evaluation but the first.
	Stop func() bool
}

// A Reason says why a minimisation ended.
type Reason int

const (
	SmallGradient   Reason = iota + 1 // GradientTolerance was met
	SmallDecrease                     // ValueTolerance was met
	EvaluationLimit                   // MaxEvaluations was reached
	Stopped                           // Stop returned true
	Stalled                           // not even steepest descent found a lower value
	NotFinite                         // the value or gradient at the start is not finite
)

func (r Reason) String() string {
	switch r {
	case SmallGradient:
		return "small gradient"
	case SmallDecrease:
		return "small decrease"
	case EvaluationLimit:
		return "evaluation limit"
	case Stopped:
		return "stopped"
	case Stalled:
		return "stalled"
	case NotFinite:
		return "not finite at the start"
	}
	return fmt.Sprintf("Reason(%d)", int(r))
}

// A Result describes a finished minimisation.
type Result struct {
	Value       float64 // at the point left in x
	Evaluations int
	Reason      Reason
}

// A Minimizer holds the working memory of a minimisation. The zero value is
// ready, and allocates again only for a problem larger than any before it. One
// goroutine may use it at a time.
type Minimizer struct {
	f         func(x, grad []float64) float64
	low, high []float64
	options   Options
	result    Result // so far; a Reason ends the search

	current, trial, best point
	target               []float64 // the model's minimiser in the box
	direction            []float64
	breaks               []float64 // when each variable meets its bound on the Cauchy path

	history  history
	subspace subspace
	arena    arena
}

// A point is one evaluation.
type point struct {
	x, grad []float64
	value   float64
}

func (p *point) set(q *point) {
	copy(p.x, q.x)
	copy(p.grad, q.grad)
	p.value = q.value
}

// Minimize searches low <= x <= high, starting from x moved into that box, and
// leaves in x the best point evaluated. Bounds may be equal or infinite.
//
// f returns the value at its x, which lies in the box, and writes every element
// of grad. It must neither change x nor keep either slice. A point whose value
// or gradient is not finite counts as outside the domain: the search backs off.
//
// Minimize panics if the lengths differ or a low bound exceeds its high one.
func (m *Minimizer) Minimize(f func(x, grad []float64) float64, x, low, high []float64, o Options) Result {
	checkBox(len(x), low, high)
	if o.Memory <= 0 {
		o.Memory = defaultMemory
	}
	if o.MaxEvaluations <= 0 {
		o.MaxEvaluations = defaultEvaluations
	}
	m.f, m.low, m.high, m.options, m.result = f, low, high, o, Result{}
	m.reserve(len(x), o.Memory)
	for i, v := range x {
		m.trial.x[i] = clamp(v, low[i], high[i])
	}

	m.best.value = math.Inf(1)
	if m.evaluate() {
		m.current.set(&m.trial)
		for m.result.Reason == 0 {
			m.iterate()
		}
	} else {
		m.best.set(&m.trial)
		m.result.Reason = NotFinite
	}

	copy(x, m.best.x)
	m.result.Value = m.best.value
	m.f, m.low, m.high, m.options.Stop = nil, nil, nil, nil
	return m.result
}

func checkBox(n int, low, high []float64) {
	if len(low) != n || len(high) != n {
		panic(fmt.Sprintf("lbfgsb: %d variables with %d low and %d high bounds", n, len(low), len(high)))
	}
	for i := range low {
		if !(low[i] <= high[i]) {
			panic(fmt.Sprintf("lbfgsb: variable %d has the empty range [%v, %v]", i, low[i], high[i]))
		}
	}
}

// reserve lays out the working memory for n variables.
func (m *Minimizer) reserve(n, memory int) {
	a := &m.arena
	for a.rewind(); ; a.grow() {
		for _, p := range [...]*point{&m.current, &m.trial, &m.best} {
			p.x, p.grad = a.take(n), a.take(n)
		}
		m.target, m.direction, m.breaks = a.take(n), a.take(n), a.take(n)
		m.history.reserve(a, n, memory)
		m.subspace.reserve(a, n, memory)
		if a.sufficed() {
			return
		}
	}
}

// iterate takes one step, or forgets a history that gave none, or sets the
// reason to end.
func (m *Minimizer) iterate() {
	if m.projectedGradient() <= m.options.GradientTolerance {
		m.result.Reason = SmallGradient
		return
	}
	moved := m.findTarget() && m.searchLine()
	switch {
	case m.result.Reason != 0:
	case moved:
		before, after := m.current.value, m.trial.value
		if m.history.add(&m.current, &m.trial) {
			m.subspace.noteNewPair(&m.history)
		}
		m.current, m.trial = m.trial, m.current
		if m.projectedGradient() <= m.options.GradientTolerance {
			m.result.Reason = SmallGradient
		} else if before-after <= m.options.ValueTolerance*max(math.Abs(before), math.Abs(after), 1) {
			m.result.Reason = SmallDecrease
		}
	case m.history.len > 0:
		m.history.len = 0
		m.subspace.known = 0
	default:
		m.result.Reason = Stalled
	}
}

// findTarget sets m.target. It fails if rounding has left the model indefinite.
func (m *Minimizer) findTarget() bool {
	if m.history.len == 0 {
		m.steepestDescent()
		return true
	}
	return m.history.factor() && m.cauchyPoint() && m.minimizeSubspace()
}

// steepestDescent sets the target of a model without history, whose Hessian is
// a multiple of the identity: its Cauchy point is a projected gradient step.
func (m *Minimizer) steepestDescent() {
	x, g := m.current.x, m.current.grad
	limit := m.options.FirstStep
	length := 0.0
	for i := range x {
		if m.canDescend(i) {
			length = math.Hypot(length, g[i])
		}
		if m.options.FirstStep <= 0 && math.IsInf(m.high[i]-m.low[i], 1) {
			limit = 1 // nothing else bounds the step
		}
	}
	rate := 1.0
	if limit > 0 && length > limit {
		rate = limit / length
	}
	for i := range x {
		m.target[i] = clamp(x[i]-rate*g[i], m.low[i], m.high[i])
	}
}

// canDescend reports whether variable i has room to move against its gradient.
func (m *Minimizer) canDescend(i int) bool {
	x, g := m.current.x[i], m.current.grad[i]
	return g > 0 && x > m.low[i] || g < 0 && x < m.high[i]
}

// projectedGradient returns the largest component of project(x-grad) - x.
func (m *Minimizer) projectedGradient() float64 {
	largest := 0.0
	for i, x := range m.current.x {
		if g := math.Abs(clamp(m.current.grad[i], x-m.high[i], x-m.low[i])); g > largest {
			largest = g
		}
	}
	return largest
}

// mayEvaluate reports whether another evaluation is allowed, and otherwise
// records why not.
func (m *Minimizer) mayEvaluate() bool {
	if m.result.Evaluations >= m.options.MaxEvaluations {
		m.result.Reason = EvaluationLimit
	} else if m.options.Stop != nil && m.options.Stop() {
		m.result.Reason = Stopped
	}
	return m.result.Reason == 0
}

// evaluate completes m.trial from its x, and reports whether it is finite.
func (m *Minimizer) evaluate() bool {
	t := &m.trial
	t.value = m.f(t.x, t.grad)
	m.result.Evaluations++
	zero := t.value * 0 // NaN once any term is infinite or NaN
	for _, g := range t.grad {
		zero += g * 0
	}
	if zero != 0 {
		return false
	}
	if t.value <= m.best.value {
		m.best.set(t)
	}
	return true
}
