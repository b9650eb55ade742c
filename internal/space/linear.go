package space

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// A Linear rule says that the sum of the named parameters, each times its weight, is at most Max.
type Linear struct {
	Weights map[string]float64
	Max     float64
}

// inequalities holds checked Linear rules.
type inequalities []inequality

// An inequality is a checked Linear.
type inequality struct {
	terms []term // in the space's order, which fixes the rounding of their sum
	max   float64

	// lenient forgives the rounding of the sum, where the boundary itself must be reachable: in
	// half of an equation, and among discrete values, where 0.1 + 0.2 is at most 0.3.
	lenient bool

	equation bool // it is the first half of one
}

type term struct {
	param  int
	weight float64
}

// rounding is the error that a sum is forgiven, relative to the size of its terms.
const rounding = 1e-13

func newInequalities(s *Schema, linear []Linear) (inequalities, error) {
	if len(linear) > maxLinear {
		return nil, fmt.Errorf("%d Linear rules pass the limit of %d", len(linear), maxLinear)
	}
	var r inequalities
	halves := make([]bool, len(linear))
	for i, l := range linear {
		q, err := newInequality(s, l)
		if err != nil {
			return nil, fmt.Errorf("Options.Linear[%d]: %w", i, err)
		}
		for j := range r {
			if q.opposes(&r[j]) {
				r[j].equation = r[j].equation || !halves[j]
				q.lenient, r[j].lenient, halves[i], halves[j] = true, true, true, true
			}
		}
		r = append(r, q)
	}
	return r, nil
}

func newInequality(s *Schema, l Linear) (inequality, error) {
	q := inequality{max: l.Max, lenient: true}
	if len(l.Weights) == 0 {
		return q, errors.New("it has no weights")
	}
	if !floats.Finite(l.Max) {
		return q, fmt.Errorf("its Max is %v, and must be finite", l.Max)
	}
	size := math.Abs(l.Max)
	for _, name := range slices.Sorted(maps.Keys(l.Weights)) {
		i, ok := s.index[name]
		if !ok {
			return q, s.Unknown(name)
		}
		f, weight := &s.Params[i], l.Weights[name]
		size += 2 * math.Abs(weight) * max(math.Abs(f.low), math.Abs(f.high))
		switch {
		case f.Kind == Choice:
			return q, ParamError(name, errors.New("a choice has no number to weigh; use Options.Allowed"))
		case !floats.Finite(size):
			return q, ParamError(name, fmt.Errorf("with the weight %v the sum is not finite", weight))
		case weight != 0:
			q.terms = append(q.terms, term{i, weight})
			q.lenient = q.lenient && f.count > 0
		}
	}
	slices.SortFunc(q.terms, func(a, b term) int { return a.param - b.param })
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
		return a.param == b.param && scaled(a.weight, b.weight)
	})
}

// weight returns the weight of a parameter.
func (q *inequality) weight(param int) float64 {
	if j, ok := slices.BinarySearchFunc(q.terms, param, func(t term, param int) int { return t.param - param }); ok {
		return q.terms[j].weight
	}
	return 0
}

// minus returns q less a multiple of p, without the terms that cancel but for rounding.
func (q *inequality) minus(times float64, p *inequality) inequality {
	d := inequality{max: q.max - float64(times*p.max)}
	for _, i := range (inequalities{*q, *p}).weighed() {
		a, b := q.weight(i), float64(times*p.weight(i))
		if math.Abs(a-b) > 10*rounding*math.Abs(a) {
			d.terms = append(d.terms, term{i, a - b})
		}
	}
	return d
}

// weighed returns the parameters that some rule weighs, in order.
func (r inequalities) weighed() []int {
	var params []int
	for _, q := range r {
		for _, t := range q.terms {
			params = append(params, t.param)
		}
	}
	slices.Sort(params)
	return slices.Compact(params)
}

// excess returns how far the sum is above the maximum, and how much of that rounding can explain.
func (q *inequality) excess(values []float64) (excess, doubt float64) {
	var sum, size float64
	for _, t := range q.terms {
		if v := values[t.param]; !math.IsNaN(v) {
			product := float64(t.weight * v) // the conversion forbids a fused multiply-add
			sum += product
			size += math.Abs(product)
		}
	}
	return sum - q.max, rounding * size
}

// keptBy reports whether a point may be suggested, as far as the linear rules go.
func (r inequalities) keptBy(values []float64) bool {
	for i := range r {
		q := &r[i]
		if excess, doubt := q.excess(values); excess > 0 && !(q.lenient && excess <= doubt) {
			return false
		}
	}
	return true
}

// brokenBy reports whether a point from elsewhere breaks a rule by more than rounding.
func (r inequalities) brokenBy(values []float64) bool {
	for i := range r {
		if excess, doubt := r[i].excess(values); excess > doubt {
			return true
		}
	}
	return false
}
