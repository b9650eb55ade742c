package rule

import (
	"go/token"
	"math"

	"github.com/bopro-go/bopro/bo"
)

type operator struct {
	apply    func(x, y float64) float64
	integers bool // it takes nothing else
	compares bool
}

var operators = map[token.Token]operator{
	token.ADD: {apply: func(x, y float64) float64 { return x + y }},
	token.SUB: {apply: func(x, y float64) float64 { return x - y }},
	token.MUL: {apply: func(x, y float64) float64 { return x * y }},
	token.QUO: {apply: func(x, y float64) float64 {
		if y == 0 {
			return math.NaN()
		}
		return x / y
	}},

	token.REM: {integers: true, apply: math.Mod},
	token.SHL: {integers: true, apply: func(x, y float64) float64 { return math.Floor(x * math.Exp2(y)) }},
	token.SHR: {integers: true, apply: func(x, y float64) float64 { return math.Floor(x * math.Exp2(-y)) }},
	token.AND: {integers: true, apply: func(x, y float64) float64 { return float64(int64(x) & int64(y)) }},
	token.OR:  {integers: true, apply: func(x, y float64) float64 { return float64(int64(x) | int64(y)) }},

	token.LAND: {apply: math.Min},
	token.LOR:  {apply: math.Max},

	token.EQL: {compares: true, apply: func(x, y float64) float64 { return truth(x == y) }},
	token.NEQ: {compares: true, apply: func(x, y float64) float64 { return truth(x != y) }},
	token.LSS: {compares: true, apply: func(x, y float64) float64 { return truth(x < y) }},
	token.LEQ: {compares: true, apply: func(x, y float64) float64 { return truth(x <= y) }},
	token.GTR: {compares: true, apply: func(x, y float64) float64 { return truth(x > y) }},
	token.GEQ: {compares: true, apply: func(x, y float64) float64 { return truth(x >= y) }},
}

// rounding is the relative difference within which fractions are equal, as 0.1*3 and 0.3 should be.
const rounding = 1e-13

// combine returns the term "x op y".
func combine(tok token.Token, x, y term) term {
	op, exact := operators[tok], x.whole && y.whole
	t := term{varies: x.varies || y.varies, logical: op.compares || tok == token.LAND || tok == token.LOR}
	t.whole = t.logical || exact && tok != token.QUO
	t.eval = func(p bo.Point) float64 {
		a := x.eval(p)
		if tok == token.LAND && a == 0 || tok == token.LOR && a == 1 {
			return a
		}
		b := y.eval(p)
		switch {
		case math.IsNaN(a) || math.IsNaN(b):
			return math.NaN()
		case op.compares && !exact && math.Abs(a-b) <= rounding*min(math.Abs(a), math.Abs(b)):
			a = b
		}
		return op.apply(a, b)
	}
	switch {
	case !t.varies && !t.logical:
		return fixed(t.eval(bo.Point{}))
	case x.sum == nil || y.sum == nil:
	case tok == token.ADD:
		t.sum = x.sum.plus(1, y.sum)
	case tok == token.SUB:
		t.sum = x.sum.plus(-1, y.sum)
	case tok == token.MUL && !x.varies:
		t.sum = new(sum).plus(x.sum.constant, y.sum)
	case tok == token.MUL && !y.varies:
		t.sum = new(sum).plus(y.sum.constant, x.sum)
	case tok == token.QUO && !y.varies:
		t.sum = new(sum).plus(1/y.sum.constant, x.sum)
	case op.compares:
		t.implies = x.sum.plus(-1, y.sum).against(tok)
		t.onlyLinear = t.implies != nil && tok != token.LSS && tok != token.GTR // a bo.Linear allows equality
	}
	return t
}

// A sum is a constant plus parameters times their weights.
type sum struct {
	constant float64
	weights  map[string]float64
}

// plus returns s + factor·other.
func (s *sum) plus(factor float64, other *sum) *sum {
	result := &sum{constant: s.constant + float64(factor*other.constant), weights: map[string]float64{}}
	for name, w := range s.weights {
		result.weights[name] = w
	}
	for name, w := range other.weights {
		if result.weights[name] += float64(factor * w); result.weights[name] == 0 {
			delete(result.weights, name)
		}
	}
	return result
}

// against returns the linear rules that follow from comparing the sum with zero.
func (s *sum) against(comparison token.Token) []bo.Linear {
	atMostZero := func(sign float64) bo.Linear {
		signed := new(sum).plus(sign, s)
		return bo.Linear{Weights: signed.weights, Max: 0 - signed.constant}
	}
	switch {
	case len(s.weights) == 0 || comparison == token.NEQ:
		return nil
	case comparison == token.EQL:
		return []bo.Linear{atMostZero(1), atMostZero(-1)}
	case comparison == token.LSS || comparison == token.LEQ:
		return []bo.Linear{atMostZero(1)}
	}
	return []bo.Linear{atMostZero(-1)}
}
