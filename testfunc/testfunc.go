// Package testfunc provides functions with known minima, for testing and
// comparing optimisers.
//
// [ByName] takes a family and a dimension, as in "levy-5". These families exist
// in any dimension (rosenbrock from 2), with the same range for every input:
//
//	Family            Range          Character
//	sphere            [-5, 5]        a round bowl
//	ellipsoid         [-5, 5]        a bowl with condition number 10⁴
//	zakharov          [-5, 10]       a bowl with strongly coupled inputs
//	rosenbrock        [-5, 10]       a curved valley
//	dixon-price       [-10, 10]      a curved valley with a false floor
//	different-powers  [-5, 5]        ever flatter near the minimum
//	sharp-ridge       [-5, 5]        a valley with a crease
//	abs-sum           [-5, 5]        a crease along every axis
//	step              [-5, 5]        plateaus
//	ackley            [-10, 10]      a funnel with ripples
//	levy              [-10, 10]      many basins
//	rastrigin         [-5.12, 5.12]  a grid of basins in a bowl
//	griewank          [-600, 600]    fine ripples on a wide bowl
//	styblinski-tang   [-5, 5]        two basins per input
//	schwefel          [-500, 500]    the best basin far from the next best
//
// These have a fixed dimension:
//
//	Smooth       branin-2, goldstein-price-2, six-hump-camel-2, hartmann-3, hartmann-6
//	Many basins  eggholder-2, shubert-2, shekel-4, michalewicz-5
//	Mixed        int-rosenbrock-6, choice-hartmann-8
//	Wide         padded-hartmann-50, which ignores all but its first six inputs
//	Constrained  spring-3, pressure-vessel-4, speed-reducer-7
//
// Many of the minima lie at the centre of the box, and many functions are sums
// over their inputs. [Function.Shifted] and [Function.Rotated] remove these gifts.
package testfunc

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Function is a problem to minimise over a box.
//
// For the functions of this package, Eval and Constraints are safe for
// concurrent use, leave x unchanged, round discrete inputs to the nearest allowed
// value, and panic if x has the wrong length.
type Function struct {
	Name      string    // the family and the dimension, as in "levy-5"
	Low, High []float64 // the box, both ends included
	Minimum   float64   // the lowest feasible value in the box
	Minimizer []float64 // one point that has it

	// Eval returns the value at x.
	Eval func(x []float64) float64
	// Constraints is nil if there are none. A point is feasible when all the
	// returned values are at most 0.
	Constraints func(x []float64) []float64

	// Steps is nil, or gives for each input the spacing of its allowed values
	// from Low, with 0 for a continuous input or a choice.
	Steps []float64
	// Choices is nil, or gives for each input its number k of unordered options,
	// coded 0 to k-1, with 0 for other inputs.
	Choices []int

	// global says that Eval is nowhere below Minimum, even outside the box.
	global bool
}

// Dim returns the number of inputs.
func (f Function) Dim() int { return len(f.Low) }

const maxDim = 1 << 20

// ByName returns the function with a name such as "levy-5" or "branin-2". The
// package comment lists them. Each call returns slices of its own.
func ByName(name string) (Function, error) {
	if build, ok := fixed[name]; ok {
		return build().finish(name), nil
	}
	cut := strings.LastIndexByte(name, '-')
	family, suffix := name[:max(cut, 0)], name[cut+1:]
	s, ok := scalable[family]
	if !ok {
		return Function{}, fmt.Errorf("testfunc: unknown function %q; the known are %s", name, knownNames())
	}
	least := max(s.leastDim, 1)
	dim, err := strconv.Atoi(suffix)
	if err != nil || dim < least || dim > maxDim || strconv.Itoa(dim) != suffix {
		return Function{}, fmt.Errorf("testfunc: %q: the dimension of %s must be a whole number from %d to %d", name, family, least, maxDim)
	}
	return s.build(dim).finish(name), nil
}

func knownNames() string {
	names := slices.Collect(maps.Keys(fixed))
	for family := range scalable {
		names = append(names, family+"-N")
	}
	slices.Sort(names)
	return strings.Join(names, ", ")
}

// Paper returns the 47 functions of Ong's "Bayesian Optimisation Using
// Product-of-Experts Gaussian Process Models with Uncertainty Calibration", in
// the order of its tables: eggholder-2, goldstein-price-2 and shubert-2, then
// ackley, levy, rastrigin and rosenbrock in each dimension from 5 to 15.
func Paper() []Function {
	var all []Function
	for _, name := range []string{"eggholder-2", "goldstein-price-2", "shubert-2"} {
		all = append(all, fixed[name]().finish(name))
	}
	for dim := 5; dim <= 15; dim++ {
		for _, family := range []string{"ackley", "levy", "rastrigin", "rosenbrock"} {
			all = append(all, scalable[family].build(dim).finish(family+"-"+strconv.Itoa(dim)))
		}
	}
	return all
}

// finish names a function, and makes its formulas check and round their input.
func (f Function) finish(name string) Function {
	f.Name = name
	domain := f.clone()
	return f.through(func(x []float64) []float64 {
		domain.checkLength(x)
		return domain.rounded(x)
	})
}

// through returns a copy of f whose formulas see transform(x).
func (f Function) through(transform func(x []float64) []float64) Function {
	g := f.clone()
	g.Eval = func(x []float64) float64 { return f.Eval(transform(x)) }
	if f.Constraints != nil {
		g.Constraints = func(x []float64) []float64 { return f.Constraints(transform(x)) }
	}
	return g
}

func (f Function) clone() Function {
	f.Low, f.High, f.Minimizer = slices.Clone(f.Low), slices.Clone(f.High), slices.Clone(f.Minimizer)
	f.Steps, f.Choices = slices.Clone(f.Steps), slices.Clone(f.Choices)
	return f
}

func (f Function) checkLength(x []float64) {
	if len(x) != f.Dim() {
		panic(fmt.Sprintf("testfunc: %s got %d inputs", f.Name, len(x)))
	}
}

func (f Function) isChoice(i int) bool  { return f.Choices != nil && f.Choices[i] > 0 }
func (f Function) isStepped(i int) bool { return f.Steps != nil && f.Steps[i] > 0 }

// rounded returns x, or a copy with its discrete inputs rounded.
func (f Function) rounded(x []float64) []float64 {
	if f.Steps == nil && f.Choices == nil {
		return x
	}
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = f.round(i, v)
	}
	return y
}

func (f Function) round(i int, v float64) float64 {
	switch {
	case f.isChoice(i):
		return min(max(math.Round(v), 0), float64(f.Choices[i]-1))
	case f.isStepped(i):
		return f.Low[i] + f.Steps[i]*math.Round((v-f.Low[i])/f.Steps[i])
	}
	return v
}

func repeat(v float64, n int) []float64 { return slices.Repeat([]float64{v}, n) }
func square(v float64) float64          { return v * v }
func cube(v float64) float64            { return v * v * v }
