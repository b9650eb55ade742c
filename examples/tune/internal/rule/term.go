package rule

import (
	"go/ast"
	"go/constant"
	"go/token"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// A term is a compiled expression. A condition gives 0 or 1, and NaN stands for
// what is undefined, such as a remainder by zero: no rule holds with it.
type term struct {
	eval    func(bo.Point) float64
	varies  bool // it names a parameter
	logical bool // it is a condition
	whole   bool // it gives only integers
	sum     *sum // nil unless it is linear

	implies    []bo.Linear // what follows from a condition
	onlyLinear bool        // and that is all it says
}

func (c *compiler) term(expr ast.Expr) (term, error) {
	switch e := expr.(type) {
	case *ast.ParenExpr:
		return c.term(e.X)
	case *ast.BasicLit:
		return c.literal(e)
	case *ast.Ident:
		return c.name(e)
	case *ast.UnaryExpr:
		return c.unary(e)
	case *ast.BinaryExpr:
		return c.binary(e)
	case *ast.CallExpr:
		return c.call(e)
	case *ast.StarExpr:
		return term{}, c.mistake(e, "an operand is missing before *; write a power as pow(x, y)")
	}
	return term{}, c.mistake(expr, "want a number, a parameter or a comparison")
}

func (c *compiler) condition(expr ast.Expr) (term, error) {
	t, err := c.term(expr)
	if err == nil && !t.logical {
		err = c.mistake(expr, "this is a number: compare it with something")
	}
	return t, err
}

func fixed(v float64) term {
	return term{eval: func(bo.Point) float64 { return v }, whole: isWhole(v), sum: &sum{constant: v}}
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (c *compiler) literal(e *ast.BasicLit) (term, error) {
	if e.Kind != token.INT && e.Kind != token.FLOAT {
		return term{}, c.mistake(e, "want a number; a text can only be compared with a choice, in double quotes")
	}
	value := constant.MakeFromLiteral(e.Value, e.Kind, 0)
	v, _ := constant.Float64Val(value)
	if value.Kind() == constant.Unknown || math.IsInf(v, 0) {
		return term{}, c.mistake(e, "this number is too large")
	}
	return fixed(v), nil
}

func (c *compiler) name(e *ast.Ident) (term, error) {
	name := c.source(e)
	info, ok := c.params[name]
	switch {
	case !ok && (name == "true" || name == "false"):
		t := fixed(truth(name == "true"))
		t.logical = true
		return t, nil
	case !ok:
		return term{}, c.mistake(e, "%s is not a parameter; they are %s", name, strings.Join(c.names, ", "))
	case info.Kind == bo.KindChoice:
		return term{}, c.mistake(e, "%s is a choice, so it can only be compared with an option, as in %s == %q", name, name, info.Options[0])
	}
	t := term{varies: true, logical: info.Kind == bo.KindBool, whole: true, sum: &sum{weights: map[string]float64{name: 1}}}
	switch info.Kind {
	case bo.KindFloat:
		t.whole = info.Step != 0 && isWhole(info.Step) && isWhole(info.Low)
	case bo.KindLevels:
		t.whole = !slices.ContainsFunc(info.Levels, func(v float64) bool { return !isWhole(v) })
	}
	t.eval = func(p bo.Point) float64 {
		switch {
		case !p.Has(name): // as in a bo.Linear
			return 0
		case info.Kind == bo.KindBool:
			return truth(p.Bool(name))
		}
		return p.Float(name)
	}
	return t, nil
}

func (c *compiler) unary(e *ast.UnaryExpr) (term, error) {
	switch e.Op {
	case token.NOT:
		x, err := c.condition(e.X)
		return term{eval: func(p bo.Point) float64 { return 1 - x.eval(p) }, varies: x.varies, logical: true, whole: true}, err
	case token.ADD, token.SUB:
		x, err := c.term(e.X)
		if err != nil {
			return term{}, err
		}
		return combine(e.Op, fixed(0), x), nil
	case token.ARROW:
		return term{}, c.mistake(e, "put a space between < and -")
	}
	return term{}, c.mistake(e, "a rule cannot use %v here", e.Op)
}

func (c *compiler) binary(e *ast.BinaryExpr) (term, error) {
	if e.Op == token.EQL || e.Op == token.NEQ {
		for _, sides := range [][2]ast.Expr{{e.X, e.Y}, {e.Y, e.X}} {
			if info := c.params[c.source(ast.Unparen(sides[0]))]; info.Kind == bo.KindChoice {
				return c.matches(info, ast.Unparen(sides[1]), e.Op == token.EQL)
			}
		}
	}
	operand := c.term
	if e.Op == token.LAND || e.Op == token.LOR {
		operand = c.condition
	}
	x, err := operand(e.X)
	if err != nil {
		return term{}, err
	}
	y, err := operand(e.Y)
	if err != nil {
		return term{}, err
	}
	op, known := operators[e.Op]
	inner, _ := e.X.(*ast.BinaryExpr)
	problem := ""
	switch {
	case e.Op == token.XOR:
		problem = "write a power as pow(x, y)"
	case !known:
		problem = "a rule cannot use " + e.Op.String()
	case op.compares && inner != nil && operators[inner.Op].compares:
		problem = "join comparisons with &&"
	case op.integers && !(x.whole && y.whole):
		problem = e.Op.String() + " needs integers on both sides"
	case (e.Op == token.QUO || e.Op == token.REM) && !y.varies && y.eval(bo.Point{}) == 0:
		problem = "division by zero"
	default:
		return combine(e.Op, x, y), nil
	}
	return term{}, c.mark(c.offset(e.OpPos), c.offset(e.OpPos)+len(e.Op.String()), problem)
}

// matches compares a choice with one of its options, or with another choice. An
// inactive choice equals nothing.
func (c *compiler) matches(choice bo.ParamInfo, other ast.Expr, equal bool) (term, error) {
	second := c.params[c.source(other)]
	option, err := strconv.Unquote(c.source(other))
	if second.Kind != bo.KindChoice && (err != nil || !slices.Contains(choice.Options, option)) {
		return term{}, c.mistake(other, "want an option of %s, in double quotes: one of %q", choice.Name, choice.Options)
	}
	return term{varies: true, logical: true, whole: true, eval: func(p bo.Point) float64 {
		same := p.Has(choice.Name)
		if second.Kind == bo.KindChoice {
			same = same && p.Has(second.Name) && p.Choice(choice.Name) == p.Choice(second.Name)
		} else {
			same = same && p.Choice(choice.Name) == option
		}
		return truth(same == equal)
	}}, nil
}

// A function has one argument or two. Only min and max take more.
type function struct {
	one        func(x float64) float64
	two        func(x, y float64) float64
	keepsWhole bool
	rounds     bool
}

var functions = map[string]function{
	"abs": {one: math.Abs, keepsWhole: true}, "floor": {one: math.Floor, rounds: true}, "ceil": {one: math.Ceil, rounds: true},
	"sqrt": {one: math.Sqrt}, "exp": {one: math.Exp}, "log": {one: math.Log}, "log2": {one: math.Log2}, "pow": {two: math.Pow},
	"min": {two: math.Min, keepsWhole: true}, "max": {two: math.Max, keepsWhole: true},
}

func (c *compiler) call(e *ast.CallExpr) (term, error) {
	name := c.source(e.Fun)
	f, ok := functions[name]
	switch n := len(e.Args); {
	case !ok:
		return term{}, c.mistake(e.Fun, "%s is not a function; they are %s", name, strings.Join(slices.Sorted(maps.Keys(functions)), ", "))
	case f.one != nil && n != 1:
		return term{}, c.mistake(e, "%s takes one number", name)
	case f.two != nil && (n < 2 || n > 2 && name == "pow"):
		return term{}, c.mistake(e, "%s takes two numbers", name)
	}
	t := term{whole: f.keepsWhole}
	args := make([]term, len(e.Args))
	for i, arg := range e.Args {
		var err error
		if args[i], err = c.term(arg); err != nil {
			return term{}, err
		}
		t.varies, t.whole = t.varies || args[i].varies, t.whole && args[i].whole || f.rounds
	}
	t.eval = func(p bo.Point) float64 {
		v := args[0].eval(p)
		if f.one != nil {
			return f.one(v)
		}
		for _, arg := range args[1:] {
			v = f.two(v, arg.eval(p))
		}
		return v
	}
	if !t.varies {
		return fixed(t.eval(bo.Point{})), nil
	}
	return t, nil
}
