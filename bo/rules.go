package bo

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"runtime/debug"
	"slices"
	"sync"
)

// rules holds the checked rules on inputs. It is safe for concurrent use.
type rules struct {
	linear  []inequality
	allowed func(Point) bool
	calling sync.Mutex // held during a call of allowed
}

// An inequality is a checked Linear.
type inequality struct {
	terms []term // in the space's order, which fixes the rounding of their sum
	max   float64

	// lenient forgives the rounding of the sum, where the boundary itself must be reachable: in
	// half of an equation, and among discrete values, where 0.1 + 0.2 is at most 0.3.
	lenient bool
}

type term struct {
	field  int
	weight float64
}

// rounding is the error that a sum is forgiven, relative to the size of its terms.
const rounding = 1e-13

func newRules(s *schema, linear []Linear, allowed func(Point) bool) (*rules, error) {
	if len(linear) > maxLinear {
		return nil, fmt.Errorf("%d Linear rules pass the limit of %d", len(linear), maxLinear)
	}
	r := &rules{allowed: allowed}
	for i, l := range linear {
		q, err := newInequality(s, l)
		if err != nil {
			return nil, fmt.Errorf("Options.Linear[%d]: %w", i, err)
		}
		for j := range r.linear {
			if q.opposes(&r.linear[j]) {
				q.lenient, r.linear[j].lenient = true, true
			}
		}
		r.linear = append(r.linear, q)
	}
	return r, nil
}

func newInequality(s *schema, l Linear) (inequality, error) {
	q := inequality{max: l.Max, lenient: true}
	if len(l.Weights) == 0 {
		return q, errors.New("it has no weights")
	}
	if !finite(l.Max) {
		return q, fmt.Errorf("its Max is %v, and must be finite", l.Max)
	}
	size := math.Abs(l.Max)
	for _, name := range slices.Sorted(maps.Keys(l.Weights)) {
		i, ok := s.index[name]
		if !ok {
			return q, errors.New(s.unknown(name))
		}
		f, weight := &s.fields[i], l.Weights[name]
		size += 2 * math.Abs(weight) * max(math.Abs(f.low), math.Abs(f.high))
		switch {
		case f.Kind == KindChoice:
			return q, paramError(name, errors.New("a choice has no number to weigh; use Options.Allowed"))
		case !finite(size):
			return q, paramError(name, fmt.Errorf("with the weight %v the sum is not finite", weight))
		case weight != 0:
			q.terms = append(q.terms, term{i, weight})
			q.lenient = q.lenient && f.count > 0
		}
	}
	slices.SortFunc(q.terms, func(a, b term) int { return a.field - b.field })
	return q, nil
}

// opposes reports whether q and p together are an equation.
func (q *inequality) opposes(p *inequality) bool {
	if len(q.terms) == 0 || len(p.terms) == 0 {
		return false
	}
	ratio := q.terms[0].weight / p.terms[0].weight
	scaled := func(a, b float64) bool { return math.Abs(a-ratio*b) <= rounding*math.Abs(a) }
	return ratio < 0 && scaled(q.max, p.max) && slices.EqualFunc(q.terms, p.terms, func(a, b term) bool {
		return a.field == b.field && scaled(a.weight, b.weight)
	})
}

// excess returns how far the sum is above the maximum, and how much of that rounding can explain.
func (q *inequality) excess(values []float64) (excess, doubt float64) {
	var sum, size float64
	for _, t := range q.terms {
		if v := values[t.field]; !math.IsNaN(v) {
			product := float64(t.weight * v) // the conversion forbids a fused multiply-add
			sum += product
			size += math.Abs(product)
		}
	}
	return sum - q.max, rounding * size
}

// keepsLinear reports whether a point may be suggested, as far as the linear rules go.
func (r *rules) keepsLinear(values []float64) bool {
	for i := range r.linear {
		q := &r.linear[i]
		if excess, doubt := q.excess(values); excess > 0 && !(q.lenient && excess <= doubt) {
			return false
		}
	}
	return true
}

// allows calls Options.Allowed, and turns its panic into an error.
func (r *rules) allows(p Point) (ok bool, err error) {
	if r.allowed == nil {
		return true, nil
	}
	r.calling.Lock()
	defer r.calling.Unlock()
	defer func() {
		if v := recover(); v != nil {
			err = fmt.Errorf("Options.Allowed at %v: %w", p, panicError(v))
		}
	}()
	return r.allowed(p), nil
}

// bars reports whether a point from elsewhere is outside its space or against the rules.
func (r *rules) bars(p Point) (bool, error) {
	if !p.schema.contains(p.values) {
		return true, nil
	}
	for i := range r.linear {
		if excess, doubt := r.linear[i].excess(p.values); excess > doubt {
			return true, nil
		}
	}
	ok, err := r.allows(p)
	return !ok, err
}

// panicError describes a recovered value. Called while the panic unwinds, it has the panic's stack.
func panicError(v any) error {
	if err, ok := v.(error); ok {
		return fmt.Errorf("panic: %w\n\n%s", err, debug.Stack())
	}
	return fmt.Errorf("panic: %v\n\n%s", v, debug.Stack())
}
